#!/usr/bin/env bash
# The WM8199 in check, on captures drawn from its datasheet's figures; and in regs and measure.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

capture() {
    /usr/bin/python3 -B "$tests/cli/wm8199_capture.py" "$@" >board.vcd
}

holds() {
    jq -e "$1" stdout >/dev/null || fail "not $1: $(cat stdout)"
}

# stream CHANNELS RATIO PERIOD_NS DELAY_NS ACCESS...
stream() {
    capture "${@:2}"
    exits 0 afekit check board.vcd --chip wm8199 -o codes.csv --json
    holds '.findings == []'
    for ((i = 0; i < 20 * $1; i++)); do echo $((0x1000 * (i % $1 + 1) + i / $1)); done >expected
    tail -n +2 codes.csv | cut -d, -f3 | cmp - expected || fail "other codes for $*"
}

stream 3 6 25 18 1=0x03
stream 1 6 100 30 1=0x07 2=0x60
stream 1 3 25 0 1=0x07 3=0x0F 2=0xA0
stream 1 2 25 18 1=0x45
stream 3 8 50 30 1=0x03 2=0xE0
stream 1 12 40 0 1=0x05

# A reset and a write to all three gains leave no register in doubt.
capture 6 100 18 4=0 0x2B=0x4B '0x29?0x4B' '7?0x41' '0x20?0x81'
# shellcheck disable=SC2016  # $end is a word of VCD
sed -i 's/ SEN \$end/ CS $end/; s/ SCK \$end/ SCLK $end/; s/ OP\(.\) \$end/ D\1 $end/' board.vcd
exits 0 afekit check board.vcd --chip wm8199 --json
holds '[.writes[] | [.address, .value]] == [[4, 0], [43, 75]]'
holds '[.reads[] | [.address, .value]] == [[41, 75], [7, 65], [32, 129]]'
holds '[.findings[] | [.rule, .count]] == [["read-back", 1]] and .samples == 60'

# Equations 4, 5 and 8: a CCD's 500 mV at a gain of 2, with an offset of -260 mV.
exits 0 afekit regs wm8199 1=0x23 0x2BB3 0x23=0 --signal-mv 500 --json
holds '[.channels[] | [.gain, .offset_mv, .code]] | unique == [[2, -260, 32331]]'

# From the clamp level of 2.81 V, the input cannot fall by 3 V.
exits 0 afekit regs wm8199 1=0x23 --signal-mv 3000 --json
holds '[.findings[] | [.rule, .limit]] == [["VIN", 2.81]]'

for video in bipolar negative; do
    exits 0 afekit measure --chip wm8199 --set video=$video --set channels=r --ideal --json
    holds '.offset_error_mv | fabs < 0.1'
done
