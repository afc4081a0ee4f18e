#!/usr/bin/env bash
# A full disk, a closed pipe and Ctrl-C, for each command that writes: every file stays as it was.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -depth 8 in.png
afekit scan in.png -o frame.png --raw --no-calibrate --trace trace.vcd >/dev/null 2>&1
numpy "pixel = [5.5, 5.4, 5, 5, 5, 5, 4.6, 4.2, 4.2, 4.2, 4.2, 4.6] * 300
np.savetxt('wave.csv', np.c_[np.arange(3600) * 1e-8, pixel], delimiter=',')
np.savetxt('sine.txt', np.round(127.5 + 127 * np.sin(np.arange(40000) * 0.1234)), fmt='%d')"
for name in out.png out.csv out.html out.vcd; do echo precious >$name; done

# A limit on file size stands in for a full disk.
with_little_room() (ulimit -f 1 && afekit "$@")
to_a_full_disk() { afekit "$@" >/dev/full; }
to_a_closed_pipe() (
    exec > >(:)
    wait $!
    afekit "$@"
)

while read -ra command; do
    refused "cannot write" with_little_room "${command[@]}"
    refused "No space left" to_a_full_disk "${command[@]}"
    refused "Broken pipe" to_a_closed_pipe "${command[@]}"
done <<'END'
scan in.png -o out.png --trace out.vcd --no-calibrate --engine pins
check trace.vcd -o out.png
check trace.vcd -o out.csv --report out.html
digitize wave.csv --chip ad9826 -o out.csv
digitize wave.csv --chip ad9826 --report out.html
doctor frame.png -o out.png
doctor frame.png --report out.html
measure --sine sine.txt -o out.csv
measure --sine sine.txt --report out.html
link --report out.html
link --trace out.vcd
END

# The summary comes before the files take their places. Here it waits on a pipe that is full, so
# that the signal always finds a draft.
mkfifo pipe
exec 3<>pipe
dd if=/dev/zero of=pipe oflag=nonblock bs=1 2>/dev/null || true
set -m # or a job in the background would ignore Ctrl-C
before=$(contents)
while read -ra command; do
    "$program" "${command[@]}" >pipe &
    job=$!
    until compgen -G '.afekit-*/draft' >/dev/null; do
        kill -0 $job
        sleep 0.01
    done
    while kill -INT $job 2>/dev/null; do sleep 0.05; done &
    exits 130 wait $job
    wait
    equal "$(contents)" "$before"
done <<'END'
scan in.png -o out.png
check trace.vcd -o out.csv --report out.html
digitize wave.csv --chip ad9826 -o out.csv
doctor frame.png -o out.png
measure --sine sine.txt --report out.html
link --report out.html
END
