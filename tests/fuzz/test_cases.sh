#!/usr/bin/env bash
# The fuzz targets on their seeds, on the inputs that once failed, and on seeded changes of both.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

"$tests/../fuzz/seeds.sh" "$program" cases
"$build/fuzz/afekit-replay" cases 20 >/dev/null 2>log || fail "$(tail -n 40 log)"
