#!/usr/bin/env bash
# The Uno sketch of `afekit clocks`, built by Arduino's tools and run in afekit-avr.
# shellcheck source=clocks_lib.sh
source "$(dirname "$0")/clocks_lib.sh"

# sketch SECONDS SENSOR CHIP [OPTION]...: the first line that it prints must show the picture.
sketch() {
    plan avr "${@:2}"
    build_sketch out/out.ino
    exits 0 run_sketch output/out.ino.elf --time-limit "$1" --trace trace.vcd </dev/null
    equal "$(grep -oE '^(error|warning) [^:]*' stderr | grep -vE "uneven-exposure|lamp-adjusted|${allowed:-none}" || true)" ""
    head -n 1 stdout >codes.txt
    equal "$(tr , '\n' <codes.txt | wc -l)" "$(jq '.samples | .count * .channels' plan.json)"
    follows_picture codes.txt
}

# The clock's period in the trace, from `check`'s margin for its shortest.
period_ns() {
    afekit check trace.vcd --sensor "$sensor" --json | jq --arg rule "$1" 'first(.margins[] | select(.rule == $rule)) | .limit_ns + .margin_ns'
}

allowed=tint sketch 0.15 tsl1401 adc --exposure 10ms
equal "$(period_ns fclock)" "$(jq '1e9 / .pixel_rate_hz | round' plan.json)"
exits 0 afekit check trace.vcd --sensor tsl1401 --json
holds '.exposure_ns.least | near(10e6; 15e3)'

allowed='f\(CLK\)' sketch 0.25 c12880ma adc --pixel-rate 20kHz --invert ST
width=3648 sketch 0.45 tcd1304 adc --invert sensor
holds_plan '.samples.stride == 5 and [.findings[].rule] == ["skipped-pixels"]'
width=2048 sketch 0.5 ilx511 adc
sketch 0.1 ccd-rgb ad9826 --width 40
sketch 0.1 ccd-mono xrd98l23 --width 40
sketch 0.1 ccd-rgb xrd9824 --width 40
sketch 0.1 ccd-mono wm8199 --width 40
