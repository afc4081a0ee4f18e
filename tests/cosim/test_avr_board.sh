#!/usr/bin/env bash
# What afekit-avr puts around the processor: its ADC, inputs, converters, delays and line checks.
# shellcheck source=avr_lib.sh
source "$(dirname "$0")/avr_lib.sh"

compile "$tests/cosim/monitor.avr"

# ADC is at 78, ADCSRA 7A, ADCSRB 7B and ADMUX 7C. A code is 1024 times the input over the reference.
convert="7A=C4 1. 78#"
equal "$(monitor "7C=41 $convert 7C=C1 $convert 7C=01 $convert 7C=61 $convert 7C=4E $convert 9. 7C=41 $convert" \
    --input ADC1=1V --input ADC1=5V@12ms --aref 3.3V)" "204 930 310 13056 225 1023"
# OCF0A, TOV0, OCF1B and TOV1 each start one conversion, and another only once they are cleared.
for source in 3 4 5 6; do
    equal "$(monitor "7B=$source 7A=A4 1. 7A? 45=1 80=1 81=1 1. 7A? 7A=B4 1. 7A? 35=7 36=7 1. 7A?")" "164 180 164 180"
done

# PIND is at 29, and PORTD 2B. A switch wins over the pull-up.
equal "$(monitor "2B=4 29? 5. 29? 5. 29?" --input PD2=low --input PD2=open@3ms --input PD3=high@8ms)" "0 4 12"

# Pins that become outputs, and only then take their idle levels.
for parts in "--chip ad9826 --pin SLOAD=PB0 --pin SCLK=PB1 --pin SDATA=PB2" \
    "--chip ht82v24 --pin SLOAD=PB0 --pin SCLK=PB1 --pin SDATA=PB2" \
    "--chip xrd9855 --pin LOAD=PB0 --pin SCLK=PB1 --pin SDI=PB2" \
    "--chip xrd9824 --pin ADCCLK=PB0 --pin SYNCH=PB1" \
    "--sensor tcd1304 --pin ICG=PB0 --pin SH=PB1 --pin PHIM=PB3" \
    "--sensor ilx511 --pin ROG=PB0 --pin CLK=PB3" \
    "--sensor c12880ma --pin ST=PB0 --pin CLK=PB3" \
    "--sensor tcd2905d --pin RS=PB0 --pin CP=PB3 --pin SH=PB1"; do
    for order in "25=1 25=9" "25=8 25=9" "25=9"; do
        # shellcheck disable=SC2086 # the options are meant to be split
        monitor "24=F $order" $parts >/dev/null
        equal "$parts: $(findings)" "$parts: "
    done
done

monitor "24=1 25=1 25=0" --pin DARK=PB0 --pin WHITE=PB0 --delay WHITE=35ns --trace trace.vcd >/dev/null
equal "$(paste <(edges DARK) <(edges WHITE) | awk '{ print $3 - $1, $4 }' | xargs)" "35000 0 35000 1 35000 0"

refused "high, low or open" run --input PD2=3V
refused "such as ADC1" run --input PZ2=low
refused "0 to 5 V" run --input ADC1=6V
refused "sensor is on that channel" run --sensor tsl1401 --adc 1 --input ADC1=1V
refused "no --pin wires" run --delay DARK=1ns
refused "0 to 10 us" run --pin DARK=PB0 --delay DARK=-1ns
refused "needs --chip adc" run --chip ad9826 --lead-bits 3
refused "1 to 5 V" run --aref 0

# A pipe that stays open and silent does not hold the run up.
mkfifo silent
exits 0 run --time-limit 5ms <>silent

# Pixel n, counted from 1, is at 0.1 V + n * 10 mV.
{ echo "P2 128 1 255"; seq 128; } >ramp.pgm
ramp=(--sensor tsl1401 --picture ramp.pgm --linear --ideal --param falloff=0 --param white=2.55 --param latitude=1
    --pin CLK=PB1 --pin SI=PB0)

# reads_ramp CODES_PER_VOLT OPTION...
reads_ramp() {
    exits 0 run "${ramp[@]}" "${@:2}"
    equal "$(wc -l <stdout) $(findings)" "128 "
    awk -v scale="$1" '($1 - (0.1 + NR / 100) * scale) ^ 2 > 1.1 { print NR, $1; exit 1 }' stdout
}

compile "$tests/cosim/converters.avr" -DPARALLEL
bus=(--pin TRIG=PB2 --pin BUSY=PB4)
for bit in 0 1 2 3 4 5; do bus+=(--pin "D$bit=PC$bit"); done
reads_ramp 128 --chip adc --param bits=8 --param reference=2V "${bus[@]}" --pin D6=PD6 --pin D7=PD7
exits 0 run "${ramp[@]}" --chip adc "${bus[@]}" --delay CLK=500ns
equal "$(findings)" "warning settling"

compile "$tests/cosim/converters.avr" -DSERIAL
reads_ramp 2048 --chip adc --param reference=2V --lead-bits 3 --pin 'TRIG=!PB2' --pin CS=PB2 --pin SCK=PB5 --pin SDO=PB4

# The timer raises CLK as it triggers the ADC, which holds 2 of its clocks and 3 cycles later. That
# is 35 cycles, or 2187.5 ns. A delay of 2087.5 ns leaves 100 ns of the 120 that the sensor needs.
compile "$tests/cosim/converters.avr" -DTRIGGERED
reads_ramp 204.8 --adc 0
exits 0 run "${ramp[@]}" --adc 0 --delay CLK=2087.5ns --delay SI=2087.5ns
grep -q "^warning settling: .*(100 ns, limit 120)" stderr || fail "$(cat stderr)"
exits 0 run "${ramp[@]}" --adc 0 --aref 1V
equal "$(findings)" "warning input-range"

# A conversion that samples during the reset pulse, and a line of a quarter of the clocks.
compile "$tests/cosim/monitor.avr"
exits 1 run --sensor ccd-mono --adc 0 --invert --pin RS=PB0 <<<"24=1 25=1 $convert "
equal "$(findings)" "error reset-sample"
compile - <<'END'
#include <avr/io.h>
#include <util/delay.h>
int main(void)
{
    PORTB = 5, DDRB = 7;
    for (int line = 0; line < 2; line++) {
        PORTB = 1, _delay_us(0.3), PORTB = 3, _delay_us(2), PORTB = 1, _delay_us(2), PORTB = 5;
        for (int edge = 0; edge < 2 * 3694; edge++)
            PINB = 1;
    }
}
END
exits 0 run --sensor tcd1304 --pin PHIM=PB0 --pin SH=PB1 --pin ICG=PB2
grep -q "^warning line-length: .*(924 pixels, limit 3694)" stderr || fail "$(cat stderr)"
