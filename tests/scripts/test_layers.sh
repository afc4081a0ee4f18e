#!/usr/bin/env bash
# The check on includes that 'make lint' runs, on small trees with one mistake each.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

layers() {
    /usr/bin/python3 -B "$tests/../scripts/layers.py" tree
}

# plant FILE [INCLUDE]: adds the file to the tree, or a line to it.
plant() {
    mkdir -p "tree/src/$(dirname "$1")"
    echo "${2:+#include \"$2\"}" >>"tree/src/$1"
}

# breaks TEXT [FILE INCLUDE]...: a sound tree with these includes fails, and says so.
breaks() {
    local text=$1
    shift
    rm -rf tree
    for layer in base driver model catalog sim format report tools/scan tools/check cli; do
        plant "$layer/a.h"
        plant "$layer/b.h"
    done
    plant cli/a.h tools/scan/a.h
    plant tools/scan/a.h sim/a.h
    plant sim/a.h model/a.h
    exits 0 layers
    while (($# > 0)); do
        plant "$1" "$2"
        shift 2
    done
    exits 1 layers
    grep -qF -- "$text" stderr || fail "it said: $(cat stderr)"
}

breaks "driver may not include src/model/a.h" driver/a.h ../model/a.h
breaks "model may not include src/driver/a.h" model/a.h driver/a.h
breaks "model may not include src/base/a.h" model/a.h base/a.h
breaks "catalog may not include src/sim/b.h" catalog/a.h sim/b.h
breaks "sim may not include src/format/a.h" sim/a.h format/a.h
breaks "format may not include src/report/a.h" format/a.h report/a.h
breaks "tools may not include src/cli/b.h" tools/check/a.h cli/b.h
breaks "a circle of includes" sim/a.h sim/b.h sim/b.h sim/a.h
breaks "a circle of includes" sim/a.c sim/b.h sim/b.c sim/a.h
breaks "a circle of includes" tools/scan/a.h tools/check/a.h tools/check/b.h tools/scan/b.h
breaks "is in no layer" extra/a.c base/a.h
breaks "spells a flag" sim/a.c "give --width"
