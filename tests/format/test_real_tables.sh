#!/usr/bin/env bash
# The text files of real spectrometers, analysers and oscilloscopes, against NumPy and awk.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"
need_corpus

/usr/bin/python3 -B "$tests/format/text_frames.py" "$build/tests/frame_tool" "$corpus/frames"

equal "$(cd "$corpus/analysers" && echo *.csv)" "digilent_spi.csv picoscope_de.csv signaltap.csv"

# edges FILE FIRST_COLUMN: the changes between known values in each column, as a JSON array.
edges() {
    awk -F ', *' -v first="$2" '/^[-0-9]/ {
        for (i = first; i <= NF && $i ~ /[^ \r]/; i++) {
            if ($i ~ /X/) continue
            count[i] += (i in last) && last[i] != $i ""
            last[i] = $i ""
        } } END { for (i = first; i in count; i++) print count[i] }' "$1" | jq -sc .
}
exits 0 afekit check "$corpus/analysers/signaltap.csv" --list --json
holds "[.channels[].edges] == $(edges "$corpus/analysers/signaltap.csv" 2)"
holds '(.channels | length) == 39 and (.read_as | contains("counts samples"))'
exits 0 afekit check "$corpus/analysers/digilent_spi.csv" --list --json
holds "[.channels[].edges] == $(edges "$corpus/analysers/digilent_spi.csv" 3)"
holds '[.channels[].name] == ["MISO", "Break"]'

# Every oscilloscope's file: the number of samples of its first channel, and their range.
for file in "$corpus"/scope/*.csv "$corpus/analysers/picoscope_de.csv"; do
    options=() column=2 marks=(";" ";")
    [[ $file == *values_only* ]] && options=(--sample-rate 1GHz) column=1
    [[ $file == *_de.csv ]] && marks=(";," ",.")
    read -r count lowest highest < <(tr "${marks[@]}" <"$file" | awk -F, -v c=$column '
        /^[-+]?[0-9]/ && $c ~ /[0-9]/ { v = $c + 0; if (!n++ || v < low) low = v; if (n == 1 || v > high) high = v }
        END { printf "%d %.9g %.9g\n", n, low, high }')
    exits 0 afekit digitize "$file" --list --json "${options[@]}"
    holds ".waveform | .points == $count and (.lowest_v | near($lowest; 1e-6)) and (.highest_v | near($highest; 1e-6))"
done
holds '.waveform | (.start_ns | near(-5008; 0.01)) and (.sample_period_ns | near(2504; 0.01))'
