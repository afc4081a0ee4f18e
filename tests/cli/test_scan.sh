#!/usr/bin/env bash
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -resize '101x67!' -depth 8 in.png
convert in.png -grayscale Rec709Luminance -colorspace sRGB -type Grayscale -depth 8 grey.png

# The summary's PSNR is ImageMagick's.
exits 0 afekit scan in.png -o out.png --json
holds ".width == 101 and .height == 67 and .findings == [] and .engine == \"line\""
holds ".psnr_db | near($(psnr in.png out.png); 0.01) and . >= 38"
holds '.calibration | (.acquisitions == 4 or .acquisitions == 5) and [.channels[].name] == ["red", "green", "blue"]'
holds '[.calibration.channels[] | (.black | near(2048; 100)) and (.white | near(57344; 2000))] | all'
exits 0 afekit scan in.png -o ideal.png --ideal
psnr_at_least 50 in.png ideal.png
exits 0 afekit scan in.png -o rough.png --no-calibrate --json
holds '.psnr_db < 25 and .calibration == {acquisitions: 0, black_target: 0, white_target: 0, channels: []}'

# A seed fixes the result, and another seed changes it.
afekit scan in.png -o again.png >/dev/null
cmp out.png again.png
afekit scan in.png -o other.png --seed 1 >/dev/null
exits 1 cmp out.png other.png

for chip in ht82v24 ad9826; do
    for sensor in ccd-rgb cis ccd-odd-even ccd-mono; do
        exits 0 afekit scan grey.png -o line.png --chip "$chip" --sensor "$sensor" --json
        holds '.engine == "line" and .findings == []'
        psnr_at_least 38 grey.png line.png
        exits 0 afekit scan grey.png -o pins.png --chip "$chip" --sensor "$sensor" --engine pins
        cmp line.png pins.png
    done
done

# Every chip, with its usual sensor, keeps a picture in colour. The size is odd both ways.
for chip in $(afekit chips --json | jq -r '.chips[].name | select(. != "isl34341")'); do
    board=(--chip "$chip")
    [[ $chip != adc ]] || board+=(--sensor cis) # its usual sensor sees no colour
    exits 0 afekit scan in.png -o line.png "${board[@]}" --json
    holds ".findings == [] and .engine == \"line\" and (.psnr_db | near($(psnr in.png line.png); 0.01))"
    psnr_at_least 30 in.png line.png
    exits 0 afekit scan in.png -o pins.png "${board[@]}" --engine pins
    cmp line.png pins.png
done

# Real sensors have their own width, whether the picture is narrower or wider.
convert -size 3x9000 gradient: -rotate 90 -depth 8 wide.png
while read -r chip sensor pixels; do
    for picture in grey.png wide.png; do
        exits 0 afekit scan $picture -o out.png --chip "$chip" --sensor "$sensor"
        psnr_at_least 35 $picture out.png
    done
    exits 0 afekit scan grey.png -o raw.pgm --chip "$chip" --sensor "$sensor" --raw --json
    holds ".width == $pixels and .findings == []"
done <<END
ad9826 tcd1304 3648
xrd9824 tcd1304 3648
ht82v24 ilx511 2048
ht82v24 tcd1708d 7450
ad9826 tcd1254 2500
xrd9824 tcd1103 1500
END

# A raw Bayer frame is the mosaic, with red at the top left.
convert -size 2x2 xc:red red.png
exits 0 afekit scan red.png -o raw.pnm --chip xrd9855 --raw --ideal
read -r red others <<<"$(tail -c 8 raw.pnm | od -An -tu2 --endian=big | xargs)"
((red > 700)) || fail "red is $red"
[[ $others =~ ^3[1-3]\ 3[1-3]\ 3[1-3]$ ]] || fail "the others are $others"

# The XRD9855's application note: from gain code 128 a large dark level needs more global offset.
note=(--chip xrd9855 --sensor area-mono --ideal --param pedestal=65mV --param white=150mV --json)
exits 0 afekit scan grey.png -o out.png "${note[@]}"
holds '.registers[0].value > 128 and .calibration.channels[0].offset_mv == 50 and .psnr_db > 35'
exits 0 afekit scan grey.png -o out.png "${note[@]}" --set offset=25mV
holds '.calibration.channels[0].black > 60 and .findings[0].rule == "cal-range"'

# The mode picks the sensor.
exits 0 afekit scan in.png -o out.png --chip AD9826 --reg 0=0xD8 --reg mux=0xA0 --json
holds '.sensor == "ccd-mono" and [.calibration.channels[].name] == ["green"] and .psnr_db > 38'
psnr_at_least 38 grey.png out.png
exits 0 afekit scan in.png -o out.png --set channels=1 --set sampling=sha --json
holds '.sensor == "cis"'

# Raw codes are the datasheet's: (1 V + 22 mV) of 4 V, and 0.75 V for blue.
convert -size 3x2 xc:white white.png
exits 0 afekit scan white.png -o raw.ppm --chip ad9826 --raw --ideal --no-calibrate --param falloff=0
equal "$(tail -c 6 raw.ppm | od -An -tu2 --endian=big | xargs)" "20021 16744 12648"
exits 0 afekit scan white.png -o raw.pgm --chip ad9826 --raw --ideal --no-calibrate --param falloff=0
equal "$(tail -c 2 raw.pgm | od -An -tu2 --endian=big | xargs)" 16744

# A gain that the user gives outlasts calibration.
exits 0 afekit scan in.png -o out.png --set red_gain=1 --json
holds '.registers[2].value == 0 and .calibration.channels[0].white < 50000 and .psnr_db > 38'

exits 0 afekit scan in.png -o out.png --set gain=6 --set offset=-300mV --param saturation=0.9 --json
holds '[.findings[].rule] == ["sensor-saturated", "clipped-black", "clipped-white"]'

# Findings: the picture is still written, and the status is 1.
finds() {
    local rule=$1
    shift
    rm -f out.png
    exits 1 afekit scan in.png -o out.png --json "$@"
    holds "any(.findings[]; .rule == \"$rule\" and .severity == \"error\")"
    test -s out.png
}
finds lamp-too-dim --param white=100mV
finds saturated --param white=2.5V --param saturation=3.5V
finds black-level --param pedestal=500mV
finds no-data --set power_down=on
finds must-be-0 --chip ad9826 --reg 0=0xFA
finds Vi --param cold_start=1
finds must-be-1 --chip xrd98l23 --reg 7=0
finds bus-undefined --chip xrd9824 --set outputs=off
finds tPRA --param pixel_rate=6MHz
holds '.findings[] | select(.rule == "tPRA") | .measured == 167 and .limit == 200 and .time_ns > 0 and .count > 6000'
grep -q 'used the pins engine' stderr

exits 0 afekit scan in.png -o out.png --chip ad9826 --param pixel_rate=7MHz --json
holds '(.findings | length) > 0 and all(.findings[]; .severity == "warning")'

# The chart, and pipes.
exits 0 afekit scan -o chart.png
equal "$(identify -format '%w %h' chart.png)" "768 512"
convert in.png png:- | afekit scan - -o - --ideal 2>/dev/null | cat >piped.ppm
psnr_at_least 50 in.png piped.ppm
