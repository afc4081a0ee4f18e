#!/usr/bin/env bash
# Files of several frames, compressed files, and FITS files that are written again.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

/usr/bin/python3 -B "$tests/format/frame_files.py" "$build/tests/frame_tool"

afekit doctor a.fits.gz -o all.fits --json >stdout || true
holds "[.frames[].name] | length == 3 and .[0] == \"a.fits.gz, extension 1 'AMP1'\""
test -s all.fits
afekit doctor a.tif --image 3 -o page.pgm --json >stdout || true
holds '[.frames[] | .width, .height] == [5, 20]'
afekit doctor a.fits.gz -o first.png >stdout || true
grep -q "only the first frame. Pick another with --image" stdout
equal "$(identify -format %w first.png)" 40
afekit doctor a.tif -o all.tif >stdout || true
equal "$(identify -format '%w ' all.tif)" "12 12 5 "
refused "--image is past its last frame, number 3" afekit doctor a.tif --image 4

numpy '
import gzip, struct
np.savez("words", note="lamp")
np.savez("big", np.zeros(99))
data = bytearray(open("big.npz", "rb").read())
struct.pack_into("<I", data, data.index(b"PK\1\2") + 24, 2**31)
open("big.npz", "wb").write(data)
open("big.gz", "wb").write(gzip.compress(bytes(2**21), 0)[:-4] + struct.pack("<I", 2**30 + 1))'
head -c 900 a.fits.gz >cut.gz
head -c 900 a.npz >cut.npz
gunzip <a.fits.gz >whole.fits
head -c -4000 whole.fits >cut.fits
refused "it has no frame; skipped array 'note'" afekit doctor words.npz
for file in big.npz big.gz; do refused "unpacks to over 1 GiB" afekit doctor $file; done
for file in cut.gz cut.npz cut.fits; do refused "cut short" afekit doctor $file; done
