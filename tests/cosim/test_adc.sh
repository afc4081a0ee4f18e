#!/usr/bin/env bash
# The plain converter's Verilog module.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

cat >bench.sv <<'END'
`timescale 1ns / 1ps
module bench;
    reg trig = 0;
    real volts = 1.0;
    wire busy;
    wire [15:0] code;

    adc #(.IDEAL(1), .PARAMS("bits=10 reference=5V")) chip (.AIN(volts), .TRIG(trig), .BUSY(busy), .D(code));

    initial begin
        #1000 trig = 1;
        #100 trig = 0;
        volts = 2.0; // still within the sampling time
        #300 volts = 3.0;
        @(negedge busy) #1 $display("%0d at %0d", code, $time);
        #100 trig = 1;
        #100 trig = 0;
        #100 trig = 1;
        #100 $finish;
    end
endmodule
END
# shellcheck disable=SC2046 # the flags are meant to be split
iverilog $("$build/afekit-flags" iverilog) bench.sv -s bench
exits 1 vvp -N a.out
grep -q "^410 at 1801$" stdout || fail "$(cat stdout)" # 2 V of 5 V, in 10 bits
grep -q "error trigger-busy: .*(-600 ns, limit 0)" stdout || fail "$(cat stdout)"
