#!/usr/bin/env bash
# The table of port words and the timers' values, played into the models.
# shellcheck source=clocks_lib.sh
source "$(dirname "$0")/clocks_lib.sh"

compile() {
    gcc -std=c99 -O1 -Wall -Wextra -Werror -Iout -DLINES=2 -x c "$@" -o host
}

# run [INVERTED_PIN]...: a line's words go to words.txt. Nothing may be found.
run() {
    ./host >moves.txt
    exits 0 parts "$@" <moves.txt
    equal "$(grep -v -e lamp-adjusted -e 'light constant' stderr || true)" ""
    mv stdout words.txt
}

words_per_sample() {
    jq '(.latches | length) / .samples.channels' plan.json
}

table() {
    plan table "$@"
    compile "$tests/cosim/table_player.host" \
        "-DPINS=$(jq -r '[.edges[], .line_edges[] | "X(\(.pin))"] | unique | join(" ")' plan.json)"
    # shellcheck disable=SC2046 # the names are meant to be split
    run $(jq -r '.inverted[]' plan.json)
    follows_picture words.txt "$(words_per_sample)"
}

timers() {
    plan timers "$@"
    compile "$tests/cosim/timer_model.host" "-DPERIODS=$(jq .periods_per_line plan.json)"
    # shellcheck disable=SC2046
    run $(jq -r '.inverted[]' plan.json)
    # The model reads once more at its end, for the sake of a triggered converter.
    [[ $chip == adc ]] || sed -i '$d' words.txt
    follows_picture words.txt "$(words_per_sample)"
}

for target in table timers; do
    $target tcd1304 adc --clock 16MHz --pixel-rate 500kHz --invert sensor
    $target tcd1304 adc --clock 16MHz --pixel-rate 500kHz --exposure 100us
    $target tcd1708d ad9826 --clock 24MHz --pixel-rate 1MHz --invert RS,CP
    $target tcd2905d ht82v24 --clock 36MHz --pixel-rate 2MHz
    $target ilx511 xrd9824 --clock 12MHz --exposure 5ms
    $target c12880ma adc --clock 72MHz --pixel-rate 1MHz --exposure 1ms
    $target tsl1401 ad9826
    $target lsh3008 adc --clock 8MHz
    $target ccd-rgb xrd9824 --width 40
    $target ccd-rgb wm8199 --width 40
    $target ccd-mono wm8199 --width 40
done

# Esben Rossel's boards run a TCD1304 so from 84 MHz: PHIM is 42 ticks, and high for half of them.
plan timers tcd1304 adc --clock 84MHz --pixel-rate 500kHz
grep -qE '\{"PHIM", CLOCKS_PWM_[12], 21\}' out/clocks.h
grep -q '.prescaler = 0, .period = 41,' out/clocks.h

# Most timers have 16 bits, and a prescaler makes a line fit them.
plan timers tcd1304 adc --clock 72MHz --pixel-rate 500kHz
equal "$(grep -c 'bits = 32' out/clocks.h || true)" 0
compile "$tests/cosim/timer_model.host" "-DPERIODS=$(jq .periods_per_line plan.json)"
run
follows_picture words.txt
