#!/usr/bin/env bash
# In every mode, check gets from scan's trace the codes that scan wrote; also after sigrok has had it.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -resize '4x2!' -depth 8 in.png

# The calibration lines come first, so the picture is the last rows.
same_codes() {
    local size
    size=$(($(wc -c <raw.pnm) - $(head -n 3 raw.pnm | wc -c)))
    cmp <(tail -c $size raw.pnm) <(tail -c $size recovered.pnm) || fail "other codes for $*"
}

round_trip() {
    local options=(--chip "$1") word sensor offsets=
    for word in "${@:2}"; do
        case $word in
        --*) options+=("$word") ;;
        @*) options+=(--param "${word#@}") ;;
        *=*) options+=(--set "$word") ;;
        *) options+=(--sensor "$word") ;;
        esac
    done
    exits 0 afekit scan in.png -o raw.pnm --raw --trace trace.vcd "${options[@]}"
    read -r _ _ sensor _ <stdout

    exits 0 afekit check trace.vcd --sensor "$sensor" -o recovered.pnm --json
    # Without calibration, each channel has its own offset error, and the picture shows it.
    [[ $* == *--no-calibrate ]] && offsets='"clipped-black", "odd-even"'
    holds "[.findings[].rule] - [$offsets] == []"
    same_codes "$@"

    sigrok-cli -I vcd -i trace.vcd -o trace.sr
    exits 0 afekit check trace.sr --chip "$1" --sensor "$sensor" -o recovered.pnm
    same_codes "$@" through sigrok
}

count=0
while read -r pattern; do
    for mode in $(eval echo "${pattern// /+}"); do
        # shellcheck disable=SC2086 # its words
        round_trip ${mode//+/ }
        count=$((count + 1))
    done
done < <(grep '^[^#]' "$tests/support/modes.txt")
((count > 200))
echo "$count modes"

# The sensors that no mode names are real ones, with long lines.
for sensor in $(afekit chips --json | jq -r '.sensors[].name'); do
    grep -qw -- "$sensor" "$tests/support/modes.txt" || round_trip ad9826 "$sensor" --no-calibrate
done
