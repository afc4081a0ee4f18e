// afekit's chips and sensors as modules, for Icarus Verilog and Verilator. See docs/verilog.md.
// This part is written by hand. The build appends a module for each front end and each sensor.
// Pins go to the C model as one vector, in the order of its own pin table.

/* verilator lint_off DECLFILENAME */
/* verilator lint_off MULTIDRIVEN */
/* verilator lint_off PINMISSING */
/* verilator lint_off UNOPTFLAT */
/* verilator lint_off UNUSED */
/* verilator lint_off BLKSEQ */
// A design's own module of the same name comes first, and is the one that counts.
/* verilator lint_off MODDUP */

// Whatever language the user has chosen for the design. The end of the file undoes this.
`ifdef VERILATOR
`begin_keywords "1800-2012"
`endif

// The model runs a picosecond behind, so it sees each instant once and settled, with no glitches.
module afekit_model #(
    parameter PART = "", PARAMS = "", PICTURE = "",
    parameter int SEED = 0, IDEAL = 0, LINEAR = 0, STOP_ON_ERROR = 1, WIDTH = 1
) (
    input wire [WIDTH-1:0] pins,
    input real in0, in1, in2, in3,
    input wire [31:0] serial_in,
    output reg [63:0] level, driven,
    output real out0, out1, out2,
    output reg [31:0] serial_out,
    output int errors
);
    timeunit 1ps;
    timeprecision 1ps;

`ifdef VERILATOR
    // Once inlined, its delays would take the bench's time unit.
    /* verilator no_inline_module */
    import "DPI-C" function int afekit_open(string part, string path, string params, string picture,
                                            int seed, int ideal, int linear);
    import "DPI-C" function void afekit_step(
        int handle, longint time_ps, longint unsigned pins, real in0, real in1, real in2, real in3,
        int unsigned serial_in, output longint unsigned level, output longint unsigned driven,
        output real out0, output real out1, output real out2, output int unsigned serial_out,
        output longint next_ps, output int errors);
    `define AFEKIT_OPEN afekit_open
    `define AFEKIT_STEP afekit_step
    // Several wake-ups may be under way. Each simulator gets that right in one form only.
    event due;
    `define AFEKIT_WAKE_IN(delay) fork #(delay) -> due; join_none
`else
    `define AFEKIT_OPEN $afekit_open
    `define AFEKIT_STEP $afekit_step
    time due;
    `define AFEKIT_WAKE_IN(delay) due <= #(delay) $time + (delay);
`endif

    int handle;
    string path;
    longint now_ps, next_ps, alarm_ps = -1;
    reg [63:0] wires;

    initial begin
        driven = 0;
        serial_out = 0;
        path = $sformatf("%m");
        handle = `AFEKIT_OPEN(PART, path, PARAMS, PICTURE, SEED, IDEAL, LINEAR);
        if (handle < 0) $fatal(1, "afekit: the model cannot be made");
        `AFEKIT_WAKE_IN(1)
    end

    // The analog inputs are watched to learn which sensor they move with.
    initial forever @(pins or serial_in or in0 or in1 or in2) `AFEKIT_WAKE_IN(1)

    always @(due) begin
        now_ps = $time - 1;
        wires = {{(64 - WIDTH){1'b0}}, pins};
        `AFEKIT_STEP(handle, now_ps, wires, in0, in1, in2, in3, serial_in,
                     level, driven, out0, out1, out2, serial_out, next_ps, errors);
        if (errors > 0 && STOP_ON_ERROR != 0) $fatal(1, "afekit: a rule is broken");
        if (next_ps >= 0 && next_ps != alarm_ps) `AFEKIT_WAKE_IN(next_ps - now_ps)
        alarm_ps = next_ps;
    end
endmodule

`define AFEKIT_PARAMETERS \
    parameter PARAMS = "", parameter int SEED = 0, IDEAL = 0, STOP_ON_ERROR = 1

`define AFEKIT_TIME timeunit 1ps; timeprecision 1ps;

`define AFEKIT_MODEL(name, width) \
    wire [63:0] level, driven; \
    int errors; \
    afekit_model #(.PART(`"name`"), .WIDTH(width), .PARAMS(PARAMS), .SEED(SEED), .IDEAL(IDEAL), \
                   .STOP_ON_ERROR(STOP_ON_ERROR)

`define AFEKIT_DRIVE(pin, index) assign pin = driven[index] ? level[index] : 1'bz;

`define AFEKIT_DRIVE_BUS(bus, count, first) \
    for (genvar i = 0; i < count; i = i + 1) begin : drive_``bus \
        `AFEKIT_DRIVE(bus[i], first + i) \
    end

// ---- The video link. Its registers and framing are placeholders.

// The serial pair goes a word at a time: cross SERIO_OUT and SERIO_IN between two chips.
module isl34341 #(`AFEKIT_PARAMETERS) (
    inout wire SCL, SDA,
    input wire PCLK_IN, RSTB, VDD_IO, VDD_CR, VIDEO_TX, MASTER, HSYNCPOL, VSYNCPOL, TEST_EN,
    input wire [3:0] I2CA,
    output wire STATUS, PCLK_OUT,
    inout wire [7:0] RGBA, RGBB, RGBC,
    inout wire HSYNC, VSYNC, DATAEN,
    input wire [31:0] SERIO_IN,
    output wire [31:0] SERIO_OUT
);
    `AFEKIT_TIME
    `AFEKIT_MODEL(isl34341, 44)) model (
        .pins({DATAEN, VSYNC, HSYNC, RGBC, RGBB, RGBA, I2CA, TEST_EN, VSYNCPOL, HSYNCPOL, MASTER,
               VIDEO_TX, PCLK_OUT, STATUS, VDD_CR, VDD_IO, RSTB, PCLK_IN, SDA, SCL}),
        .in0(0.0), .in1(0.0), .in2(0.0), .in3(0.0), .serial_in(SERIO_IN), .serial_out(SERIO_OUT),
        .level, .driven, .errors);
    `AFEKIT_DRIVE(SCL, 0)
    `AFEKIT_DRIVE(SDA, 1)
    `AFEKIT_DRIVE(STATUS, 6)
    `AFEKIT_DRIVE(PCLK_OUT, 7)
    `AFEKIT_DRIVE_BUS(RGBA, 8, 17)
    `AFEKIT_DRIVE_BUS(RGBB, 8, 25)
    `AFEKIT_DRIVE_BUS(RGBC, 8, 33)
    `AFEKIT_DRIVE(HSYNC, 41)
    `AFEKIT_DRIVE(VSYNC, 42)
    `AFEKIT_DRIVE(DATAEN, 43)
endmodule
