// Sets an AD9826 up, then reads lines from a trilinear CCD through it. Synthesizable.
// At 100 MHz a pixel takes 24 clocks: three conversions of 80 ns.
`timescale 1ns / 1ps
module controller #(
    parameter WIDTH = 8,         // active pixels
    parameter FIRST_ACTIVE = 26,
    parameter CDSCLK2_FALLS = 0, // the clock of a pixel at which video is sampled
    parameter HIGH_BYTE_FIRST = 1
) (
    input wire clk, reset,

    output reg sload, sclk, sdata, cdsclk1, cdsclk2, adcclk,
    input wire [7:0] data,
    output reg sh, rs, phi,

    output reg valid, // red, green and blue in turn
    output reg [15:0] code
);
    // Register 0: 2 V range, internal reference, three channels, CDS, 4 V clamp.
    localparam [15:0] CONFIGURATION = 16'h0078;
    // A pixel is converted in the period after its own, and comes out three conversions later.
    localparam FIRST_CODE = 3 * (FIRST_ACTIVE + 2);
    localparam PERIODS = FIRST_ACTIVE + WIDTH + 4;
    localparam CONFIGURE = 0, TRANSFER = 1, READ = 2;

    reg [1:0] state;
    reg [19:0] tick;
    reg [4:0] phase;
    reg [7:0] first_byte;
    wire reading = state == READ;
    wire [31:0] conversions = {15'b0, tick[19:3]};
    wire done = reading ? conversions == 3 * PERIODS - 1 && phase == 23 : tick == 299;

    always @(posedge clk) begin
        tick <= reset || done ? 0 : tick + 1;
        phase <= reset || done || phase == 23 ? 0 : phase + 1;
        if (reset) state <= CONFIGURE;
        else if (done) state <= state == TRANSFER ? READ : TRANSFER;
    end

    // SPI mode 0, at 16 clocks a bit.
    wire in_frame = !reset && state == CONFIGURE && tick < 256;
    always @(posedge clk) begin
        sload <= !(in_frame || (!reset && state == CONFIGURE && tick < 264));
        sclk <= in_frame && tick[3];
        sdata <= in_frame && CONFIGURATION[4'd15 - tick[7:4]];
    end

    wire running = !reset && reading;
    always @(posedge clk) begin
        sh <= !reset && state == TRANSFER && tick >= 100 && tick < 200;
        rs <= running && phase >= 3 && phase < 5;
        phi <= running && phase >= 3 && phase < 12;
        cdsclk1 <= running && phase >= 7 && phase < 10;
        cdsclk2 <= running && (phase >= 21 || (tick >= 24 && {27'b0, phase} + 1 <= CDSCLK2_FALLS));
        adcclk <= running && !phase[2];
    end

    // Each byte is taken just before the ADCCLK edge that replaces it.
    always @(posedge clk) begin
        if (phase[2:0] == 4) first_byte <= data;
        code <= HIGH_BYTE_FIRST != 0 ? {first_byte, data} : {data, first_byte};
        valid <= running && phase[2:0] == 0
            && conversions > FIRST_CODE && conversions <= FIRST_CODE + 3 * WIDTH;
    end
endmodule
