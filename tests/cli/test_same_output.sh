#!/usr/bin/env bash
# A scan is the same for every instruction set, count of threads and engine.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

# Several batches, and a last one that is short and odd.
convert -seed 2 -size 1201x221 plasma: -depth 8 page.ppm

for board in ht82v24 "xrd9824 --sensor ccd-stripe" xrd9855 "ad9826 --sensor tcd1304 --raw" \
    "xrd98l23 --sensor cis --fault lag" "ad9826 --sensor ccd-mono --link isl34341"; do
    # shellcheck disable=SC2086
    scan() { afekit scan page.ppm -o "$1" --json --chip $board "${@:2}" | jq 'del(.engine)' >"$1.json"; }
    AFEKIT_CPU=c scan plain.pnm --threads 1
    for cpu in $("$build/afekit-bench" cpus); do
        AFEKIT_CPU=$cpu scan other.pnm --threads $((${#cpu} + 1))
        cmp plain.pnm other.pnm
        cmp plain.pnm.json other.pnm.json
    done
    scan other.pnm --engine pins --threads 2
    cmp plain.pnm other.pnm
done

head -c 600000 page.ppm >cut.ppm
refused "cut short in row 167" afekit scan cut.ppm -o out.ppm --threads 8
refused "--threads" afekit scan -o out.ppm --threads 0
AFEKIT_CPU=avx refused "AFEKIT_CPU" afekit scan -o out.ppm
