# shellcheck shell=bash
# For the tests that run the code of `afekit clocks` against the models.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

# plan TARGET SENSOR CHIP [OPTION]...: writes out/ and plan.json, and a random picture.pgm with a
# column for each lit pixel. Sets $even to the parameters that light the sensor evenly.
plan() {
    sensor=$2 chip=$3
    rm -rf out
    exits 0 afekit clocks --for "$1" --sensor "$sensor" --chip "$chip" "${@:4}" -o out --json
    mv stdout plan.json
    read -ra even < <(afekit chips "$sensor" | grep -oE '^ +(falloff|red_share|blue_share|dark) ' |
        sed -E 's/(falloff|dark) /\1=0/; s/share /share=1/' | xargs)
    local columns='.samples | .lit.count * .channels'
    case $sensor in
    ccd-rgb | tcd2905d | ccd-stripe) columns="$columns / 3" ;;
    esac
    picture "${width:-$(jq "$columns" plan.json)}"
}

# picture WIDTH
picture() {
    awk -v width="$1" 'BEGIN { srand(7); print "P2", width, 1, 255; for (i = 0; i < width; i++) print 40 + int(100 * rand()) }' >picture.pgm
}

# follows_picture FILE [WORDS]: the file's last numbers are a line of codes, or of that many bus
# words for each, whose lit ones are a straight line of the picture.
follows_picture() {
    /usr/bin/python3 -B "$tests/cosim/follows_picture.py" plan.json picture.pgm "$@" ||
        fail "the $sensor with the $chip does not give the picture"
}

# parts [INVERTED_PIN]...: the models of the last plan, on standard input and output.
parts() {
    "$build/tests/parts_tool" "$chip $sensor ${even[*]/#/@} ${board:-}" picture.pgm "$@"
}

holds_plan() {
    jq -e "$1" plan.json >/dev/null || fail "$1 in $(jq -c . plan.json | tail -c 1000)"
}

# build_sketch FILE.ino [OPTION]...: to output/FILE.ino.elf. It must have no warning.
build_sketch() {
    mkdir -p output
    arduino-builder -hardware /usr/share/arduino/hardware -hardware /usr/share/arduino-builder \
        -tools /usr/bin -fqbn arduino:avr:uno -build-path "$PWD/output" -warnings all \
        -prefs=compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__ "${@:2}" "$1" >builder.log 2>&1 ||
        fail "$(cat builder.log)"
    ! grep -E '(\.ino|clocks\.h|camera[^:]*):[0-9:]+ warning' builder.log || fail "the sketch has warnings"
}

# run_sketch FILE.elf [OPTION]...: wired as the comment in out/clocks.h says.
run_sketch() {
    local wiring=() port pin
    while read -r port pin; do
        if [[ $chip == adc && $port == PC0 ]]; then
            wiring+=(--adc 0)
        else
            wiring+=(--pin "$pin=$(jq -r --arg pin "$pin" 'if .inverted | index($pin) then "!" else "" end' plan.json)$port")
        fi
    done < <(sed -nE 's|^//  .*\((P[B-D][0-7])\) +|\1 |p' out/clocks.h)
    [[ $chip == adc ]] || wiring+=(--chip "$chip")
    "$build/afekit-avr" "$@" --sensor "$sensor" "${wiring[@]}" --ideal --picture picture.pgm --linear \
        "${even[@]/#/--param=}"
}

# build_rp2040 SOURCE... : to firmware.bin, which runs from RAM.
build_rp2040() {
    arm-none-eabi-gcc -mcpu=cortex-m0plus -mthumb -std=c11 -O2 -Wall -Wextra -Wpedantic -Werror -Iout \
        -nostartfiles -Wl,-T,"$tests/cosim/rp2040/ram.ld" -x c "$@" out/clocks.c -o firmware.elf
    arm-none-eabi-objcopy -O binary firmware.elf firmware.bin
}

# run_rp2040 SECONDS: firmware.bin in rp2040js, wired as out/clocks.h says. The UART is on standard
# input and output.
run_rp2040() {
    # shellcheck disable=SC2046 # the names are meant to be split
    NODE_PATH=$tests/../build/node/node_modules node "$tests/cosim/rp2040/run.js" firmware.bin out/clocks.h "$1" \
        "$build/tests/parts_tool" "$chip $sensor ${even[*]/#/@} ${board:-}" picture.pgm $(jq -r '.inverted[]' plan.json)
}
