#!/usr/bin/env bash
# sigrok-cli and GTKWave's converters read the trace.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -resize '9x3!' -depth 8 in.png

decode() {
    sigrok-cli -I vcd -i "$1" -P "spi:clk=${2:-SCLK}:mosi=${3:-SDATA}:cs=${4:-SLOAD}:wordsize=${5:-16}" -A spi=mosi-data |
        while read -r _ word; do printf '%04X\n' "0x$word"; done
}

for spi in 0 1; do
    exits 0 afekit scan in.png -o out.png --chip ad9826 --no-calibrate --trace trace.vcd \
        --param hardware_spi=$spi --reg 2=0x2E --reg 5=0x109 --set order=bgr --set blue_offset=300mV
    equal "$(decode trace.vcd | xargs)" "00F8 10C0 2000 3000 4000 5000 6000 7000 202E 5109 1040 70FF"
done

# After calibration, the last word on the wire for each register is the one in the summary.
exits 0 afekit scan in.png -o out.png --trace trace.vcd --json
equal "$(decode trace.vcd | awk '{ last[substr($1, 1, 1)] = $1 } END { for (a = 0; a < 8; a++) print last[a] }')" \
    "$(jq '.registers[] | .address * 4096 + .value' stdout | xargs printf '%04X\n')"

# The bytes on the bus are the codes in the file: the high byte as ADCCLK falls, the low as it rises.
exits 0 afekit scan in.png -o raw.ppm --raw --no-calibrate --trace trace.vcd
bus=$(sigrok-cli -I vcd -i trace.vcd -C ADCCLK,D0,D1,D2,D3,D4,D5,D6,D7 -O csv:header=false:label=off |
    awk -F, '/^[01],/ { if (seen && $1 != clock) { byte = 0; for (i = 9; i > 1; i--) byte = 2 * byte + $i
                                                   printf "%02x", byte }
                        clock = $1; seen = 1 }')
[[ $bus == *$(tail -c 54 raw.ppm | od -An -tx1 -v | tr -d ' \n')* ]] || fail "the last row is not on the bus"

grep -qx '.timescale 1 ns .end' trace.vcd
equal "$(grep -c '^.var' trace.vcd)" "$(grep -c '^.var wire 1 ' trace.vcd)"
vcd2fst trace.vcd trace.fst >/dev/null
equal "$(fst2vcd trace.fst | grep -c '^[01xz]')" "$(grep -c '^[01xz]' trace.vcd)"

# The XRD9855 takes ten bits. Hardware SPI sends six more clocks before them.
for spi in 0 1; do
    exits 0 afekit scan in.png -o out.png --chip xrd9855 --no-calibrate --trace trace.vcd --reg 0=0x61 \
        --param hardware_spi=$spi
    equal "$(decode trace.vcd SCLK SDI LOAD $((10 + 6 * spi)) | xargs)" "0000 0108 0240 0300 0061"
done

# The XRD98L23 takes eleven bits, and five more clocks follow.
exits 0 afekit scan in.png -o out.png --chip xrd98l23 --no-calibrate --trace trace.vcd
equal "$(decode trace.vcd DB5/SCLK DB6/SDATA DB7/LD | head -n 10 | xargs)" \
    "C800 0000 2800 4000 6800 8000 A800 C000 F000 C1C0"
