#!/bin/sh
# usage: assemble.sh AFEKIT FOLDER
# Makes a folder for each ready camera. Each holds all that it needs: the code of `afekit clocks`,
# the firmware's core and the drivers.
set -eu
afekit=$(realpath "$1")
out=$2
root=$(dirname "$0")/..

# camera NAME OPTION...
camera() {
    name=$1
    folder=$out/$1
    shift
    mkdir -p "$folder/src/afekit"
    echo "$@" >"$folder/clocks.options"
    (cd "$out" && "$afekit" clocks "@$name/clocks.options" -o "$name") >"$folder/clocks.txt"
    cp "$root"/firmware/core/*.[ch] "$root"/src/driver/*.[ch] "$root/LICENSE" "$folder/src"
    cp "$root"/include/afekit/*.h "$folder/src/afekit"
    (cd "$folder/src/afekit" && rm finding.h host_bench.h linux.h model.h tools.h)
}

uno() {
    camera "$1_uno" --for avr --sensor "$1" --chip adc --pixel-rate 62.5kHz --exposure 10ms
    cp "$root/firmware/uno/camera.ino" "$folder/$1_uno.ino"
    # Arduino's build has no option for an include path, so these go from each file's own place.
    sed -i 's|<\(afekit/.*\)>|"\1"|' "$folder"/src/*.[ch]
    sed -i 's|<afekit/\(.*\)>|"\1"|' "$folder"/src/afekit/*.h
}

pico() {
    name=$1
    shift
    camera "${name}_pico" --for rp2040 "$@" --exposure 10ms
    cp "$root/firmware/pico/board.h" "$root/firmware/pico/CMakeLists.txt" "$folder"
    cp "$root/firmware/pico/board.c.in" "$folder/board.c"
    cp "$root/firmware/pico/main.c.in" "$folder/main.c"
}

uno tsl1401
uno c12880ma
pico tcd1304 --sensor tcd1304 --chip adc --pixel-rate 390.625kHz --invert sensor
pico ad9826 --sensor tcd1708d --chip ad9826 --pixel-rate 500kHz --invert sensor --delay sensor=15ns
