#!/usr/bin/env bash
# The RP2040 code of `afekit clocks`, in rp2040js with the models on its pins.
# shellcheck source=clocks_lib.sh
source "$(dirname "$0")/clocks_lib.sh"

# reads SENSOR CHIP [OPTION]...: each line that the program prints goes to lines.txt.
reads() {
    plan rp2040 "$@"
    build_rp2040 "$tests/cosim/rp2040/print_lines.rp2040" ${halves:+-DHALVES_EXPOSURE}
    board=${halves:+@exposure=$(jq .exposure_ns plan.json)ns}
    exits 0 run_rp2040 0.2 </dev/null
    equal "$(grep -oE '^(error|warning) [^:]*' stderr | grep -vE 'lamp-adjusted|sensor-saturated' || true)" ""
    mv stdout lines.txt
    follows_picture lines.txt
}

# The second line has half the signal of the first.
is_halved() {
    numpy "
first, second = np.loadtxt('lines.txt')[:, $(jq '.samples.lit | "\(.first):\(.first + .count)"' -r plan.json)]
assert abs(np.polyfit(first, second, 1)[0] - 0.5) < 0.01, np.polyfit(first, second, 1)"
}

halves=1 reads tcd1304 adc --pixel-rate 400kHz --clock 48MHz --exposure 1ms --invert sensor
is_halved
halves=1 reads c12880ma adc --exposure 1ms
is_halved
reads tcd1708d ad9826 --pixel-rate 1MHz
reads tcd1103 ht82v24 --exposure 10us
reads ccd-rgb xrd9824 --width 40
reads cis xrd98l23 --width 40
reads ccd-mono wm8199 --width 40 --set output=4x4
reads ccd-mono adc --width 40 --pixel-rate 2kHz

# An interrupt in the middle of a copy raises the gain, and lasts for some lines. The copy must have
# the new gain throughout, and a second clocks_begin() must bring the old one back.
plan rp2040 ccd-mono ad9826 --width 200 --pixel-rate 500kHz
build_rp2040 "$tests/cosim/rp2040/interrupted.rp2040"
exits 0 run_rp2040 0.2 </dev/null
numpy "
first, interrupted, restarted = np.loadtxt('stdout')[:, $(jq '.samples.lit | "\(.first):\(.first + .count)"' -r plan.json)]
slope, offset = np.polyfit(first, interrupted, 1)
assert slope > 1.1 and abs(interrupted - slope * first - offset).max() < 3, (slope, interrupted / first)
assert abs(restarted - first).max() < 3, restarted - first"

# It also builds as C++, as in an Arduino sketch, and on the second PIO block.
echo '#include "clocks.h"' | arm-none-eabi-g++ -Iout -Wall -Werror -fsyntax-only -x c++ -
build_rp2040 "$tests/cosim/rp2040/print_lines.rp2040" -DCLOCKS_PIO=1 -DCLOCKS_FIRST_DMA=0
