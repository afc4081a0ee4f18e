#!/usr/bin/env bash
# usage: seeds.sh AFEKIT FOLDER
# Makes a folder of small, valid inputs for each target, and adds the cases that once failed.
set -euo pipefail

afekit=$(realpath "$1")
cases=$(realpath "$(dirname "$0")/cases")
mkdir -p "$2"
cd "$2"
mkdir -p vcd logic-csv sigrok saleae wave-table wave-raw picture npy fits text-and-binary emva words
mkdir -p text-frame camera-board camera-afekit camera-rossel camera-text
mkdir -p ila wave-ltspice fits-output npz gzip tiff-pages
cp -r "$cases"/. .

convert rose: -resize '12x9!' -depth 8 picture/a.png
for form in "b.png -interlace PNG -colors 5" "a.tif -compress lzw -orient left-bottom" \
    "b.tif -define tiff:tile-geometry=16x16 -interlace plane" "a.jpg -quality 30" "a.ppm -depth 10" \
    "a.pgm -compress none" "a.pbm -monochrome"; do
    read -r name options <<<"$form"
    # shellcheck disable=SC2086
    convert picture/a.png $options "picture/$name"
done
{
    printf '\xFF\xD8\xFF\xE1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0'
    tail -c +3 picture/a.jpg
} >picture/turned.jpg

for chip in ad9826 ht82v24 xrd9824 xrd9855 wm8199; do
    "$afekit" scan - -o /dev/null --chip $chip --no-calibrate --trace trace <<<'P2 1 1 9 5' >/dev/null 2>&1
    head -c 9000 trace >vcd/$chip
done
rm trace
cat >vcd/simulator <<'END'
$timescale 10 ns $end $scope module isl34341 $end $var wire 1 a SCL $end $var wire 1 b SDA $end
$var reg 8 c RGBA [7:0] $end $var real 64 d v $end $var wire 1 e PCLK_IN $end $upscope $end
$enddefinitions $end $dumpvars 1a 1b bxz1 c r1.5 d 0e $end #100 0b 1e #200 0a 0e b101 c #400 1a
END

for version in "Vivado v2023.2" QUARTUS_VCD_EXPORT Gowin; do
    printf '%s\f' "\$version $version \$end $(cat vcd/simulator) \$comment Sample -1 \$end #600
        \$comment Sample 1 \$end " >"ila/${version% *}"
done

printf 'Time [s],CS,SCK,MOSI\n0,1,0,0\n1e-6,0,0,1\n2e-6,0,1,1\n3e-6,1,0,0\n' >logic-csv/saleae
printf 'Time [s],SCLK\n2026-01-01T23:59:59.5+01:00,1\n2026-01-02T00:00:00.5+01:00,0\n' >logic-csv/dates
printf '; Samplerate: 1 MHz\n; Channels (2/8): SLOAD, SCLK\nlogic,logic\n1,0\n0,1\n' >logic-csv/sigrok
printf 'Sample in Buffer,TRIGGER,u/cs,d[7:0],w[71:0]\nRadix - UNSIGNED,UNSIGNED,HEX,SIGNED,HEX\n0,0,1,-3,1f\n1,0,0,7,X\n2,1,1,9,a0\n' >logic-csv/ila
printf 'Groups:\nd[1..0] =, d[1], d[0], bin\nData:\ntime unit: ns, a|cs, d[1..0],\n0, X, XX,\n10, 1, 0Z,\n20, 0, 10,\n' >logic-csv/signaltap
printf 'time\tV(out)\nStep Information: R=1K  (Step: 1/2)\n0\t1\n1e-6\t2\nStep Information: R=2K\n0\t3\n1e-6\t4\n' >wave-table/steps
printf '#,Time(ms),CH1(mV)\n0,0.1,5\n1,0.2,7\n2,0.3,4\nTotal,,16\n' >wave-table/index
printf 'Name: X\0\0\nW;D;S;P\n[nm];[counts];[counts];%%\n1,5;7;9;0,1\n2,5;6;4;0,2\n3,5;8;5;0,3\nEnd\n' >text-frame/spectrum
printf '10:50:0%d.1 -> Line 1: 01A 2F 3 4 5 6 7 8\n' 1 2 3 >text-frame/log
printf 't,pixels\n1,"[1, 2, 3, 4, 5, 6, 7, 8]"\n2,[8, 7, 6, 5, 4, 3, 2, 1]\n3,[1, 2]\n' >text-frame/lists
printf 'When,P0,P1,R,G,B\n01/02/2026 10:50,1,2,3,4,5\n\n01/02/2026 10:51,1,2,3,4,5\n' >text-frame/names
printf '"Time (us)";"SCLK"\r\n"0,5";1\r\n"1,5";0\r\n' | iconv -t UTF-16 >logic-csv/spreadsheet
printf '[device 1]\ncapturefile=logic-1\nunitsize=1\nsamplerate=1 MHz\nprobe1=SLOAD\nprobe2=SCLK\n\f102020201' >sigrok/unpacked
sigrok-cli -I csv -i logic-csv/sigrok -o sigrok/packed.sr

printf 'n 8 4 4\nv 4.0\nb 1000.0 25,5\ni a.png\ni b.png\nd 1000\ni c.png\ni d\\e.png\n' >emva/descriptor
printf ' ad9826\n 0=0xD8\n mux=0b11000000\nsgain=2.5\nsred_offset=-20mV\nm500\n' >words/adi
printf ' xrd9855\nsblack=32\npvdd=4.9V\ndload=8,clock=11,data=10\n' >words/exar

printf '3,4,\r\nready\r\n' >camera-text/sketch
printf '1,2,3,4,5,6,7,%d,\r\n' 1 2 3 4 >>camera-text/sketch
head -c 7388 /dev/zero >camera-rossel/line

/usr/bin/python3 -B "$cases/../seeds.py"
"$afekit" doctor picture/a.png -o fits/colour.fits >/dev/null || [[ $? == 1 ]]
"$afekit" doctor npy/words.npy -o fits/grey.fits >/dev/null || [[ $? == 1 ]]
gzip -n <fits/grey.fits >gzip/fits
gzip -n <text-and-binary/matrix >gzip/text
convert picture/a.png -define quantum:format=floating-point -depth 32 -compress zip -endian lsb \
    tiff-pages/float.tif
convert picture/a.png picture/a.png picture/a.pgm -endian lsb tiff-pages/a.tif
