#!/usr/bin/env bash
# The TSL1401 and C12880MA, clocked as their users do it: by slow firmware, and by RTL.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

# ramp WIDTH: pixel n, counted from 1, has the value n modulo 251.
ramp() {
    { echo "P2 $1 1 255"; seq "$1" | awk '{ print $1 % 251 }'; } >ramp.pgm
}

# read_by_avr SENSOR WIDTH BLACK_V PIN...: the firmware's codes are the ramp's, on a 5 V ADC.
read_by_avr() {
    ramp "$2"
    avr-gcc -mmcu=atmega328p -Os -DF_CPU=16000000 "-D${1^^}" -x c "$tests/cosim/cmos_reader.avr" -o firmware.elf
    exits 0 "$build/afekit-avr" firmware.elf --sensor "$1" --adc 0 --picture ramp.pgm --linear --ideal \
        --param falloff=0 --param white=2.55 --param latitude=1 "${@:4}"
    equal "$(wc -l <stdout)" "$2"
    awk -v black="$3" '($1 - (black + NR % 251 / 100) * 1023 / 5) ^ 2 > 2 { print NR, $1; exit 1 }' stdout
}

read_by_avr tsl1401 128 0.1 --pin CLK=PB0 --pin SI=PB1 --pin SO=PB3
grep -q "No findings" stderr
read_by_avr c12880ma 288 0.5 --pin CLK=PB0 --pin ST=PB1 --pin TRG=PB2 --pin EOS=PB3
equal "$(grep -oE '^(error|warning) [^:]*' stderr)" "warning f(CLK)"

cat >bench.sv <<'END'
`timescale 1ns / 1ps
module bench;
    reg clk = 0, st = 0, si = 0;
    wire trg, eos, so;
    real video;
    int pulses = 0, clocks = 0;
    c12880ma #(.IDEAL(1), .PICTURE("ramp.pgm"), .LINEAR(1), .PARAMS("falloff=0 white=2.55"))
        spectrometer (.CLK(clk), .ST(st), .TRG(trg), .EOS(eos), .Video(video));
    tsl1401 array (.CLK(clk), .SI(si), .SO(so));
    lsh3008 cis (.CLK(clk), .SP(1'b0), .MODE(1'b0), .RGND(1'b1), .GGND(1'b1), .BGND(1'b1));

    always #100 clk = !clk;
    always @(posedge clk) clocks++;
    always @(posedge trg) begin
        pulses++;
        if (pulses == 89 || pulses == 376) $display("%.2f", video);
    end
    always @(posedge so) $display("SO %0d", clocks);
    always @(negedge eos) if (pulses > 0) $display("EOS %0d", clocks);
    initial begin
        @(negedge clk) st = 1;
        repeat (6) @(negedge clk);
        {st, si, pulses, clocks} = {1'b0, 1'b1, 64'b0};
        @(negedge clk) si = 0;
        repeat (380) @(negedge clk);
        $finish(0);
    end
endmodule
END
# shellcheck disable=SC2046 # the flags are meant to be split
iverilog $("$build/afekit-flags" iverilog) -s bench bench.sv
exits 0 vvp -N a.out
equal "$(xargs <stdout)" "0.51 SO 128 0.87 EOS 379"
