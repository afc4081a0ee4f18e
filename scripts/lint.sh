#!/bin/sh
# usage: lint.sh BUILD_FOLDER JOBS
set -eu

files() {
    git ls-files -co --exclude-standard "$@"
}

files '*.c' '*.h' | xargs clang-format --dry-run --Werror
files '*.sh' '*.bash' .ci/run cosim/verilog/afekit-flags |
    xargs shellcheck --external-sources --source-path=SCRIPTDIR

files '*.py' | xargs /usr/bin/python3 -m flake8
files '*.py' | xargs /usr/bin/python3 -m mypy --strict --cache-dir "$1/mypy"

# One file a run: clang-tidy 14 carries analyser state from one file into the next.
files '*.c' | xargs -n 1 -P "$2" clang-tidy --quiet -p "$1" --extra-arg=-fno-caret-diagnostics

if grep -rnE '#include.*(model|rig|base|format)/|afekit/model' src/driver ||
    grep -rnE '#include.*(driver|rig|base|format)/' src/model ||
    grep -rnE '#include <afekit/' src/model | grep -vE 'afekit/(model|finding)\.h'; then
    echo "Drivers and models must depend on nothing else in the tree." >&2
    exit 1
fi
