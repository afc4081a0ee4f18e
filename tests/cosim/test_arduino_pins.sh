#!/usr/bin/env bash
# AfekitPins on a stand-in for the RP2040's and UNO R4's cores, whose pinMode() takes a pin low.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

unzip -q "$build/afekit-arduino.zip"
cat >Arduino.h <<'END'
#include <stdint.h>
enum { LOW, HIGH };
enum { INPUT, OUTPUT };
void pinMode(uint8_t pin, int mode);
void digitalWrite(uint8_t pin, int level);
inline int digitalRead(uint8_t) { return LOW; }
inline void delayMicroseconds(unsigned) {}
END
cat >SPI.h <<'END'
enum { MSBFIRST, SPI_MODE0 };
struct SPISettings { SPISettings(long, int, int); };
extern struct SPIClass {
    void begin(), beginTransaction(SPISettings), endTransaction();
    uint16_t transfer16(uint16_t);
} SPI;
END
cat >sketch.cpp <<'END'
#include <AfekitPort.h>
#include <stdio.h>

enum { LOAD = 10, DATA = 11, CLOCK = 13 };
static int levels[14], modes[14];

/* Prints each frame as a chip sees it: at every rise of the clock, the data, or z if it floats. */
void digitalWrite(uint8_t pin, int level)
{
    if (pin == CLOCK && level > levels[pin])
        putchar(modes[DATA] == OUTPUT ? '0' + levels[DATA] : 'z');
    if (pin == LOAD && level > levels[pin])
        putchar('\n');
    levels[pin] = level;
}

void pinMode(uint8_t pin, int mode)
{
    modes[pin] = mode;
    levels[pin] = LOW;
}

int main()
{
    AfekitPins port(LOAD, CLOCK, DATA);
    afe_device afe;
    uint16_t word;

    afe_init(&afe, &afe_ad9826, port.begin());
    afe_write_register(&afe, 2, 0x15);
    afe_read_register(&afe, 2, &word);
    afe_write_register(&afe, 3, 0x2A);
}
END
cc -c -Iafekit/src afekit/src/{ad9826,adi,device,serial,options,steps}.c
c++ -std=c++11 -Wall -Wextra -Werror -I. -Iafekit/src sketch.cpp ./*.o -o sketch
# The AD9826's frame: a read bit, three of address, three unused, and nine of data. A read lets go
# of the line after the address.
equal "$(./sketch | tail -n 3 | xargs)" "0010000000010101 1010zzzzzzzzzzzz 0011000000101010"
