// Two frames of 4 x 3 pixels into an ISL34341, and an I2C write that nobody answers.
`timescale 1ns / 1ns
module video;
    parameter ADDRESS = 7'h30;

    reg pclk = 0, hsync = 0, vsync = 0, de = 0, pull_scl = 0, pull_sda = 0;
    reg [7:0] red = 0, green = 0, blue = 0;
    wire scl = pull_scl ? 1'b0 : 1'bz;
    wire sda = pull_sda ? 1'b0 : 1'bz;
    integer x, y, i;
    localparam [9:0] BITS = {ADDRESS[6:0], 3'b010};

    initial begin
        $dumpfile("video.vcd");
        $dumpvars;
        for (y = 0; y < 12; y = y + 1)
            for (x = 0; x < 200; x = x + 1) begin
                {hsync, vsync, de} = {x < 2, y % 6 == 5, y % 6 < 3 && x >= 4 && x < 8};
                {red, green, blue} = {x[7:0], y[7:0], 8'd200};
                #50 pclk = 1;
                #50 pclk = 0;
            end
        #5000 pull_sda = 1;
        for (i = 9; i >= 0; i = i - 1) begin
            #5000 pull_scl = 1;
            #2000 pull_sda = !BITS[i];
            #3000 pull_scl = 0;
        end
        #5000 pull_sda = 0;
        #5000 $finish;
    end
endmodule
