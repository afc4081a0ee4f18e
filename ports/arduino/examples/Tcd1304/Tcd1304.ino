// Reads a TCD1304 with an Uno's own ADC, which is quick enough for every 16th pixel.
//
//   11  PHIM (timer 2)     2  SH     3  ICG     A0  the output
#ifndef SH_PULSE_US
#define SH_PULSE_US 2
#endif

#include <util/delay.h>

enum { SH = _BV(PD2), ICG = _BV(PD3) };
enum { FIRST_ACTIVE = 32, STRIDE = 16, SAMPLES = 3648 / STRIDE, CYCLES_PER_PIXEL = 4 * 16 };

uint16_t line[SAMPLES];

void startReadout()
{
    PORTD &= ~ICG;
    _delay_us(0.3);
    PORTD |= SH;
    _delay_us(SH_PULSE_US);
    PORTD &= ~SH;
    _delay_us(2);

    // ICG must rise while the master clock is high.
    loop_until_bit_is_clear(PINB, PB3);
    loop_until_bit_is_set(PINB, PB3);
    PORTD |= ICG;
}

void readLine()
{
    noInterrupts();
    startReadout();
    uint16_t due = TCNT1 + FIRST_ACTIVE * CYCLES_PER_PIXEL + CYCLES_PER_PIXEL / 4;
    for (uint8_t i = 0; i < SAMPLES; i++, due += STRIDE * CYCLES_PER_PIXEL) {
        while (static_cast<int16_t>(TCNT1 - due) < 0)
            ;
        ADCSRA |= _BV(ADSC);
        loop_until_bit_is_clear(ADCSRA, ADSC);
        line[i] = ADC;
    }
    interrupts();
}

void setup()
{
    Serial.begin(115200);
    PORTD |= ICG;
    DDRD |= SH | ICG;
    pinMode(11, OUTPUT);

    // Timer 2 toggles PHIM every 8 cycles, for 1 MHz. Timer 1 counts cycles.
    TCCR2B = 0;
    TCCR2A = _BV(COM2A0) | _BV(WGM21);
    TCCR2B = _BV(CS20);
    OCR2A = 7;
    TCCR1A = 0;
    TCCR1B = _BV(CS10);
    ADMUX = _BV(REFS0);
    ADCSRA = _BV(ADEN) | _BV(ADPS2) | _BV(ADPS0);
    delay(1);

    readLine();
    for (uint8_t i = 0; i < SAMPLES; i++)
        Serial.println(line[i]);
}

void loop()
{
}
