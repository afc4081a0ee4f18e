#!/usr/bin/env bash
# Frames in text, as loggers, spectrometers and spreadsheets write them.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

/usr/bin/python3 -B "$tests/format/text_frames.py" "$build/tests/frame_tool"

# The options that the line about the reading names do pick the other reading.
numpy '
a = np.random.default_rng(1).integers(300, 900, (200, 10))
np.savetxt("tall.csv", a, "%d", ",")
np.save("tall.npy", a)
open("wrapped.txt", "w").writelines(" ".join(map(str, a.ravel()[i:i + 16])) + "\n" for i in range(0, 1000, 16))
np.savetxt("sine.csv", np.c_[np.arange(4096), np.round(2048 + 2000 * np.sin(np.arange(4096) * 0.1))],
           "%d", ",", header="n,code", comments="")'
size() {
    afekit doctor "$@" --json >stdout || true
    jq -c '.frames[0] | [.width, .height]' stdout
}
equal "$(size tall.csv)" "[200,10]"
equal "$(size tall.csv --width 10)" "[10,200]"
equal "$(size tall.csv --column 4)" "[200,1]"
equal "$(size wrapped.txt --width 252)" "[252,4]"
refused "no number in column 11" afekit doctor tall.csv --column 11
exits 0 afekit measure --sine sine.csv --json
holds '.read_as == "text, one line, from code; left out: n (index)"'
