// Calibrates an AD9826 on a small CCD, and prints one corrected line. For an Uno.
//
//   2..9  D0..D7       10  SLOAD     A0  CDSCLK1                        A3  SH
//                      11  SDATA     A1  CDSCLK2, and inverted to PHI   A4  turns the lamp off
//                      13  SCLK      A2  ADCCLK and RS                  A5  shows the white strip
//
// Pin 12 goes to SDATA directly, and pin 11 through 1 kOhm.
#include <AfekitPort.h>

enum { CDSCLK1 = A0, CDSCLK2, ADCCLK, SH, DARK, WHITE };
enum { FIRST_ACTIVE = 26, PIXELS = 32 };

#ifdef BIT_BANGED
AfekitPins port(10, 13, 11);
#else
AfekitSpi port(10);
#endif

afe_device afe;
uint16_t line[PIXELS], dark[PIXELS], gain[PIXELS];

uint8_t readBus()
{
    return (PIND >> 2) | (PINB << 6);
}

// Reads one line. The caller sets the lamp and the white strip first.
afe_status readLine(uint16_t *codes)
{
    afe_format format;
    afe_unpacker unpacker;
    const afe_status status = afe_get_format(&afe, &format);
    if (status != AFE_OK)
        return status;

    // Skip the pixels before the active ones by counting them as pipeline delay.
    format.latency += FIRST_ACTIVE + 1;
    afe_unpack_begin(&unpacker, &format, codes, PIXELS);
    digitalWrite(SH, HIGH);
    digitalWrite(SH, LOW);
    for (bool done = false; !done;) {
        digitalWrite(ADCCLK, HIGH);
        afe_unpack_word(&unpacker, readBus());
        digitalWrite(ADCCLK, LOW);
        done = afe_unpack_word(&unpacker, readBus());
        digitalWrite(CDSCLK1, HIGH);
        digitalWrite(CDSCLK1, LOW);
        digitalWrite(CDSCLK2, HIGH);
        digitalWrite(CDSCLK2, LOW);
    }
    return AFE_OK;
}

afe_status acquire(void *, afe_light light, uint16_t *codes)
{
    digitalWrite(DARK, light == AFE_DARK);
    digitalWrite(WHITE, light == AFE_WHITE);
    return readLine(codes);
}

afe_status scan()
{
    static const afe_setting mode[] = {{AFE_OPTION_CHANNELS, AFE_USE_GREEN}, {AFE_OPTION_RANGE_MV, 2000}};
    afe_line_source source = {};
    afe_shading shading = {};
    afe_calibration calibration;

    source.acquire = acquire;
    source.line = line;
    source.sample_count = PIXELS;
    source.channels = AFE_USE_GREEN;
    shading.dark = dark;
    shading.gain = gain;

    afe_status status = afe_init(&afe, &afe_ad9826, port.begin());
    if (status == AFE_OK)
        status = afe_configure(&afe, mode, 2);
    if (status == AFE_OK)
        status = afe_verify(&afe);
    if (status == AFE_OK)
        status = afe_calibrate(&afe, &source, nullptr, &calibration);
    if (status == AFE_OK)
        status = afe_shading_measure(&shading, &afe, &source, 8);

    digitalWrite(DARK, LOW);
    digitalWrite(WHITE, LOW);
    if (status == AFE_OK)
        status = readLine(line);
    if (status == AFE_OK)
        afe_shading_apply(&shading, line, line);
    return status;
}

void setup()
{
    Serial.begin(115200);
    for (uint8_t pin = CDSCLK1; pin <= WHITE; pin++)
        pinMode(pin, OUTPUT);

    const afe_status status = scan();
    if (status != AFE_OK) {
        Serial.print(F("failed; see afekit/status.h for status "));
        Serial.println(status);
    }
    for (uint8_t i = 0; status == AFE_OK && i < PIXELS; i++)
        Serial.println(line[i]);
}

void loop()
{
}
