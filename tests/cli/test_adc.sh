#!/usr/bin/env bash
# The plain converter, in every command.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -colorspace Gray -resize '35x6!' -depth 8 in.png
scan() {
    afekit scan in.png --chip adc --json "$@"
}

for bits in 8 16; do
    exits 0 scan -o out.png --param bits=$bits
    holds '.findings == [] and .sensor == "tcd1304" and .engine == "line" and .registers == []'
    psnr_at_least 30 in.png out.png
done

# Wired straight, the TCD1304 rests at 2.5 V and white takes it 1.25 V down: 38 % of 3.3 V.
exits 0 scan -o out.png --param buffer=0 --param dark=0 --ideal
holds '.calibration | (.channels[0] | (.black | near(3103; 1)) and (.white | near(1552; 1)))
       and (.range_used_percent | near(37.9; 0.1))'
psnr_at_least 45 in.png out.png

# Both engines keep the same part of the pixel before. 101 kohm and 8 pF need 7281 ns.
for engine in line pins; do
    exits 0 scan -o $engine.pgm --raw --sensor ccd-mono --param source_resistance=100k --engine $engine
    holds ".engine == \"$engine\" and .psnr_db < 30 and (.findings | map([.rule, .limit])) == [[\"sampling-time\", 7281]]"
done
cmp line.pgm pins.pgm
exits 0 scan -o out.png --sensor ccd-mono --param source_resistance=100k --param sampling_time=7.3us
holds '.findings == [] and .psnr_db > 35'

exits 0 scan -o out.png --sensor ccd-mono --param reference=1V
holds 'any(.findings[]; .rule == "input-range" and .limit == 1) and any(.findings[]; .rule == "clipped-white")'
exits 1 scan -o out.png --sensor ccd-mono --param pixel_rate=2MHz
holds 'any(.findings[]; .rule == "trigger-busy" and .measured == -300)'
exits 1 scan -o out.png --sensor ccd-mono --param buffer_gain=0.2
holds 'any(.findings[]; .rule == "lamp-too-dim")'

# check needs no word of the bits.
exits 0 scan -o raw.pgm --raw --no-calibrate --param bits=14 --trace trace.vcd
exits 0 afekit check trace.vcd --sensor tcd1304 -o recovered.pgm --json
holds '.chip == "adc" and .findings == [] and .notes == []'
equal "$(psnr raw.pgm recovered.pgm)" 100
exits 0 afekit check trace.vcd --param conversion_time=1us --json
holds 'any(.findings[]; .rule == "trigger-busy" and .severity == "warning")'

# 1, 2 and 3 V of 3.3 V, in 10 bits.
awk 'BEGIN { print "time,v"; for (i = 0; i < 600; i++) print i * 1e-7 "," 1 + int(i / 20) % 3 }' >steps.csv
exits 0 afekit digitize steps.csv --chip adc --pixel-rate 500kHz --param bits=10 --ideal -o codes.csv
equal "$(tail -n +2 codes.csv | cut -d, -f3 | sort -nu | xargs)" "310 621 931"

exits 0 afekit measure --chip adc --param bits=8 --param noise=10mV --param dnl=0 --json
holds '(.noise_mv | near(10; 0.3)) and .dnl_lsb < 0.1 and .missing_codes == 0 and .gains == []'

afekit doctor raw.pgm --chip adc --json >stdout || [[ $? == 1 ]] # its findings do not matter here
holds '.frames[0] | .bits == 14 and .registers == []'
exits 0 afekit chips adc --json
holds '.chips[0] | .bits == 12 and all(.parameters[]; .source == "assumed")'

refused "the adc has no registers" afekit regs adc
refused "the adc has no registers" scan -o new.png --reg 0=1
refused "the adc has no registers" scan -o new.png --set gain=2
refused "'bits' is a parameter" scan -o new.png --set bits=10
refused "it has 3 outputs" scan -o new.png --sensor ccd-rgb
