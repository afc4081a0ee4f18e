#!/usr/bin/env bash
# The Verilog of `afekit clocks`: linted, simulated against the models, and placed on an iCE40.
# shellcheck source=clocks_lib.sh
source "$(dirname "$0")/clocks_lib.sh"

PATH=$build:$PATH

# icarus|verilated [PARAMETER=VALUE]...
icarus() {
    # shellcheck disable=SC2046 # the flags are meant to be split
    (cd out && iverilog $(afekit-flags iverilog) "${@/#/-Pclocks_bench.}" clocks_bench.sv clocks.v && vvp -N a.out)
}

# Compiling takes far longer than simulating, so do not optimise, and build Verilator's runtime once.
verilated() {
    # shellcheck disable=SC2046
    (cd out && verilator --binary -j 2 --Mdir ../obj_dir \
        -MAKEFLAGS "OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0 --old-file=Vclocks_bench.mk" \
        $(afekit-flags verilator) --top-module clocks_bench "${@/#/-G}" "$PWD/clocks_bench.sv" "$PWD/clocks.v" >/dev/null &&
        ../obj_dir/Vclocks_bench)
}

# passes SIMULATOR SENSOR CHIP [OPTION]...: the bench's own check.
passes() {
    plan verilog "${@:2}"
    verilator --lint-only -Wall --default-language 1364-2001 out/clocks.v
    exits 0 "$1"
    grep -q '^PASS' stdout
    equal "$(grep -E '(error|warning) ' stdout | grep -v lamp-adjusted || true)" ""
}

small=(--width 20)
passes icarus ccd-rgb ht82v24 "${small[@]}"
passes icarus ccd-odd-even ad9826 "${small[@]}" --set order=bgr --invert sensor --delay sensor=70ns --delay data=30ns
passes icarus ccd-rgb xrd9824 "${small[@]}"
passes icarus ccd-odd-even xrd98l23 "${small[@]}"
passes icarus cis xrd9824 "${small[@]}"
passes icarus ccd-stripe xrd98l23 "${small[@]}"
passes icarus area-mono xrd9855 "${small[@]}"
passes icarus ccd-mono wm8199 "${small[@]}" --set output=4x4
passes icarus ccd-mono ht82v24 "${small[@]}" --set output=wm8x2 --set channels=g
passes icarus c12880ma adc --clock 10MHz
passes icarus tsl1401 ad9826 --exposure 100us
passes icarus tcd1103 adc --clock 8MHz --exposure 50us --param buffer=0
passes verilated tcd1304 adc --pixel-rate 500kHz --clock 12MHz --exposure 1ms --invert sensor --delay sensor=12ns
passes verilated tcd1708d ad9826 --pixel-rate 1MHz

# Another picture, judged here and not by the bench.
exits 0 verilated 'PICTURE="../picture.pgm"' CHECK=0
follows_picture out/clocks_bench.txt lit

# The bench fails if the bytes are exchanged, or the latches come a period late.
plan verilog ccd-mono ad9826 "${small[@]}"
cp out/clocks.v good.v
sed -i 's/code\[15:8\]/code[x]/; s/code\[7:0\]/code[15:8]/; s/code\[x\]/code[7:0]/' out/clocks.v
exits 1 icarus
sed -E '/latch_. <= next/s/next/next - 1/g' good.v >out/clocks.v
exits 1 icarus
grep -q "do not follow the picture" stdout

# nextpnr fails if the clock is not met.
for design in "48 tcd1708d ad9826 --pixel-rate 1MHz" "100 tcd1304 xrd9824 --exposure 100us"; do
    read -ra words <<<"$design"
    plan verilog "${words[@]:1}" --clock "${words[0]}MHz"
    yosys -q -w 'limited support for tri-state' -e . -p 'read_verilog out/clocks.v; synth_ice40 -top clocks -json out/clocks.json'
    exits 0 nextpnr-ice40 --hx1k --package tq144 --json out/clocks.json --freq "${words[0]}" --seed 1
    grep -E 'ICESTORM_LC|Max frequency' stderr | sed -n '1p;$p'
done
