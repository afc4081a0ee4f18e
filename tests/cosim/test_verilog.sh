#!/usr/bin/env bash
# The modules, as they are installed, under Icarus Verilog and Verilator.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

cmake --install "$build" --prefix "$PWD/prefix" >/dev/null
PATH=$PWD/prefix/bin:$PATH
cp "$tests"/../examples/verilog/* "$tests"/cosim/*.sv .

# Compiling takes far longer than simulating, so do not optimise, and build Verilator's runtime once.
cheaply="OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0 --old-file=Vtop.mk"
plusargs=()

# icarus|verilated TOP FILES [PARAMETER=VALUE]...
icarus() {
    local top=$1 files=$2 parameters=("${@:3}")
    # shellcheck disable=SC2046,SC2086 # these are meant to be split
    iverilog $(afekit-flags iverilog) -s "$top" "${parameters[@]/#/-P$top.}" $files && vvp -N a.out "${plusargs[@]}"
}

verilated() {
    local top=$1 files=$2 parameters=("${@:3}")
    # shellcheck disable=SC2046,SC2086
    verilator --binary -j 2 --prefix Vtop -MAKEFLAGS "$cheaply" $(afekit-flags verilator) --top-module "$top" \
        "${parameters[@]/#/-G}" $files >verilator.log || return 2
    obj_dir/Vtop "${plusargs[@]}" || return 1
}

convert rose: -resize '35x23!' -depth 8 -strip -compress none rose.ppm
for simulate in icarus verilated; do
    exits 0 $simulate bench "bench.sv controller.v" 'PICTURE="rose.ppm"' WIDTH=35
    grep -q "All 2415 samples match" stdout
    exits 1 $simulate bench "bench.sv controller.v" CDSCLK2_FALLS=2
    grep -q "bench.chip.model: error tC2ADF: .*(20 ns, limit 30), at 6.3" stdout || fail "$(cat stdout)"
    exits 1 $simulate bench "bench.sv controller.v" HIGH_BYTE_FIRST=0
    grep -q "sample 1 is 0x00ff, and should be 0xff00" stdout

    exits 0 $simulate chips chips.sv
    grep -q "13 checks passed" stdout
    equal "$(grep -oE '(error|warning) [^:]*' stdout | xargs)" "error must-be-0"
done

# Each case is a wiring and an instant of sampling.sv, and the findings that it must give.
plusargs=(+wiring=0 +sample_ns=400)
exits 0 icarus sampling sampling.sv
exits 0 verilated sampling sampling.sv
while read -r wiring sample_ns expected; do
    for program in "vvp -N a.out" obj_dir/Vtop; do
        # shellcheck disable=SC2086
        exits 0 $program "+wiring=$wiring" "+sample_ns=$sample_ns"
        equal "$wiring $sample_ns $(grep -oE '[a-z]+\.model: [^:]*|^errors.*' stdout | xargs)" "$wiring $sample_ns $expected"
    done
done <<'END'
0 100 errors 0
0 101 sensor.model: error reset-sample errors 1
0 200 sensor.model: error reset-sample errors 1
0 203 sensor.model: warning settling errors 0
0 211 sensor.model: warning settling errors 0
0 212 errors 0
0 505 sensor.model: warning settling errors 0
0 750 errors 0
1 150 sensor.model: error reset-sample errors 1
1 400 errors 0
2 150 errors 0
3 150 errors 0
4 150 errors 0
4 750 other.model: error reset-sample errors 1
END

exits 0 icarus bench "bench.sv controller.v"
exits 1 icarus bench "bench.sv controller.v" 'PICTURE="missing.ppm"'

# Every sensor's module takes its pins. A read drives SDATA, which the host must have let go of.
cat >read.sv <<'END'
`timescale 1ns / 1fs
module read #(parameter RELEASES = 1);
    reg load = 1, clock = 0;
    reg [15:0] frame = {4'b1000, RELEASES ? 12'bz : 12'b0}, seen;
    wire sdata = frame[15];
    ad9826 chip (.SLOAD(load), .SCLK(clock), .SDATA(sdata));
    ccd_odd_even a (); ccd_mono b (); ccd_stripe c (); area_mono d (); area_bayer e ();
    cis f (); tcd1304 g (); ilx511 h (); tcd1708d i (); tcd1254 j (); tcd1103 k (); tcd2905d l ();
    initial begin
        #100 load = 0;
        repeat (16) begin
            #100 {clock, seen} = {1'b1, seen[14:0], sdata};
            #100 {clock, frame} = {1'b0, frame[14:0], frame[0]};
        end
        $display("%b", seen[11:0]);
    end
endmodule
END
exits 0 icarus read read.sv
equal "$(cat stdout)" zzz011111000
exits 1 icarus read read.sv RELEASES=0
grep -q sdata-contention stdout

# A colour sensor of fixed width: S1 comes with the 64th edge, and follows the exposure.
convert -size 4x1 xc:'rgb(255,255,0)' yellow.ppm
cat >exposure.sv <<'END'
`timescale 1ns / 1ps
module exposure;
    reg sh = 0, phi = 1, rs = 1;
    real red, green, blue;
    tcd2905d #(.IDEAL(1), .PICTURE("yellow.ppm"), .PARAMS("white=1 falloff=0 pedestal=0 dark=0")) ccd (
        .SH(sh), .PHI1A(phi), .PHI2A(!phi), .RS(rs), .CP(!sh), .OS3(red), .OS2(green), .OS1(blue));
    task line(input integer ns);
        #(ns - 38000) sh = 1;
        #5000 sh = 0;
        #1000 repeat (64) begin
            #100 rs = 0;
            #100 rs = 1;
            #100 phi = !phi;
            #200;
        end
        $display("%.2f %.2f %.2f", 6 - red, 6 - green, 6 - blue);
    endtask
    initial begin
        line(100000);
        line(1000000);
        line(2000000);
        line(500000);
    end
endmodule
END
exits 0 icarus exposure exposure.sv
equal "$(tail -3 stdout | xargs)" "0.73 1.00 0.00 1.47 2.00 0.00 0.37 0.50 0.00"
