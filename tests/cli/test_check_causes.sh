#!/usr/bin/env bash
# What check says of a camera with one mistake, and of channels without names.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

camera() {
    /usr/bin/python3 -B "$tests/cli/camera_capture.py" "$@" >camera.csv
}

# checks STATUS [OPTION]...
checks() {
    exits "$1" afekit check camera.csv --chip ad9826 --sample-rate 100MHz --json "${@:2}"
}

rules() {
    jq -r '[.findings[].rule] | join(" ")' stdout
}

# rename SED_SCRIPT: changes the channels' names.
rename() {
    sed -i "1{$1}" camera.csv
}

camera
checks 0 --sensor ccd-mono -o good.csv
holds '.findings == [] and .samples == 321 and .pin_guess == null and .intended_writes == []'
checks 0 --report page.html
holds '.unchecked[] | select(.rule == "settling") | .reason == "no sensor"'
grep -q 'The clocks of the pixel at.*' page.html && grep -q '>reference<' page.html

# The cause comes first, its symptoms name it, and the options that it offers undo it.
rename 's/CDSCLK1,CDSCLK2/CDSCLK2,CDSCLK1/'
checks 1
holds '.findings[0].rule == "pins-swapped" and (.findings[1:] | length > 0 and all(.cause == "pins-swapped"))'
exits 1 afekit check camera.csv --chip ad9826
sed -n 's/.* give \(--pin .*\) instead.*/\1/p' stdout >undo.txt
checks 0 @undo.txt
holds '.findings == []'

camera
rename 's/D5,D6/D6,D5/'
checks 1
holds '.findings[0] | .rule == "pins-swapped" and (.message | startswith("D5 and D6"))'
camera
checks 1 --sensor ccd-mono --pin 'SH=!SH' --pin 'RS=!RS' --pin 'PHI=!PHI'
holds '.findings[0].rule == "pin-inverted"'
camera lsb_bytes=1
checks 1
holds '.findings[0].rule == "lsb-first" and [.intended_writes[] | [.address, .value]] == [[0, 216], [1, 192], [2, 20], [5, 16]]'
camera stuck_line=6 pixels=600
checks 1
holds 'any(.findings[]; .rule == "stuck-bit" and .severity == "error" and .measured == 6)'

# A mistake is found however late it shows, in the mode that was written long before.
camera idle_clocks=140000 glitch_line=2
checks 1
holds '.findings[0] | .rule == "glitch" and (.time_ns | near(140425800; 1000))'
checks 1 --pin 'ADCCLK=!ADCCLK'
holds '.findings[0] | .rule == "pin-inverted" and (.message | startswith("ADCCLK"))'

# The generic CCD settles in 12 ns, and the AD9826 samples 2 ns after its clock's edge.
camera reference_ns=140
checks 1 --sensor ccd-mono
equal "$(rules)" reset-sample
checks 0 --sensor ccd-mono --delay CDSCLK1=50ns
holds '.findings == []'
camera reference_ns=200
checks 0 --sensor ccd-mono --param settling=100ns
holds '.findings[0] | .rule == "settling" and .severity == "warning" and .measured == 52'
checks 0 --sensor ccd-mono --delay RS,PHI=45ns
holds '.findings[0] | .rule == "settling" and .severity == "undecidable" and .measured == 7'
checks 1 --sensor ccd-mono --delay RS=80ns
equal "$(rules)" reset-sample
camera reference_ns=490
checks 1 --sensor ccd-mono
equal "$(rules)" "tC1C2 wrong-plateau"
refused "100 us" afekit check camera.csv --chip ad9826 --delay ADCCLK=12
refused "ADCCLK" afekit check camera.csv --chip ad9826 --delay ADCCLX=12ns
refused "no channel for that pin" afekit check camera.csv --chip ad9826 --delay OEB=12ns

# Interrupts start no lines, whether or not there are longer gaps that do.
camera
checks 0 -o good.pgm
camera interrupt=37
checks 0 -o paused.pgm
holds '.findings == [] and .line_pixels == {count: 2, least: 80, most: 80}'
cmp good.pgm paused.pgm
camera short_line=2 lines=5
checks 0 -o short.pgm
equal "$(rules)" "line-length short-line"

# With an analyser's own names the result is the same, and the guess can be pasted.
camera
checks 0 -o named.csv
rename 's/SLOAD.*/D8,D9,D10,D11,D12,D13,D14,D15,D16/'
cut -d, -f1-16 camera.csv >unnamed.csv && mv unnamed.csv camera.csv
checks 0 -o guessed.csv
holds '.findings == [] and .pin_guess.doubts == [] and .line_pixels.count == 3'
cmp named.csv guessed.csv
jq -r .pin_guess.options stdout >pins.txt
equal "$(<pins.txt)" "--pin CDSCLK1=D11 --pin CDSCLK2=D12 --pin ADCCLK=D13 --pin SLOAD=D8 --pin SCLK=D9 --pin SDATA=D10 --pin 'D[7:0]=D7..D0' --pin LINE=D14"
checks 0 @pins.txt -o pasted.csv
cmp named.csv pasted.csv

# A TCD1304 alone, probed behind and ahead of its 74HC04, with exposures of 10 and 40 ms.
for level in 0 1; do
    awk -v level=$level 'BEGIN {
        print "Time [s],Channel 0,Channel 1,Channel 2"
        for (t = 0; t < 60200; t += 0.5) {
            u = t % 50000 % 40000
            printf "%.7f,%d,%d,%d\n", t / 1e6, (u >= 100.5 && u < 102.5) != level, (u < 100 || u >= 105) != level, (t % 1 == 0) != level
        } }' >sensor.csv
    exits $level afekit check sensor.csv --sensor tcd1304 --sample-rate 100MHz --json
    holds '[.pins[].channel] == ["Channel 2", "Channel 0", "Channel 1"]'
    holds ".findings[0].rule == (if $level == 0 then \"uneven-exposure\" else \"pin-inverted\" end)"
done

# A pin that never moves would cure this overlap too, if it changed places with CLAMP.
awk 'BEGIN {
    print "Time [s],SHP,SHD,RSTCCD,CLAMP,EnableCal,SDI"
    for (t = 0; t < 800; t++)
        printf "%.8f,%d,%d,%d,%d,%d,0\n", t * 25e-9, t % 8 == 2, t % 8 == 5, t % 8 == 7, (t % 200 > 16 && t % 200 < 48), (t % 200 > 40 && t % 200 < 120)
    }' >overlap.csv
exits 1 afekit check overlap.csv --chip xrd9855 --sample-rate 1GHz --json
holds '.findings[0].rule == "clamp-overlap"'

printf 'Time [s],D0,D1,D2\n0,1,0,0\n0.5,1,0,0\n' >camera.csv
checks 1
equal "$(rules)" no-activity
