#!/usr/bin/env bash
# afekit doctor: every form of file, as other tools write them; repairs; advice; refusals.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert -seed 1 -size 240x160 plasma:grey50-grey50 -blur 0x1 -normalize +level 15%,90% -depth 8 scene.png
afekit scan scene.png --chip ad9826 --sensor ccd-mono --raw -o sound.pgm >/dev/null
afekit scan scene.png --chip ad9826 --sensor ccd-mono --raw --fault byte-swap -o bad.pgm >/dev/null

exits 0 afekit doctor sound.pgm --json
holds '.frames[0] | .width == 240 and .height == 160 and .bits == 16 and .alignment == "right"'
holds 'all(.findings[]; .severity != "error")'

convert bad.pgm bad.png
convert bad.pgm -compress lzw bad.tif
convert bad.pgm -compress none plain.pgm
convert bad.pgm -endian lsb gray:little.raw
convert bad.pgm -endian msb gray:big.dat
afekit scan scene.png --chip ad9826 --sensor ccd-mono --raw --fault byte-swap -o bad.fits >/dev/null
numpy '
a = np.fromfile("little.raw", "<u2").reshape(160, 240)
np.save("u2.npy", a)
np.save("f8.npy", np.asfortranarray(a.astype(">f8")))
np.save("pages.npy", np.stack([a, a.byteswap()]).astype("i4"))
np.savetxt("matrix.csv", a, "%d", ",", header="a comment")
np.savetxt("stream.txt", a.ravel(), "%d")
np.savetxt("columns.csv", np.c_[a.ravel() // 3, a.ravel(), a.ravel() // 5], "%d", ",")
open("headed.raw", "wb").write(b"HEADER\n" + a.tobytes())
with open("blocks.txt", "w") as f:
    for y, line in enumerate(a):
        np.savetxt(f, np.c_[np.arange(240) * 0.5, line], "%g", "\t", header=f"line {y}")
for y in range(3):
    np.savetxt(f"line{y}.txt", a[y].byteswap(), "%d")
np.save("nan.npy", np.array([1, np.nan]))
np.save("complex.npy", np.array([1j]))
np.savez("zipped", a)'

for words in bad.png bad.tif plain.pgm bad.fits u2.npy f8.npy zipped.npz matrix.csv stream.txt blocks.txt \
    little.raw "big.dat --big-endian --width 240" "headed.raw --skip 7 --bits 16" \
    "columns.csv --column 2"; do
    # shellcheck disable=SC2086
    exits 1 afekit doctor $words -o mended.pgm --json
    holds '.findings[0].rule == "byte-swap" and .frames[0].width == 240'
    cmp mended.pgm sound.pgm || fail "$words is not mended"
done
exits 1 afekit doctor - --json <u2.npy
exits 0 afekit doctor big.dat --width 240 # the wrong order twice over

afekit doctor bad.png -o mended.npy >/dev/null || true
afekit doctor bad.png -o mended.csv >/dev/null || true
numpy '
sound = np.load("u2.npy").byteswap()
assert (np.load("mended.npy") == sound).all()
assert (np.loadtxt("mended.csv", delimiter=",") == sound).all()'

exits 1 afekit doctor pages.npy sound.pgm bad.png --json
holds '[.frames[] | .repaired == ["byte-swap"]] == [true, false, false, true]'
holds '.findings[0] | .count == 2 and (.message | contains("pages.npy, frame 1"))'
exits 0 afekit doctor line?.txt --json
holds '.frames | length == 1 and .[0].height == 3'

convert sound.pgm -endian lsb gray:sound.raw
exits 1 afekit doctor sound.raw --width 243 -o cut.pgm --json
holds '.findings[0] | .rule == "line-length" and .measured == 240'
equal "$(compare -metric AE cut.pgm 'sound.pgm[240x159+0+0]' null: 2>&1)" 0

exits 0 afekit scan scene.png --chip ad9826 --raw -o colour.ppm
convert colour.ppm -endian lsb rgb:colour.raw
exits 0 afekit doctor colour.raw --channels 3 --width 240 -o again.ppm
cmp again.ppm colour.ppm

# Easy to mistake: an 8-bit stream, left-aligned codes with stripes, a flat's bright edge.
convert scene.png gray:bytes.raw
exits 0 afekit doctor bytes.raw --json
holds '.frames[0] | .width == 240 and .bits == 8'
numpy '
a = np.load("u2.npy").byteswap() & 0xFFF0
a[:, 1::2] += 3276
np.save("stripes.npy", a)
flat = np.random.default_rng(0).normal(4090, 30, (100, 200))
flat[:, :4] += 30
np.save("flat.npy", np.minimum(flat, 4095).astype("u2"))'
exits 1 afekit doctor stripes.npy --json
holds '[.findings[].rule] | index("odd-even") and (index("nibble-slip") | not)'
exits 1 afekit doctor flat.npy --json
holds '[.findings[].rule] == ["clipped-white"] and .frames[0].polarity == "unknown"'

# The words that it proposes do cure the fault. usage: cured RULE CHIP SCAN_OPTION...
cured() {
    local rule=$1 chip=$2 before=() after=()
    shift 2
    for _ in 1 2 3; do
        afekit scan scene.png --chip "$chip" --raw -o raw.pnm "$@" "${after[@]}" --json >scan.json || true
        mapfile -t before < <(jq -r '.registers[] | "--reg=\(.address)=\(.value)"' scan.json)
        afekit doctor raw.pnm --chip "$chip" "${before[@]}" --json >stdout || true
        jq -e "any(.findings[]; .rule == \"$rule\")" stdout >/dev/null || break
        mapfile -t -O "${#after[@]}" after < <(jq -r '.frames[0].registers[] | "--reg=\(.address)=\(.value)"' stdout)
    done
    ((${#after[@]} > 0)) || fail "$chip needed no cure for $rule"
    holds "all(.findings[]; .rule != \"$rule\")"
}
cured clipped-black ht82v24 --fault clipped-black
cured clipped-black xrd9824 --fault clipped-black=0.08
cured clipped-black xrd9855 --fault clipped-black=0.06
cured clipped-white ad9826 --fault clipped-white=2
cured odd-even ad9826 --sensor ccd-odd-even --fault odd-even

# Faults come out alike from both engines.
for fault in lag odd-even periodic-noise bad-first-line clipped-white stuck-bit=2 line-length=-3; do
    for engine in line pins; do
        afekit scan scene.png --sensor cis --raw --fault $fault --engine $engine -o $engine.ppm >/dev/null
    done
    cmp line.ppm pins.ppm
done

exits 1 afekit doctor "$tests/../examples/capture.csv" -o same.npy
grep -q "afekit check" stdout
grep -q 'undoes *nothing' stdout

exits 0 afekit scan --raw -o chart.png
exits 0 afekit doctor chart.png

printf '1\n2\n3x\n' >typo.txt
printf '1,2\n3,4\n5\n' >short.csv
printf '998;1,003\n1,010;997\n' >grouped.csv
printf 'n/a,5,9\n4,5,6\n' >first.csv
head -c 5000 bad.fits >cut.fits
head -c 5000 u2.npy >cut.npy
refused "line 3" afekit doctor typo.txt
refused "it has 1 numbers, where the first row has 2" afekit doctor short.csv
refused "thousands" afekit doctor grouped.csv
refused "line 1: 'n/a' is not a number" afekit doctor first.csv
refused "cut short" afekit doctor cut.fits
refused "cut short" afekit doctor cut.npy
refused "value number 2 is blank" afekit doctor nan.npy
refused "its type" afekit doctor complex.npy
refused "do not fill a line" afekit doctor bad.png --width 99999
refused "--channels is 1 or 3" afekit doctor little.raw --channels 2
refused "--bits" afekit doctor little.raw --bits 17
refused "is the input" afekit doctor bad.png -o bad.png
refused "several" afekit doctor bad.png sound.pgm -o out.png --report out.html
refused "--chip" afekit doctor bad.png --reg 0=1
refused "missing.png" afekit doctor bad.png missing.png
refused "did you mean 'byte-swap'" afekit scan -o out.png --fault byteswap
refused "two bytes" afekit scan -o out.png --chip xrd98l23 --fault byte-swap
refused "data lines 0 to 7" afekit scan -o out.png --fault stuck-bit=9
