#!/usr/bin/env bash
# The timers of afekit-avr. Expected values are from the formulas of the ATmega328P's datasheet.
# shellcheck source=avr_lib.sh
source "$(dirname "$0")/avr_lib.sh"

# wave PIN EXPECTED COMMANDS: the pin's last whole period and its high time in cycles; or, if it
# stands still for the last millisecond and more, its level.
wave() {
    monitor "24=FF 2A=FC $3 A." --pin DARK="$1" --trace trace.vcd >/dev/null
    equal "$(edges DARK | awk '
        { level = $2; last = $1 / 62500 }
        $2 == 0 { fall = last }
        $2 == 1 { period = last - rise; high = fall - rise; rise = last }
        END { print last < 80000 ? level : period "/" high }')" "$2"
}

compile "$tests/cosim/monitor.avr"

# Timer 0: TCCR0A is at 44, TCCR0B 45, OCR0A 47 and OCR0B 48.
wave PD6 512/256 "44=40 45=1"            # normal, toggling
wave PD6 2/1 "44=42 45=1"                # CTC with a top of 0
wave PD5 160/80 "44=12 47=9 48=3 45=2"   # CTC, channel B, a prescaler of 8
wave PD6 256/65 "44=83 47=40 45=1"       # fast
wave PD5 256/191 "44=33 48=40 45=1"      # fast, inverted
wave PD6 256/1 "44=83 45=1"              # a compare value of BOTTOM leaves a spike
wave PD6 1 "44=83 47=FF 45=1"            # and one of TOP none
wave PD5 8/3 "44=23 47=7 48=2 45=9"      # fast, up to OCR0A
wave PD6 16/8 "44=43 47=7 45=9"          # the same, toggling
wave PD6 0 "44=43 47=7 45=1"             # without WGM02 the pin does not toggle
wave PD5 0 "44=13 47=7 45=9"             # nor does channel B
wave PD6 510/128 "44=81 47=40 45=1"      # phase-correct
wave PD6 0 "44=81 45=1"
wave PD6 1 "44=81 47=FF 45=1"
wave PD6 0 "44=81 47=FF 45=1 1. 47=0"
wave PD5 20/14 "44=31 47=A 48=3 45=9"    # phase-correct, up to OCR0A, inverted
wave PD6 40/20 "44=41 47=A 45=9"
wave PD6 1 "44=C0 45=80"                 # a forced match sets the pin
wave PD6 0 "44=C0 45=80 44=0"            # and PORTD is as it was

# Timer 2 (B0, B1, B3, B4) has prescalers of its own.
wave PB3 256/128 "B0=42 B3=3 B1=3"
wave PD3 512/256 "B0=23 B3=3 B4=1 B1=D"
wave PB3 32640/8192 "B0=81 B3=40 B1=4"

# Timer 1: TCCR1A is at 80, TCCR1B 81, ICR1 86, OCR1A 88 and OCR1B 8A. The high byte goes first.
wave PB1 510/200 "80=81 88=64 81=1"
wave PB1 1022/600 "80=82 89=1 88=2C 81=1"
wave PB2 2046/600 "80=23 8B=1 8A=2C 81=1"
wave PB1 602/301 "80=40 89=1 88=2C 81=9"
wave PB1 256/45 "80=81 81=8 89=1 88=2C 81=9" # the bits above a fixed top are dropped
wave PB1 512/301 "80=82 89=1 88=2C 81=9"
wave PB1 1024/301 "80=83 89=1 88=2C 81=9"
wave PB1 16/6 "80=80 81=10 86=8 88=3 81=11"  # phase-and-frequency-correct
wave PB2 600/20 "80=21 81=10 89=1 88=2C 8B=0 8A=A 81=11"
wave PB1 32/16 "80=41 81=10 88=8 81=11"
wave PB1 16/10 "80=C2 81=10 86=8 88=3 81=11" # phase-correct
wave PB2 18/4 "80=23 81=10 88=9 8A=2 81=11"
wave PB1 20/10 "80=40 81=18 86=9 81=19"      # CTC, up to ICR1
wave PB2 16/4 "80=22 81=18 86=F 8A=3 81=19"  # fast
wave PB1 16/8 "80=43 81=18 88=7 81=19"
wave PB2 512/64 "80=23 81=18 88=7 8A=0 81=1B"

# A new compare value waits for the end of the period, so no pulse has any other width.
monitor "2A=40 44=83 47=F0 45=3 2. 47=10 2. 47=F0 2." --pin DARK=PD6 --trace trace.vcd >/dev/null
equal "$(edges DARK | awk '$2 { rise = $1 } !$2 && rise { print ($1 - rise) / 62500 / 64 }' | uniq | xargs)" "241 17 241"

# TSM holds the count. A written 1 clears one flag.
equal "$(monitor "43=81 45=2 1. 46? 35? 43=0 1. 45=0 35? 35=2 35?")" "0 0 7 5"
# T1 counts three rises, and ICP1 captures the count after two.
pulses=(--input PD5=high@2ms --input PD5=low@3ms --input PD5=high@4ms --input PD5=low@5ms --input PD5=high@7ms)
equal "$(monitor "81=47 9. 84# 86#" "${pulses[@]}" --input PB0=high@6ms)" "3 2"

# A Mega's timers have a channel C, and more ports than an Uno's.
mcu=atmega2560
compile "$tests/cosim/monitor.avr"
wave PL5 16/4 "10A=20 120=A 121=18 126=F 12C=3 121=19"

# Firmware can wait for its own clock, toggle one pin with SBI, and leave a timer to run.
mcu=atmega328p
compile - <<'END'
#include <avr/io.h>
int main(void)
{
    PORTB = 1, DDRB = 7, OCR1A = 99, TCCR1A = 1 << COM1A0, TCCR1B = 1 << WGM12 | 1;
    loop_until_bit_is_set(PINB, 1);
    PINB |= 4;
    for (;;) {}
}
END
exits 0 run --pin DARK=PB0 --pin WHITE=PB2 --time-limit 1ms --trace trace.vcd
grep -q "The time limit came" stderr
equal "$(edges DARK | cut -d' ' -f2 | xargs), $(edges WHITE | cut -d' ' -f2 | xargs)" "1, 0 1"

# From a match to a pin's edge in its interrupt: the instruction under way, 4 cycles to enter, 3 for
# the vector's JMP and 2 for SBI.
compile - <<'END'
#include <avr/interrupt.h>
ISR(TIMER1_COMPA_vect, ISR_NAKED) { PORTB |= 1; reti(); }
int main(void)
{
    DDRB = 3, OCR1A = 99, TIMSK1 = 1 << OCIE1A, TCCR1A = 3 << COM1A0, TCCR1B = 1;
    sei();
    for (;;) {}
}
END
exits 0 run --pin DARK=PB0 --pin WHITE=PB1 --time-limit 1ms --trace trace.vcd
latency=$((($(edges DARK | awk '$2 { print $1 }') - $(edges WHITE | awk '$2 { print $1 }')) / 62500))
((latency == 9 || latency == 10)) || fail "$latency cycles"
