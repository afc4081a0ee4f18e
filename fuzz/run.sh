#!/usr/bin/env bash
# usage: run.sh BUILD_FOLDER SECONDS [TARGET]...
# Runs libFuzzer on each target, or on all. What fails is saved under BUILD_FOLDER/failures.
set -euo pipefail

build=$(realpath "$1")
seconds=$2
shift 2
fuzzer=$build/fuzz/afekit-fuzz
[[ $# -gt 0 ]] || mapfile -t all < <("$fuzzer")

[[ -d $build/corpus ]] || "$(dirname "$0")/seeds.sh" "$build/afekit" "$build/corpus"
mkdir -p "$build/failures"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# A size that a file only claims is allocated, up to 1 GiB, and never touched.
for target in "${all[@]}" "$@"; do
    AFEKIT_FUZZ=$target "$fuzzer" -max_total_time="$seconds" -max_len=12000 -timeout=60 \
        -rss_limit_mb=6000 -close_fd_mask=1 -artifact_prefix="$build/failures/$target-" \
        "$build/corpus/$target"
done
