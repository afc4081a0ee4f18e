/* afekit's drivers, and their bus on Arduino pins. C++, because Arduino's SPI library is. */
#ifndef AFEKIT_PORT_H
#define AFEKIT_PORT_H

#include <Arduino.h>
#include <SPI.h>
#include <afekit/ad9826.h>
#include <afekit/adc.h>
#include <afekit/calibrate.h>
#include <afekit/ht82v24.h>
#include <afekit/shading.h>
#include <afekit/unpack.h>
#include <afekit/wm8199.h>
#include <afekit/xrd9824.h>
#include <afekit/xrd9855.h>

/*
 * The level is set before pinMode(), so that an AVR's pin does not glitch, and again after it,
 * since other cores reset the level.
 */
inline void afekitStartOutput(uint8_t pin, bool high)
{
    digitalWrite(pin, high ? HIGH : LOW);
    pinMode(pin, OUTPUT);
    digitalWrite(pin, high ? HIGH : LOW);
}

/* Bit-banged, on any pins. `enable` is the SYNCH of an XRD9824 or XRD98L23. */
class AfekitPins
{
  public:
    AfekitPins(uint8_t load, uint8_t clock, uint8_t data, uint8_t enable = 0)
        : pins{load, clock, data, enable}, isOutput{}, callbacks{this,    setLine, getData,
                                                                 delayNs, nullptr, {}}
    {
    }

    const afe_bus *begin()
    {
        /* The sketch may have used the pins for something else meanwhile. */
        for (bool &output : isOutput)
            output = false;
        return &callbacks;
    }

  private:
    static int setLine(void *context, afe_line line, afe_level level)
    {
        AfekitPins *port = static_cast<AfekitPins *>(context);
        const uint8_t pin = port->pins[line];

        /* On the RP2040 and UNO R4, pinMode() takes an output low, so it is kept for a change. */
        if (level == AFE_RELEASED)
            pinMode(pin, INPUT);
        else if (port->isOutput[line])
            digitalWrite(pin, level == AFE_HIGH ? HIGH : LOW);
        else
            afekitStartOutput(pin, level == AFE_HIGH);
        port->isOutput[line] = level != AFE_RELEASED;
        return 0;
    }

    static int getData(void *context, bool *high)
    {
        *high = digitalRead(static_cast<AfekitPins *>(context)->pins[AFE_LINE_DATA]) == HIGH;
        return 0;
    }

    static void delayNs(void *, uint16_t duration_ns)
    {
        delayMicroseconds(duration_ns / 1000U + 1);
    }

    uint8_t pins[4];
    bool isOutput[4];
    afe_bus callbacks;
};

/*
 * Hardware SPI. To read back, wire MOSI through 1 kOhm and MISO directly. Not for the XRD9824
 * family.
 */
class AfekitSpi
{
  public:
    explicit AfekitSpi(uint8_t load)
        : load(load), callbacks{this, nullptr, nullptr, nullptr, transfer, {}}
    {
    }

    const afe_bus *begin()
    {
        afekitStartOutput(load, true);
        SPI.begin();
        return &callbacks;
    }

  private:
    static int transfer(void *context, uint16_t frame, uint16_t *reply)
    {
        const uint8_t load = static_cast<AfekitSpi *>(context)->load;

        SPI.beginTransaction(SPISettings(4000000, MSBFIRST, SPI_MODE0));
        digitalWrite(load, LOW);
        const uint16_t received = SPI.transfer16(frame);
        digitalWrite(load, HIGH);
        SPI.endTransaction();
        if (reply)
            *reply = received;
        return 0;
    }

    uint8_t load;
    afe_bus callbacks;
};

#endif
