// The example's controller reads the test chart through typical parts, for 20 ms.
`timescale 1ns / 1ps
module scanner;
    reg clk = 0, reset = 1;
    wire sload, sclk, sdata, cdsclk1, cdsclk2, adcclk, sh, rs, phi, valid;
    wire [7:0] data;
    wire [15:0] code;
    real red, green, blue;
    longint sum = 0;

    always #5 clk = !clk;
    initial #22 reset = 0;

    controller #(.WIDTH(768)) under_test (.*);
    ccd_rgb sensor (.SH(sh), .RS(rs), .PHI(phi), .OSR(red), .OSG(green), .OSB(blue));
    ad9826 chip (
        .VINR(red), .VING(green), .VINB(blue), .OFFSET(0.0),
        .CDSCLK1(cdsclk1), .CDSCLK2(cdsclk2), .ADCCLK(adcclk), .OEB(1'b0),
        .SLOAD(sload), .SCLK(sclk), .SDATA(sdata), .D(data));

    always @(posedge clk) if (valid) sum += longint'(code);
    initial begin
        repeat (20) #1_000_000;
        $display("%0d", sum);
        $finish;
    end
endmodule
