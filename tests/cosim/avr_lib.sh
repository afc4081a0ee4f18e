# shellcheck shell=bash
# For the tests that run small programs in afekit-avr.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

mcu=atmega328p

# compile SOURCE [FLAG]...: to firmware.elf.
compile() {
    avr-gcc -mmcu=$mcu -Os -DF_CPU=16000000 -x c "$@" -o firmware.elf
}

run() {
    "$build/afekit-avr" firmware.elf --mcu $mcu "$@"
}

# monitor COMMANDS [OPTION]...: runs monitor.avr, which must be compiled. Prints its answers.
monitor() {
    exits 0 run "${@:2}" <<<"$1 "
    xargs <stdout
}

findings() {
    { grep -oE '^(error|warning) [^:]*' stderr || true; } | xargs
}

# edges PIN: from trace.vcd, a line for each change with its time in ps and the new level.
edges() {
    awk -v pin="$1" '
        /^\$timescale/ { tick = $2 * ($3 == "ps" ? 1 : $3 == "ns" ? 1e3 : $3 == "us" ? 1e6 : 1e9) }
        /^\$var/ && $5 == pin { code = $4 }
        /^#/ { time = substr($0, 2) * tick }
        /^[01]/ && substr($0, 2) == code { printf "%.0f %s\n", time, substr($0, 1, 1) }' trace.vcd
}
