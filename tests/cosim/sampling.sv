// A CCD that settles in 12 ns, and a converter that samples it at +sample_ns into each pixel.
// RS is high from 100 to 200 ns, and PHI falls at 500 ns. +wiring chooses what lies between them.
`timescale 1ns / 1ps
module sampling;
    localparam APERTURE_NS = 300; // from the trigger to the hold
    reg rs = 0, phi = 0, trigger = 0, other_rs = 0;
    real os, other_os, held, ripple, ain;
    int sample_ns, wiring;

    ccd_mono #(.IDEAL(1), .STOP_ON_ERROR(0)) other (.SH(1'b0), .RS(other_rs), .PHI(1'b0), .OS(other_os));
    ccd_mono #(.IDEAL(1), .STOP_ON_ERROR(0)) sensor (.SH(1'b0), .RS(rs), .PHI(phi), .OS(os));
    adc #(.IDEAL(1)) chip (.AIN(ain), .TRIG(trigger), .BUSY(), .D());

    always #7.3 ripple = 0.001 - ripple;
    initial forever @(os, rs) if (!rs) held = os;
    always @* case (wiring)
        0: ain = 7 - os;
        1: ain = 7 - os + ripple;
        2: ain = 7 - held;
        3: ain = 1 + ripple;
        default: ain = 7 - other_os;
    endcase

    initial begin
        if (!$value$plusargs("sample_ns=%d", sample_ns) || !$value$plusargs("wiring=%d", wiring)) $fatal;
        repeat (4) fork
            begin #(APERTURE_NS + 100) {rs, phi} = 2'b11; #100 rs = 0; #300 phi = 0; end
            begin #(APERTURE_NS + 700) other_rs = 1; #100 other_rs = 0; end
            begin #(sample_ns) trigger = 1; #1000 trigger = 0; end
            #20000;
        join
        $display("errors %0d", sensor.errors + other.errors);
        $finish;
    end
endmodule
