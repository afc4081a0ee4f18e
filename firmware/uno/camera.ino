// A line camera on an Arduino Uno, for `afekit capture`. clocks.h has the wiring.
#include "clocks.h"
#include "src/camera.h"

// The Uno has no memory to spare, so only the lit pixels are kept and sent.
static uint16_t codes[CLOCKS_SAMPLES];
static uint8_t sums[2 * CLOCKS_LIT];

static const uint32_t TICKS_PER_US = CLOCKS_CLOCK_HZ / 1000000;

static afe_camera_board board;
static afe_camera camera;

static int receive(void *)
{
    return Serial.read();
}

static void send(void *, const uint8_t *bytes, size_t count)
{
    Serial.write(bytes, count);
}

static bool readLine(void *, bool)
{
    Serial.flush(); // interrupts are off while a line is read
    clocks_read_line(codes);
    return true;
}

static uint32_t setExposure(void *, uint32_t exposure_us)
{
    static_assert(CLOCKS_PERIOD_TICKS % TICKS_PER_US == 0, "a period must be whole microseconds");
    const uint32_t period_us = CLOCKS_PERIOD_TICKS / TICKS_PER_US;
    const uint32_t periods = exposure_us / period_us + (exposure_us % period_us * 2 >= period_us);

    return clocks_set_exposure(periods) * period_us;
}

void setup()
{
    board.receive = receive;
    board.send = send;
    board.read_line = readLine;
    board.set_exposure = setExposure;
    board.sensor = CLOCKS_SENSOR;
    board.chip = CLOCKS_CHIP;
    board.bits = CLOCKS_BITS;
    board.colours = 1;
    board.shortest_exposure_us = CLOCKS_SHORTEST_EXPOSURE * CLOCKS_PERIOD_TICKS / TICKS_PER_US;
    // A line is clocked out twice, and then summed.
    board.readout_us = 4 * CLOCKS_SAMPLES * CLOCKS_PERIOD_TICKS / TICKS_PER_US;
    board.line = codes + CLOCKS_FIRST_LIT;
    board.sample_count = board.lit_count = CLOCKS_LIT;
    board.sums = sums;
    board.sum_bytes = sizeof sums / CLOCKS_LIT;

    Serial.begin(115200);
    clocks_begin();
    afe_camera_init(&camera, &board, CLOCKS_EXPOSURE * CLOCKS_PERIOD_TICKS / TICKS_PER_US);
}

void loop()
{
    afe_camera_poll(&camera);
}
