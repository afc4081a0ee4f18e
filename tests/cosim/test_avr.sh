#!/usr/bin/env bash
# Sketches from the library's zip, built with Debian's Arduino core, on a simulated ATmega328P.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

unzip -q "$build/afekit-arduino.zip" -d libraries

# compile SKETCH [FLAG]: to firmware.elf. Debian's avr-gcc lacks a macro that the core uses.
compile() {
    mkdir -p output
    arduino-builder -compile -quiet -hardware /usr/share/arduino/hardware -hardware /usr/share/arduino-builder \
        -tools /usr/bin -libraries libraries -fqbn arduino:avr:uno -build-path "$PWD/output" \
        -prefs="compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__ ${2-}" "$1" >/dev/null
    mv output/*.elf firmware.elf
}

run() {
    "$build/afekit-avr" firmware.elf "$@"
}

# matches_scene SCALE OFFSET TOLERANCE: each line printed is the picture's pixel, in that scale.
matches_scene() {
    convert scene.png -compress none pgm:- | tail -n +4 | xargs -n 1 >scene.txt
    equal "$(wc -l <stdout)" "$(wc -l <scene.txt)"
    tr -d '\r' <stdout | paste - scene.txt | awk -v scale="$1" -v offset="$2" -v most="$3" \
        '($1 - offset - scale * $2) ^ 2 > most ^ 2 { print "pixel", NR - 1, "reads", $1, "for", $2; exit 1 }'
}

convert rose: -colorspace Gray -crop 32x1+20+20 +repage -auto-level -depth 8 -strip scene.png
board=(--chip ad9826 --sensor ccd-mono --picture scene.png --linear --time-limit 0.4)
for wire in SLOAD=PB2 SCLK=PB5 SDATA=PB3 SDATA=PB4 CDSCLK1=PC0 CDSCLK2=PC1 'PHI=!PC1' ADCCLK=PC2 RS=PC2 SH=PC3 \
    DARK=PC4 WHITE=PC5 D0=PD2 D1=PD3 D2=PD4 D3=PD5 D4=PD6 D5=PD7 D6=PB0 D7=PB1 OEB=low; do
    board+=(--pin "$wire")
done
for flag in -DBIT_BANGED ""; do
    compile libraries/afekit/examples/Calibrate/Calibrate.ino $flag
    exits 0 run "${board[@]}" --seed 3 --trace trace.vcd
    matches_scene 257 0 1300 # 2 %: shot noise is 0.6 % rms at white
    grep -q "No findings" stderr
done
equal "$(sigrok-cli -I vcd:compress=10000 -i trace.vcd -P spi:clk=SCLK:mosi=SDATA:cs=SLOAD:wordsize=16 -A spi=mosi-data | sed -n 2p)" "spi-1: 10C0"
exits 0 afekit check trace.vcd --json
holds '.findings == [] and (.reads | length) == 8 and (.margins[] | select(.rule == "fSCLK") | .margin_ns) == 150'

# 2.5 V in the dark and 1.25 V less for white, on an ADC of 1023 steps in 5 V.
convert rose: -colorspace Gray -crop 57x1+5+20 +repage -auto-level -scale '228x1!' -depth 8 -strip scene.png
board=(--sensor tcd1304 --adc 0 --picture scene.png --linear --ideal --param falloff=0 --pin PHIM=PB3 --pin SH=PD2 --pin ICG=PD3 --time-limit 0.2)
compile libraries/afekit/examples/Tcd1304/Tcd1304.ino
exits 0 run "${board[@]}"
matches_scene -1.003 511 2
compile libraries/afekit/examples/Tcd1304/Tcd1304.ino -DSH_PULSE_US=0.5
exits 1 run "${board[@]}"
grep -q "^error t3: the SH pulse is too short (625 ns, limit 1000)" stderr || fail "$(cat stderr)"

mkdir Twi
cat >Twi/Twi.ino <<'END'
#include <Wire.h>
void setup()
{
    Serial.begin(115200);
    Wire.begin();
    for (uint8_t address = 0x30; address <= 0x31; address++) {
        Wire.beginTransmission(address);
        Wire.write(1);
        Wire.write(0xA5);
        Serial.println(Wire.endTransmission());
    }
    Wire.beginTransmission(0x31);
    Wire.write(1);
    Wire.endTransmission(false);
    Wire.requestFrom(0x31, 2);
    Serial.println(Wire.read(), HEX);
    Serial.println(Wire.read(), HEX);
    Serial.flush();
    exit(0);
}
void loop() {}
END
compile Twi/Twi.ino
exits 0 run --chip isl34341 --pin SCL=PC5 --pin SDA=PC4 --pin I2CA0=high --trace trace.vcd
equal "$(tr -d '\r' <stdout | xargs)" "2 0 A5 0"
grep -q "The firmware stopped" stderr
equal "$(sigrok-cli -I vcd:compress=100000 -i trace.vcd -P i2c:scl=SCL:sda=SDA -A i2c=data-read:data-write | awk '{ print $NF }' | xargs)" "01 A5 01 A5 00"

refused "port pin" run --chip ad9826 --pin SCLK=PZ1
refused "SCLK" run --chip ad9826 --pin SCKL=PB5
refused "need a --sensor" run --adc 0
refused "no ELF file for an AVR" "$build/afekit-avr" "$program"
