#!/usr/bin/env bash
# Past each limit in docs/limits.md, the refusal comes before the work and the memory are spent.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

mkdir inputs work
(cd inputs && /usr/bin/python3 -B "$tests/cli/oversized.py")
truncate --size 513M inputs/large.{raw,npy,fits}
truncate --size 1025M inputs/long.fits
cd work

# The caps only tell a refusal from an attempt. AddressSanitizer needs its address space uncapped.
capped() (
    ulimit -t 60
    [[ $(ldd "$program"; nm "$program") == *asan* ]] || ulimit -v 900000
    afekit "$@"
)

while IFS='|' read -r file words text; do
    read -ra command <<<"$words"
    refused "$text" capped "${command[@]}" "../inputs/$file"
done <<'END'
wide.png|scan -o out.png|262145 x 1 pixels is over the limit of 262144 x 16777216
tall.png|scan -o out.png|1 x 16777217 pixels is over the limit
wide.pgm|scan -o out.png|262145 x 1 pixels is over the limit
interlaced.png|scan -o out.png|an interlaced PNG must fit in 1 GiB
progressive.jpg|scan -o out.png|a progressive JPEG must fit in 1 GiB
tiled.tif|scan -o out.png|tiles or strips must fit in 1 GiB
turned.tif|scan -o out.png|stored turned must fit in 1 GiB
deep.tif|scan -o out.png|17 samples a pixel
large.pgm|doctor|over the limit of 268435456
large.npy|doctor|over the limit of 268435456
large.fits|doctor|over the limit of 268435456
large.raw|doctor --width 4096|over the limit of 268435456
long.fits|doctor|1 GiB at most
line.csv|doctor|more than a megabyte
word.vcd|check --list|more than a megabyte
channels.vcd|check --list|over 2000000 channels
names.vcd|check --list|256 MiB of names
channels.sr|check --list|64 channels at most
packed.sr|check --list|unpacks to over 256 GiB
columns.csv|check --list|over 256 columns
series.txt|measure|over 2048 series
END

# Just inside them.
{ echo "P5 262144 1 255" && head -c 262144 /dev/zero; } >widest.pgm
exits 0 capped scan widest.pgm -o out.pgm --ideal --threads 1 --json
holds '.width == 262144'
cut -d, -f 2- ../inputs/columns.csv >columns.csv
exits 0 capped check columns.csv --list --json
holds '.channels | length == 256'
