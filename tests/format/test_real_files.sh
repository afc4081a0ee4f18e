#!/usr/bin/env bash
# The binary files of real cameras, analysers and simulators, against outside tools.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"
need_corpus

/usr/bin/python3 -B "$tests/format/frame_files.py" "$build/tests/frame_tool" "$corpus/frames"
/usr/bin/python3 -B "$tests/format/raw_files.py" "$build/tests/wave_tool" "$corpus/analysers"

# The archive's VCD is read, so its CSV is a second opinion on each channel's changes.
exits 0 afekit check "$corpus/analysers/vivado.ila" --list --json
edges=$(unzip -p "$corpus/analysers/vivado.ila" waveform.csv | awk -F, '
    NR > 2 { for (i = 4; i <= NF; i++) { count[i] += NR > 3 && $i "" != last[i]; last[i] = $i "" } }
    END { for (i = 4; i <= NF; i++) printf "%s%d", (i > 4 ? "," : ""), count[i] }')
holds "[.channels[:10][].edges] == [$edges]"
exits 0 afekit check "$corpus/analysers/vivado.ila" --list --sample-rate 100MHz
grep -q "163.8[0-9]* us" stdout

for command in check "digitize --list" doctor "measure --ramp"; do
    # shellcheck disable=SC2086
    for pair in "analysers/ghdl.ghw VCD" "analysers/lecroy.trc LeCroy" "analysers/rigol.wfm Rigol" \
        "saleae/logic2_small_spi.sal Export"; do
        refused "${pair#* }" afekit $command "$corpus/${pair% *}"
    done
done
