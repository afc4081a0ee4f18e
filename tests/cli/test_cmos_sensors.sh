#!/usr/bin/env bash
# The TSL1401, C12880MA and LSH3008 in scan and check.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -depth 8 -strip lsh3008.png
convert rose: -colorspace Gray -depth 8 -strip tsl1401.png
cp tsl1401.png c12880ma.png

for sensor in tsl1401 c12880ma lsh3008; do
    exits 0 afekit scan $sensor.png -o scan.png --sensor $sensor --json
    holds '.findings == []'
    psnr_at_least 30 $sensor.png scan.png

    # The codes that check takes from a trace are the scan's own, in the same columns.
    convert $sensor.png -crop 70x2+0+20 +repage rows.png
    exits 0 afekit scan rows.png -o raw.png --sensor $sensor --raw --no-calibrate --trace trace.vcd
    exits 0 afekit check trace.vcd --chip ht82v24 --sensor $sensor -o recovered.png --json
    # Without calibration, the chip's offset error may clip black.
    holds 'all(.findings[]; .rule == "clipped-black")'
    equal "$(psnr raw.png recovered.png)" 100
done
