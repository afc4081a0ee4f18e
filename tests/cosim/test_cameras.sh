#!/usr/bin/env bash
# The ready cameras, compiled and run in simavr and rp2040js with the models on their pins. Each
# must deliver the picture to `capture` over a pseudo-terminal.
# shellcheck source=clocks_lib.sh
source "$(dirname "$0")/clocks_lib.sh"
# shellcheck source=../cli/camera_lib.sh
source "$tests/cli/camera_lib.sh"

"$tests/../firmware/assemble.sh" "$program" cameras

# Leaves that camera's folder as out/, and a picture for it.
choose() {
    local options
    read -ra options <"cameras/$1/clocks.options"
    plan "${options[1]}" "${options[3]}" "${options[5]}" "${options[@]:6}"
    rm -r out
    ln -s "cameras/$1" out
    board=@exposure=10ms
}

# start FUNCTION [ARGUMENT]...: one of clocks_lib.sh, with its UART on the port.
start() {
    serve /usr/bin/python3 -B "$tests/cli/serial_bridge.py" port bash -c \
        "$(declare -p build tests sensor chip even board; declare -f "$1"); \"\$@\"" bash "$@"
}

# delivers [OPTION]...: lines.csv shows the picture.
delivers() {
    exits 0 afekit capture port --timeout 100s --lit-only -o lines.csv --json "$@"
    holds ".sensor == \"$sensor\" and .chip == \"$chip\" and .lost_lines == 0"
    follows_picture lines.csv lit
}

# signal_is FACTOR: of lines.csv, against first.csv.
signal_is() {
    numpy "
first, second = (np.loadtxt(name, delimiter=',', ndmin=2)[-1] for name in ('first.csv', 'lines.csv'))
assert abs(np.polyfit(first, second, 1)[0] / $1 - 1) < 0.02, np.polyfit(first, second, 1)"
}

has_no_errors() {
    stop_serving
    ! grep ^error server.err || fail "the $sensor's firmware breaks a rule"
}

for name in tsl1401_uno c12880ma_uno; do
    choose $name
    build_sketch cameras/$name/$name.ino
    start run_sketch output/$name.ino.elf --param exposure=10ms --time-limit 1000s
    delivers --lines 2
    mv lines.csv first.csv
    delivers --exposure 5ms --average 2
    signal_is 0.5
    has_no_errors
    rm -r output
done

for name in tcd1304_pico ad9826_pico; do
    choose $name
    build_rp2040 "$tests/cosim/rp2040/camera_on_uart.rp2040" -Iout/src out/board.c out/src/*.c
    start run_rp2040 1000
    delivers
    mv lines.csv first.csv
    if [[ $chip == adc ]]; then
        holds .light_lowers_codes
        delivers --exposure 5ms
        signal_is 0.5
    else
        delivers --set gain=2
        signal_is 2
    fi
    has_no_errors
done
