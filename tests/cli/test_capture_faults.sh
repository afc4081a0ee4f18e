#!/usr/bin/env bash
# `capture` when things go wrong: each whole line is kept, and each message has its cure.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=camera_lib.sh
source "$tests/cli/camera_lib.sh"

convert rose: -resize '40x12!' -depth 8 rose.png
camera=(rose.png --sensor tcd1304 --chip adc --param buffer=0 --ideal)
emulate "${camera[@]}"
afekit capture port --lines 12 --lit-only -o sound.npy >/dev/null

# has_rows FILE ROWS: the file is valid, and has these rows of the picture, by a Python expression.
has_rows() {
    [[ $1 != *.png && $1 != *.tif ]] || convert -regard-warnings "$1" -depth 16 -endian LSB gray:read.raw
    numpy "
from astropy.io import fits
readers = {'npy': np.load, 'csv': lambda name: np.loadtxt(name, delimiter=',', ndmin=2), 'fits': fits.getdata}
rows = readers.get('${1##*.}', lambda name: np.fromfile('read.raw', '<u2').reshape(-1, 3648))('$1')
assert np.array_equal(rows, np.load('sound.npy')[np.array($2) % 12]), rows.shape"
}

# A damaged line is left out and counted. Text has no checksum, and a lost line leaves no trace in it.
for case in afekit:drop-byte afekit:add-byte afekit:flip-bit afekit:lost-line rossel:drop-byte rossel:add-byte rossel:lost-line; do
    emulate "${camera[@]}" --protocol "${case%:*}" --fault "${case#*:}=4"
    exits 0 afekit capture port --protocol "${case%:*}" --lines 7 --lit-only -o lines.npy --json
    holds '.lines == 7 and .lost_lines == 2 and [.findings[] | .rule, .count] == ["lost-lines", 2]'
    has_rows lines.npy '[0, 1, 2, 4, 5, 6, 8]'
done

for protocol in afekit rossel text; do
    emulate "${camera[@]}" --protocol $protocol --fault unplug=5
    exits 1 afekit capture port --protocol $protocol --lines 9 --lit-only -o lines.fits --json
    holds '.lines == 5 and .findings[0].rule == "connection-lost" and (.findings[0].message | test("cable"))'
    has_rows lines.fits 'range(5)'
done

# A limit on a file's size stands for a full disk.
emulate "${camera[@]}"
for format in fits png tif npy csv; do
    exits 1 bash -c "ulimit -f 60; exec $program capture port --lines 100 --lit-only -o full.$format --json"
    holds '.lines >= 3 and .lines <= 8 and .findings[0].rule == "write-failed"'
    has_rows full.$format "range($(jq .lines stdout))"
done

# Ctrl-C is the usual end of a capture without a count, and cuts one with a count short.
interrupt() {
    set -m
    "$program" capture port --lit-only --json "$@" >stdout &
    set +m
    until [[ $(cat .afekit-*/draft 2>/dev/null | head -c 30000 | wc -c) == 30000 ]]; do sleep 0.01; done
    kill -INT $!
    status=0
    wait $! || status=$?
}
interrupt --lines 0 -o endless.png
equal $status 0
has_rows endless.png "range($(jq .lines stdout))"
interrupt --lines 1000000 -o short.tif
equal $status 130
has_rows short.tif "range($(jq .lines stdout))"

# A reader that has had enough is no fault. Nor is an unusual baud rate, or a port that comes late.
afekit capture port --lines 0 --baud 250000 -o - 2>stderr | head -n 1 >/dev/null
(sleep 0.2 && ln -s port late) &
exits 0 afekit capture late

# Nothing is written if no line has come.
refused "port: it is in use; close the other program" flock port "$program" capture port -o no.png
refused "is there already" afekit emulate --port rose.png
refused "there is no such port" afekit capture absent --timeout 0.1s -o no.png
refused "it is not a serial port" afekit capture rose.png
refused "it is not a serial port" afekit capture /dev/null
refused "--baud takes" afekit capture port --baud 0
refused "are for the other protocols" afekit capture port --bits 8
refused "cannot write lines as 'jpg'" afekit capture port -o no.jpg
refused "did you mean 'rossel'" afekit capture port --protocol rosel
refused "--exposure takes 1 us to" afekit capture port --exposure -1s
refused "--white needs --dark" afekit capture port --white sound.npy
refused "name the camera's port" afekit capture
chmod 0 "$(readlink port)"
as_user=()
[[ $(id -u) != 0 ]] || as_user=(setpriv --bounding-set '-dac_override,-dac_read_search')
refused "no permission to use it; join its group" "${as_user[@]}" "$program" capture port

for protocol in afekit rossel text; do
    emulate --protocol $protocol --fault silent
    refused "the board is silent" afekit capture port --protocol $protocol --timeout 0.3s -o no.png
    emulate --protocol $protocol --fault wrong-baud
    refused "has a --baud of 115200" afekit capture port --protocol $protocol --timeout 1.5s -o no.png
done
emulate --protocol text
refused "the board sends text; give --protocol text" afekit capture port --timeout 1.5s
refused "have 288 numbers, and not the --width of 99" afekit capture port --protocol text --width 99 --timeout 1.5s
refused "no lines of equally many" afekit capture port --protocol text --bits 8 --timeout 1.5s
refused "sets its own --exposure" afekit capture port --protocol text --exposure 1ms
stop_serving

refused "is an area sensor" afekit emulate --port port --chip xrd9855
refused "has lines of 3694 samples" afekit emulate --port port --protocol rossel --sensor ilx511
refused "did you mean 'drop-byte'" afekit emulate --port port --fault drop-bite
refused "say where the port should appear" afekit emulate
