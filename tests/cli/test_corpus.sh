#!/usr/bin/env bash
# Photographs, and files from other programs.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"
need_corpus

for photo in "$corpus"/photos/*.png; do
    exits 0 afekit scan "$photo" -o out.png
    psnr_at_least 38 "$photo" out.png
    exits 0 afekit scan "$photo" -o ideal.png --ideal
    psnr_at_least 50 "$photo" ideal.png
done

for chip in $(afekit chips --json | jq -r '.chips[].name | select(. != "isl34341")'); do
    exits 0 afekit scan "$corpus/photos/camera.png" -o out.png --chip "$chip"
    psnr_at_least 30 "$corpus/photos/camera.png" out.png
done

for file in "$corpus"/{png/*.png,tiff/*,pnm/*,jpeg/*}; do
    if [[ $file == *monkey12.jpg ]]; then
        refused "12-bit JPEG" afekit scan "$file" -o out.ppm
        continue
    fi
    exits 0 afekit scan "$file" -o out.ppm --ideal --depth 16
    if [[ $file == *minisblack-2c-8b-alpha.tiff ]]; then
        # ImageMagick 6 reads a plane of alpha as green, so libtiff interleaves it first.
        tiffcp -c none "$file" planes.tif
        tiffcp -p contig planes.tif interleaved.tif
        file=interleaved.tif
    fi
    # afekit takes every picture as sRGB, whatever gamma it declares.
    [[ $file == *cmyk* ]] && space=(-colorspace sRGB) || space=(-set colorspace sRGB)
    convert -quiet "${file}[0]" -auto-orient "${space[@]}" -background white -alpha remove -alpha off -depth 16 expected.ppm
    mv out.ppm "${file##*/}.ppm"
    psnr_at_least 65 expected.ppm "${file##*/}.ppm"
    rm "${file##*/}.ppm"
done
