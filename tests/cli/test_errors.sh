#!/usr/bin/env bash
# Whatever goes wrong: one line, status 2, and every file as it was.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -resize '200x150!' -depth 8 in.png
echo precious >out.png
echo precious >out.vcd
mkdir folder

refused "missing.png: No such file" afekit scan missing.png -o out.png
refused "odd?name" afekit scan $'odd\nname' -o out.png
refused "Is a directory" afekit scan folder -o out.png
refused "the file is empty" afekit scan /dev/null -o out.png
refused "not a PNG, TIFF, JPEG or PNM" afekit scan out.vcd -o out.png
convert in.png in.gif
refused "this is GIF" afekit scan in.gif -o out.png
convert in.png -define quantum:format=floating-point -depth 32 -compress zip float.tif
refused "unsigned integers" afekit scan float.tif -o out.png

for format in png tif jpg ppm; do
    convert in.png whole.$format
    size=$(wc -c <whole.$format)
    for kept in 12 $((size / 2)) $((size * 9 / 10)); do
        head -c $kept whole.$format >cut.$format
        refused "cut short" afekit scan cut.$format -o out.png --trace out.vcd --no-calibrate
    done
done

printf 'P5 0 4 255\n' >bad.pgm
refused "no pixels" afekit scan bad.pgm -o out.png
printf 'P5 4000000000 4000000000 255\n' >bad.pgm
refused "over the limit" afekit scan bad.pgm -o out.png
printf 'P2 2 1 9\n3 10\n' >bad.pgm
refused "row 1 has a value over" afekit scan bad.pgm -o out.png
printf 'P2 2 1 9\n3 1.5\n' >bad.pgm
refused "byte 13" afekit scan bad.pgm -o out.png

refused "cannot write nowhere/out.png: No such file" afekit scan in.png -o nowhere/out.png
refused "cannot write nowhere/t.vcd" afekit scan in.png -o out.png --trace nowhere/t.vcd
refused "Is a directory" afekit scan in.png -o folder --format png
refused "No space left" afekit scan in.png -o /dev/full
refused "cannot write 'jpg'" afekit scan in.png -o out.jpg
refused "no extension" afekit scan in.png -o out
ln -s in.png link.png
refused "is the input" afekit scan in.png -o link.png
refused "cannot both" afekit scan in.png -o new.png --trace ./new.png
refused "only one" afekit scan in.png -o - --json

to_a_full_disk() {
    afekit "$@" >/dev/full
}
refused "cannot write standard output" to_a_full_disk scan in.png -o out.png --json

# A limit on file size stands in for a full disk.
with_little_room() {
    (ulimit -f 20 && afekit "$@")
}
for name in out.png out.tif out.ppm out.fits; do
    refused "cannot write $name: File too large" with_little_room scan in.png -o $name
done

refused "did you mean 'scan'" afekit scna
refused "did you mean 'ad9826'" afekit scan -o out.png --chip ad9862
refused "did you mean 'no-calibrate'" afekit scan -o out.png --nocalibrate
refused "--seed needs a value" afekit scan -o out.png --seed
refused "not a whole number" afekit scan -o out.png --seed -1
refused "where the picture goes" afekit scan in.png
refused "goes after -o" afekit scan in.png out.png
refused "choose from 2V, 3V" afekit scan -o out.png --set range=4V
refused "did you mean 'coupling'" afekit scan -o out.png --param couplng=1nF
refused "not a value in F" afekit scan -o out.png --param coupling=1MHz
refused "whole number from 1 to 15" afekit scan -o out.png --param latency=0
refused "no reference level" afekit scan -o out.png --sensor cis --set sampling=cds
refused "CDS only" afekit scan -o out.png --chip xrd9855 --sensor tcd1304
refused "no such mode" afekit scan -o out.png --chip xrd9824 --sensor tcd1708d
refused "no mode with these" afekit scan -o out.png --set output=wm4x4 --set channels=3
refused "give it with --param" afekit scan -o out.png --set white=1V
refused "give it with --set" afekit scan -o out.png --param gain=2
refused "5 mHz is under" afekit scan -o out.png --param pixel_rate=5mhz
refused "has 3 outputs" afekit scan -o out.png --sensor ccd-rgb --set channels=2
refused "no defined mode" afekit scan -o out.png --reg 0=0x18 --reg 1=0x80

# Ended by a signal, once its draft is there.
convert -size 4000x4000 xc:grey -depth 8 page.png
before=$(contents)
"$program" scan page.png -o out.png --engine pins &
for _ in $(seq 1000); do
    compgen -G '.afekit-*/draft' >/dev/null && break
    sleep 0.01
done
kill -TERM $!
exits 143 wait $!
equal "$(contents)" "$before"

# A link stays a link, and a file keeps its mode.
chmod 640 out.png
ln -s out.png alias.png
exits 0 afekit scan in.png -o alias.png
equal "$(readlink alias.png) $(stat -c %a out.png) $(identify -format %m out.png)" "out.png 640 PNG"
