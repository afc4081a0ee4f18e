#!/usr/bin/env bash
# `capture` from `emulate`: the files, the settings and the corrections.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=camera_lib.sh
source "$tests/cli/camera_lib.sh"

convert rose: -resize '40x12!' -depth 8 rose.png

# Every format holds the codes that `scan` gives, as other programs read it.
for sensor in ccd-mono ccd-rgb cis; do
    afekit scan rose.png -o scan.png --sensor $sensor --ideal --raw --no-calibrate >/dev/null
    emulate rose.png --sensor $sensor --ideal
    for format in png tif npy csv fits; do
        exits 0 afekit capture port --lines 12 --lit-only -o lines.$format --json
        holds '.lines == 12 and .pixels == 40 and .lost_lines == 0 and .findings == []'
    done
    equal "$(psnr scan.png lines.png) $(psnr scan.png lines.tif)" "100 100"
    convert scan.png -depth 16 -endian LSB "$([[ $sensor == ccd-mono ]] && echo gray || echo rgb):scan.raw"
    numpy "
from astropy.io import fits
from astropy.time import Time
codes = np.fromfile('scan.raw', '<u2').reshape(12, -1)
image = fits.open('lines.fits', checksum=True)[0]
image.verify('exception')
assert np.load('lines.npy').shape == ((12, 40) if '$sensor' == 'ccd-mono' else (12, 40, 3))
for read in np.load('lines.npy').reshape(12, -1), np.loadtxt('lines.csv', delimiter=','), image.data:
    assert np.array_equal(read, codes)
assert image.header['EXPTIME'] == 0.01 and image.header['INSTRUME'] == '$sensor + ht82v24'
assert abs(Time(image.header['DATE-OBS']).unix - $(date +%s)) < 600"
done
tiffinfo lines.tif 2>&1 | tee info | grep -q "DateTime: 20"
! grep -i warning info || fail "libtiff warns"
grep -qi 'exposure.*0.01' info
identify -verbose lines.png | grep -qi 'exposure.*0.01'
afekit capture port --lines 12 --lit-only -o - 2>/dev/null | cmp - lines.csv
stop_serving
equal "$server_status" 0
[[ ! -L port ]] || fail "the link is left"

# The three protocols bring the same codes.
camera=(rose.png --sensor tcd1304 --chip adc --param buffer=0 --ideal)
for protocol in afekit rossel text; do
    emulate "${camera[@]}" --protocol $protocol
    exits 0 afekit capture port --protocol $protocol --lines 5 --lit-only -o $protocol.csv --json
    holds '.lines == 5 and .pixels == 3648 and .lost_lines == 0'
    cmp afekit.csv $protocol.csv
done
emulate "${camera[@]}" --protocol rossel --fault old-firmware
afekit capture port --protocol rossel --lines 5 --lit-only -o - 2>/dev/null | cmp - afekit.csv

exits 0 afekit capture port --protocol rossel --average 4
grep -q "4 exposures for each line, here" stdout

# Text does not tell which way light goes.
emulate "${camera[@]}" --protocol text
exits 0 afekit capture port --protocol text --polarity falling --lit-only -o first.csv --json
holds ".peak.code < $(tr , '\n' <first.csv | sort -n | sed -n 100p)"

# A mean of many short exposures takes the time of their readouts.
serve "$program" emulate --port port --sensor tsl1401 --chip adc --param pixel_rate=12kHz
exits 0 afekit capture port --exposure 10us --average 100 --timeout 1s

