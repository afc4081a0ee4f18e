#!/usr/bin/env bash
# ImageMagick writes what afekit reads, and reads what afekit writes.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"

convert rose: -resize '53x37!' -depth 8 in.png

reads() {
    local name=$1
    shift
    convert in.png "$@" "$name"
    convert "$name" -auto-orient -colorspace sRGB -background white -alpha remove -alpha off -depth 16 expected.ppm
    exits 0 afekit scan "$name" -o out.ppm --ideal --depth 16
    psnr_at_least 65 expected.ppm out.ppm
}
fade=(-alpha set -channel A -fx 'i/w' +channel)

reads a.png -interlace PNG
reads b.png -depth 16 -gamma 0.9 -define png:bit-depth=16
reads c.png -colors 13 -define png:color-type=3
reads d.png "${fade[@]}"
reads e.png -monochrome
reads a.tif -compress lzw
reads b.tif -depth 16 -gamma 0.9 -define tiff:endian=msb -compress zip
reads c.tif -define tiff:tile-geometry=16x16
reads d.tif -interlace plane -define tiff:rows-per-strip=5
reads e.tif -colors 13 -type Palette
reads f.tif -monochrome -compress group4
reads g.tif "${fade[@]}"
reads h.tif -colorspace CMYK
reads i.tif -colorspace Gray -depth 12
reads a.jpg
reads b.jpg -interlace JPEG -colorspace Gray
reads c.jpg -colorspace CMYK
reads a.ppm -compress none
reads b.ppm -depth 10
reads a.pgm -depth 16
reads a.pbm
reads b.pbm -compress none

# exif NUMBER: a block with that orientation. The even ones have the low byte first.
exif() {
    if (($1 % 2)); then
        printf 'MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0%b\0\0\0\0\0\0' "\\x0$1"
    else
        printf 'II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0%b\0\0\0\0\0\0\0' "\\x0$1"
    fi
}
number=0
for orientation in top-left top-right bottom-right bottom-left left-top right-top right-bottom left-bottom; do
    reads turned.tif -orient $orientation
    exif $((++number)) >block
    numpy "import zlib
png, chunk = open('in.png', 'rb').read(), b'eXIf' + open('block', 'rb').read()
open('turned.png', 'wb').write(png[:33] + bytes([0, 0, 0, 26]) + chunk + zlib.crc32(chunk).to_bytes(4, 'big') + png[33:])"
    exits 0 afekit scan turned.png -o out.ppm --ideal --depth 16
    psnr_at_least 65 expected.ppm out.ppm

    { printf '\xFF\xD8\xFF\xE1\0\x22Exif\0\0'; cat block; tail -c +3 a.jpg; } >turned.jpg
    convert turned.jpg -auto-orient -depth 16 expected.ppm
    exits 0 afekit scan turned.jpg -o out.ppm --ideal --depth 16
    psnr_at_least 65 expected.ppm out.ppm
done
equal "$(identify -format %wx%h out.ppm)" 37x53
exits 0 afekit doctor turned.tif --json
holds '.frames[0].width == 53' # a raw frame keeps its order of reading

for depth in 8 16; do
    for sensor in ccd-rgb ccd-mono; do
        afekit scan in.png -o reference.pnm --depth $depth --sensor $sensor >/dev/null
        for name in out.png out.TIF; do
            exits 0 afekit scan in.png -o $name --depth $depth --sensor $sensor
            equal "$(psnr reference.pnm $name) $(identify -format %z $name)" "100 $depth"
        done
        exits 0 afekit scan in.png -o 'out[1].fits' --depth $depth --sensor $sensor
        if [[ $sensor == ccd-mono ]]; then
            convert - -depth $depth planes.pnm <'out[1].fits'
        else
            # ImageMagick 6 reads no cube, so it gets the data: planes, bottom up, 16 bits signed.
            head -c 2880 'out[1].fits' | grep -qE 'NAXIS3  = +3 '
            head -c $((2880 + 53 * 37 * 3 * depth / 8)) 'out[1].fits' | tail -c +2881 >data
            convert -size 53x37 -depth $depth -endian MSB -interlace plane rgb:data -flip \
                -evaluate Xor $((depth == 16 ? 32768 : 0)) planes.pnm
        fi
        equal "$(psnr reference.pnm planes.pnm)" 100
    done
done

afekit scan in.png -o grey.pgm >/dev/null
afekit scan in.png -o colour.ppm --sensor ccd-mono >/dev/null
afekit scan in.png -o picture.dat --format png >/dev/null
equal "$(head -c 2 grey.pgm) $(head -c 2 colour.ppm) $(identify -format %m picture.dat)" "P5 P6 PNG"

for size in 1x1 1x5 2x1 17x1; do
    convert -size $size xc:tan small.png
    for sensor in ccd-rgb ccd-odd-even cis; do
        exits 0 afekit scan small.png -o out.png --sensor $sensor
        equal "$(identify -format %wx%h out.png)" $size
    done
done
