// Shows the controller a picture through a CCD and an AD9826, and compares what it reads.
`timescale 1ns / 1ps
module bench #(
    parameter PICTURE = "picture.ppm", // plain PPM, 8 bits, with no comments
    parameter WIDTH = 8, MOST_ROWS = 1024, CDSCLK2_FALLS = 0, HIGH_BYTE_FIRST = 1
);
    reg clk = 0, reset = 1;
    wire sload, sclk, sdata, cdsclk1, cdsclk2, adcclk, sh, rs, phi, valid;
    wire [7:0] data;
    wire [15:0] code;
    real red, green, blue;

    always #5 clk = !clk;
    initial #22 reset = 0;

    controller #(.WIDTH(WIDTH), .CDSCLK2_FALLS(CDSCLK2_FALLS), .HIGH_BYTE_FIRST(HIGH_BYTE_FIRST))
        under_test (.*);

    // Flawless, evenly lit, and scaled so that a value of the picture is a code's high byte.
    ccd_rgb #(.PICTURE(PICTURE), .LINEAR(1), .IDEAL(1),
              .PARAMS({"white=1.9921875 saturation=2.5 pedestal=0 dark=0",
                       " red_share=1 blue_share=1 falloff=0"}))
        sensor (.SH(sh), .RS(rs), .PHI(phi), .OSR(red), .OSG(green), .OSB(blue));

    ad9826 #(.IDEAL(1)) chip (
        .VINR(red), .VING(green), .VINB(blue), .OFFSET(0.0),
        .CDSCLK1(cdsclk1), .CDSCLK2(cdsclk2), .ADCCLK(adcclk), .OEB(1'b0),
        .SLOAD(sload), .SCLK(sclk), .SDATA(sdata), .D(data));

    integer file, width, height, value, scanned, count = 0;
    reg [7:0] expected[3 * WIDTH * MOST_ROWS];

    initial begin
        file = $fopen(PICTURE, "r");
        scanned = $fscanf(file, "P3 %d %d %d", width, height, value);
        if (scanned != 3 || width != WIDTH || height > MOST_ROWS)
            $fatal(1, "the picture must be a plain PPM that is %0d wide", WIDTH);
        for (int i = 0; i < 3 * width * height; i++) begin
            scanned = $fscanf(file, "%d", value);
            expected[i] = value[7:0];
        end
    end

    always @(posedge clk) if (valid) begin
        if (code !== {expected[count], 8'h00})
            $fatal(1, "sample %0d is 0x%h, and should be 0x%h00", count, code, expected[count]);
        count = count + 1;
        if (count == 3 * width * height) begin
            $display("All %0d samples match.", count);
            $finish;
        end
    end
endmodule