# Calibration brings black to 1/32 of the range, and white to 7/8.
convert -size 64x1 'xc:gray(50%)' grey.png
emulate grey.png --chip ad9826 --sensor ccd-mono --param falloff=0.3
afekit capture port --calibrate --light dark --lines 8 --average 16 --lit-only -o dark.fits >/dev/null
afekit capture port --light white --lines 8 --average 16 -o white.csv >/dev/null
exits 0 afekit capture port --dark dark.fits --white white.csv --average 64 --lit-only -o flat.npy
afekit capture port --lines 200 --lit-only -o single.npy >/dev/null
afekit capture port --lines 200 --lit-only --average 16 -o averaged.npy >/dev/null
afekit capture port --dark dark.fits --lit-only --exposure 5ms --average 16 -o half.tif >/dev/null
afekit capture port --dark dark.fits --lit-only --exposure 10ms --average 16 -o whole.fits >/dev/null
afekit capture port --set gain=1 --lit-only -o gain1.npy >/dev/null
afekit capture port --reg 2=0x3F --reg 3=0x3F --reg 4=0x3F --lit-only -o gain6.npy >/dev/null
numpy "
from astropy.io import fits
from PIL import Image
assert abs(fits.getdata('dark.fits').mean() - 2048) < 150
assert abs(np.sort(np.loadtxt('white.csv', delimiter=',')[0])[-16:].mean() - 57344) < 2000
assert np.abs(np.load('flat.npy') - 0.215).max() < 0.005  # the light of sRGB's middle grey
assert abs(np.load('single.npy').std(0).mean() / np.load('averaged.npy').std(0).mean() - 4) < 0.3
assert abs(np.asarray(Image.open('half.tif')).mean() / fits.getdata('whole.fits').mean() - 0.5) < 0.01
assert abs(np.load('gain6.npy').std() / np.load('gain1.npy').std() - 6) < 0.6"
refused "dark.fits has lines of 64 values, and this capture of 94" afekit capture port --dark dark.fits
refused "is no brighter" afekit capture port --lit-only --dark white.csv --white dark.fits
exits 0 afekit capture port --lit-only --dark dark.fits --set gain=1 --exposure 1ms --json
holds '.findings[0].rule == "reference-exposure"'
exits 0 afekit capture port --lit-only --dark white.csv --json
holds '[.findings[].rule] == ["wrong-dark"]'
refused "the board refuses gain=9: " afekit capture port --set gain=9
refused "is the input" afekit capture port --dark dark.fits -o dark.fits

# The exposure is chosen by where the sensor is full, which is well short of the converter's end.
for level in 100 30; do
    convert -size 400x1 xc:black -fill "gray($level%)" -draw 'point 100,0' -blur 0x1 -auto-level -evaluate multiply "$level"e-2 line.png
    emulate line.png --protocol rossel
    rossel=(afekit capture port --protocol rossel --json)
    exits 0 "${rossel[@]}" --exposure 2s -o full.npy
    holds '.peak.saturated'
    exits 0 "${rossel[@]}" --exposure auto -o auto.npy
    holds '(.peak.pixel | near(32 + 100.5 * 3648 / 400; 5)) and (.peak.saturated | not) and .findings == []'
    numpy "
full, auto = (np.load(name)[0].astype(float) for name in ('full.npy', 'auto.npy'))
share = (auto[16:29].mean() - auto.min()) / (auto[16:29].mean() - full.min())
assert 0.72 < share < 0.86, share"
done
convert -size 40x1 xc:black black.png
emulate black.png --sensor tsl1401 --chip adc
exits 0 afekit capture port --exposure auto --json
holds '[.findings[].rule] == ["too-dark"] and .exposure_s == 1'
exits 0 afekit capture port --exposure 1us --json
holds '[.findings[].rule] == ["exposure"] and .exposure_s == 10e-6'
refused "--calibrate needs a front end" afekit capture port --calibrate

# The doctor sees the board's faults, and none where there are none.
emulate rose.png --sensor tcd1304 --chip ad9826 --fault byte-swap
exits 1 afekit capture port --lines 12 --doctor --json
holds '.findings[0].rule == "byte-swap"'
emulate rose.png --sensor tcd1304 --chip ad9826
exits 0 afekit capture port --calibrate --lines 12 --doctor --report page.html --json
holds '.doctor.regions.active == 3648'
grep -q '<svg' page.html

convert -size 3648x1 xc:black -fill white -draw 'point 1800,0' -fill 'gray(37%)' -draw 'point 1799,0 point 1801,0' narrow.png
# Nor in a steady spectrum, whose columns leave gaps between their codes, or in a lamp's falloff.
for case in "tcd1304 32 $tests/../examples/lamp.png" "tsl1401 200 $tests/../examples/lamp.png" "tcd1103 32 narrow.png" "tsl1401 32" "tsl1401 1" "c12880ma 1"; do
    read -r sensor lines picture <<<"$case"
    for seed in 0 1; do
        emulate ${picture:+"$picture"} --sensor "$sensor" --chip adc --param buffer=0 --seed $seed
        exits 0 afekit capture port --lines "$lines" --doctor
    done
done

# The live view, on a terminal of 41 columns, marks a saturated line where it is.
emulate line.png --sensor tcd1304 --chip adc --param buffer=0
live() {
    TERM=xterm LANG=C.UTF-8 NO_COLOR=1 script -qec "stty cols 41 rows 12; $program capture port --live --lines 1 --exposure $1" /dev/null |
        sed 's/\x1b\[[0-9]*[A-Za-z]//g; s/\r//g' >screen
}
live 2s
equal "$(grep -cE '^ {9,10}!$|^SATURATED: peak' screen)" 2
grep -q '^ \{8,10\}.*█' screen
live 10ms
equal "$(grep -cE '^ {9,10}\^$|^peak' screen)" 2
