#!/usr/bin/env bash
# A program on pyserial gets the same lines from `emulate` as `capture` does.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=camera_lib.sh
source "$tests/cli/camera_lib.sh"

for protocol in afekit rossel text; do
    emulate --protocol $protocol --param pixel_rate=1MHz --sensor tcd1304 --chip ad9826 --ideal --json
    /usr/bin/python3 -B "$tests/cli/serial_host.py" $protocol port >theirs.csv
    bits=16
    [[ $protocol != afekit ]] || bits=
    afekit capture port --protocol $protocol ${bits:+--bits "$bits"} --lines 3 -o - 2>/dev/null | cmp - theirs.csv
done
stop_serving
jq -e '.lines >= 6 and .sensor == "tcd1304"' server.out >/dev/null

# A sketch's output at its worst: cut, with a banner, a message, other separators and broken lines.
row() {
    printf "%s$1" "$2" 2 3 4 5 6 7 8 9 1023
    printf '\r\n'
}
{
    printf '7,8,9\r\nTSL1401 v1.2 at 115200\r\n\r\n'
    printf '3,4,5,6,7,8,9,1023,\r\n'
    row , 10 && row ' ' 11 && printf 'exposure 10\n' && row '\t' 12 && row ', ' 13
    printf '14,2,3,4,5,7,8,9,1023\n' && row , 70000 && row , 1.5 && row , 15
} >sketch.txt
serve /usr/bin/python3 -B "$tests/cli/serial_bridge.py" port sh -c 'cat sketch.txt; sleep 60'
exits 0 afekit capture port --protocol text --lines 5 -o lines.csv --json
holds '.pixels == 10 and .lost_lines == 3'
equal "$(cut -d, -f1,10 lines.csv | xargs)" "10,1023 11,1023 12,1023 13,1023 15,1023"
