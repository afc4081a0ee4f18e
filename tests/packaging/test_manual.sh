#!/usr/bin/env bash
# usage: test_manual.sh AFEKIT [PAGE]...
# The commands in docs/, as pages.py describes, with afekit installed and with the files that they
# name. install.md and performance.md build afekit, so test_readme.sh runs those pages.
pages=()
for page in "${@:2}"; do pages+=("$(realpath "$page")"); done
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

sources=$(dirname "$tests")
((${#pages[@]})) ||
    mapfile -t pages < <(find "$sources/docs" -name '*.md' ! -name install.md ! -name performance.md | sort)

cmake --install "$build" --prefix "$PWD/installed" >/dev/null
PKG_CONFIG_PATH=$(dirname "$(find "$PWD/installed" -name afekit.pc)")
export PYTHONPATH=$PWD/installed/lib/python3/dist-packages PYTHONDONTWRITEBYTECODE=1
export PKG_CONFIG_PATH LD_LIBRARY_PATH=${PKG_CONFIG_PATH%/*} PATH=$PWD/installed/bin:$PATH

# The folder of inputs also stands for /path/to/afekit.
mkdir inputs
cd inputs
ln -s "$build" build
cp -r "$sources/examples" .
/usr/bin/python3 -B "$tests/packaging/manual_inputs.py"

convert rose: photo.png
convert rose: photo.jpg
convert -size 2x32 gradient: -rotate 90 +repage line.png
convert rose: -colorspace Gray -crop 32x1+20+20 +repage line.pgm
afekit scan photo.png --raw -o frame.png >/dev/null
afekit scan photo.png --raw --fault byte-swap -o in.fits >/dev/null

# trace FILE OPTION...: a sound board, as a simulator or, for .sr, an analyser would record it.
trace() {
    afekit scan line.png -o ../out.png --no-calibrate --trace ../trace.vcd "${@:2}" &>/dev/null
    if [[ $1 == *.sr ]]; then sigrok-cli -I vcd -i ../trace.vcd -o "$1"; else mv ../trace.vcd "$1"; fi
}
trace trace.vcd --chip ad9826
trace capture.sr --chip ad9826
trace bench.vcd --chip xrd9824 --sensor cis
trace scanner.sr --chip wm8199
trace ccd.sr --sensor tcd1304 --chip adc --param pixel_rate=500kHz
trace spi.sr --chip ad9826

# Captures without the serial port, with a clock inverted, and from an FPGA's own analyser.
trace whole.vcd --chip wm8199 --reg 1=0x07 --reg 2=0x60 --sensor ccd-mono
sigrok-cli -I vcd -i whole.vcd -C "MCLK,VSMP$(printf ',OP%d' {0..6}),OP7/SDO" -o pixels.sr
awk '$5 == "ADCCLK" { code = $4 } /^[01]/ && substr($0, 2) == code { $0 = (1 - substr($0, 1, 1)) code } 1' \
    trace.vcd >faulty.vcd
sed '1s/afekit/Vivado v2023.1/' trace.vcd >../waveform.vcd
(cd .. && /usr/bin/python3 -m zipfile -c inputs/spi.ila waveform.vcd)

firmware() {
    avr-gcc -mmcu=atmega328p -Os -DF_CPU=16000000 "$3" -x c "$tests/cosim/$2" -o "$1"
}
firmware tsl1401.elf cmos_reader.avr -DTSL1401
firmware c12880ma.elf cmos_reader.avr -DC12880MA
firmware spi_adc.elf converters.avr -DSERIAL

/usr/bin/python3 -B "$tests/packaging/pages.py" "${pages[@]}" >/dev/null
