# shellcheck shell=bash
# Sourced by each test script, whose first argument is the program. Works in a scratch folder.
set -euo pipefail

program=$(realpath "$1")
# shellcheck disable=SC2034 # for the scripts
tests=$(realpath "$(dirname "$0")/..")
# shellcheck disable=SC2034
build=$(dirname "$program")
corpus=${AFEKIT_CORPUS:+$(realpath "$AFEKIT_CORPUS")}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR
set -E
cd "$scratch"

afekit() {
    "$program" "$@"
}

fail() {
    echo "FAILED at line ${BASH_LINENO[-2]}: $*" >&2
    exit 1
}

need_corpus() {
    [[ -n $corpus ]] && return
    echo "skipped: AFEKIT_CORPUS does not name the folder of sample files"
    exit 77
}

# equal ACTUAL EXPECTED
equal() {
    [[ $1 == "$2" ]] || fail "got '$1', expected '$2'"
}

# exits STATUS COMMAND...: keeps what it prints in the files stdout and stderr.
exits() {
    local expected=$1 status=0
    shift
    "$@" >stdout 2>stderr || status=$?
    [[ $status == "$expected" ]] || fail "$* gave status $status: $(cat stderr; tail -n 20 stdout)"
}

# holds FILTER: the JSON in the file stdout satisfies this jq filter.
holds() {
    jq -e "def near(x; t): (. - x) | fabs <= t; $1" stdout >/dev/null || fail "$1 in $(jq -c . stdout | tail -c 2000)"
}

contents() {
    find . ! -name stdout ! -name stderr -printf '%p %y %m\n' | sort
    find . -type f ! -name stdout ! -name stderr -exec cksum {} + | sort
}

# refused TEXT COMMAND...: status 2, one line that has TEXT in it, and no file touched.
refused() {
    local text=$1 before
    shift
    before=$(contents)
    exits 2 "$@"
    [[ $(wc -l <stderr) == 1 && ! -s stdout ]] || fail "$* did not print one line: $(cat stderr)"
    grep -qF -- "$text" stderr || fail "$* said: $(cat stderr)"
    equal "$(contents)" "$before"
}

# ImageMagick's figure; 100 for identical pictures.
psnr() {
    { compare -quiet -metric PSNR "$1" "$2" null: 2>&1 || true; } |
        awk '{ print ($1 == "inf" || $1 == "0" || $1 == "1.#INF") ? 100 : $1 + 0 }'
}

# psnr_at_least DB A B
psnr_at_least() {
    local measured
    measured=$(psnr "$2" "$3")
    awk "BEGIN { exit !($measured >= $1) }" || fail "$2 against $3: $measured dB, under $1"
}

# Runs these lines with NumPy as np. Debian's packages are for Debian's Python.
numpy() {
    /usr/bin/python3 -c "import numpy as np
$1"
}
