#!/bin/sh
# usage: lint.sh BUILD_FOLDER JOBS
set -eu

files() {
    git ls-files -co --exclude-standard "$@"
}

/usr/bin/python3 -B scripts/layers.py
files '*.c' '*.h' | xargs clang-format --dry-run --Werror
files '*.sh' '*.bash' .ci/run cosim/verilog/afekit-flags |
    xargs shellcheck --external-sources --source-path=SCRIPTDIR

files '*.py' | xargs /usr/bin/python3 -m flake8
files '*.py' ':!tests/python' | xargs /usr/bin/python3 -m mypy --strict --cache-dir "$1/mypy"

# One file a run: clang-tidy 14 carries analyser state from one file into the next.
files '*.c' | xargs -n 1 -P "$2" clang-tidy --quiet -p "$1" --extra-arg=-fno-caret-diagnostics
