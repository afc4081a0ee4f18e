#!/usr/bin/env bash
# The binary files of real cameras, analysers and simulators, against outside tools.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"
need_corpus

/usr/bin/python3 -B "$tests/format/frame_files.py" "$build/tests/frame_tool" "$corpus/frames"
