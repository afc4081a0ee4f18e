#!/usr/bin/env bash
# pytest, on the package in the build folder.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

PATH=$build:$PATH PYTHONPATH=$build/python /usr/bin/python3 -B -m pytest -q -p no:cacheprovider \
    --basetemp "$PWD/pytest" -W error::pytest.PytestUnraisableExceptionWarning "$tests/python" "${@:2}"
