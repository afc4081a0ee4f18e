#!/usr/bin/env bash
# A faultless board, captured with too few channels, too slowly, too late or too briefly, has no error.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -resize '6x2!' -depth 8 in.png

# starting_at TICK: the trace from then on, with the levels that the pins had.
starting_at() {
    awk -v start="$1" '
        /^\$/ { print; next }
        /^#/ && !on && substr($0, 2) + 0 >= start { on = 1; print; for (id in level) print level[id] id; next }
        on { print; next }
        !/^#/ { level[substr($0, 2)] = substr($0, 1, 1) }' trace.vcd
}

try_board() {
    local chip=$1 sensor=$2 registers pin end
    exits 0 afekit scan in.png -o raw.png --raw --no-calibrate --trace trace.vcd --json --chip "$chip" --sensor "$sensor" "${@:3}"
    read -ra registers < <(jq -r '[.registers[] | "--reg=\(.address)=\(.value)"] | join(" ")' stdout)
    local options=(--chip "$chip" --sensor "$sensor" "${registers[@]}")
    exits 0 afekit check trace.vcd "${options[@]}" -o whole.csv --json

    for pin in $(jq -r '.pins[].pin | select(. != "LINE")' stdout); do
        sed "s| $pin \$end| unused \$end|" trace.vcd >part.vcd
        exits 0 afekit check part.vcd "${options[@]}" --json
        holds "[.pins[].pin] | index(\"$pin\") | not"
    done

    for period_ns in 2 5 10 25 42 125; do
        sigrok-cli -I "vcd:downsample=$period_ns" -i trace.vcd -o slow.sr
        exits 0 afekit check slow.sr "${options[@]}"
    done

    end=$(tail -n 1 trace.vcd | tr -d '#')
    for ((start = 301; start < end - 9000; start += start / 5 + 217)); do
        starting_at $start >late.vcd
        exits 0 afekit check late.vcd "${options[@]}" -o late.csv
        [[ $sensor == cis ]] || cmp <(tail -n +2 late.csv) <(tail -n "$(($(wc -l <late.csv) - 1))" whole.csv)
    done

    for share in 31 57 83; do
        head -c $(($(wc -c <trace.vcd) * share / 100)) trace.vcd | head -c -1 >cut.vcd
        [[ $(tail -n 1 cut.vcd) != \#* ]] || sed -i '$d' cut.vcd
        exits 0 afekit check cut.vcd "${options[@]}" -o cut.csv --json
        holds '[.findings[] | .rule + " " + .severity] == ["truncated warning"]'
        cmp <(head -n -1 cut.csv) <(head -n "$(($(wc -l <cut.csv) - 1))" whole.csv)
    done
    holds '.samples > 0'
}

try_board ht82v24 ccd-rgb --set order=bgr
try_board ad9826 ccd-mono
try_board ad9826 cis --param hardware_spi=1
try_board xrd9824 ccd-rgb
try_board xrd98l23 cis --param hardware_spi=1
try_board xrd9855 area-mono
