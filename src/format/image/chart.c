/* The built-in test chart. Each horizontal band makes some kinds of fault visible. */
#include "format/image/decoder.h"

#include <math.h>

enum { WIDTH = 768, HEIGHT = 512, MARGIN = 16, INNER_WIDTH = WIDTH - 2 * MARGIN };

#define PI 3.14159265358979323846

/* `across` and `down` run from 0 to 1 over the band. The result is sRGB, from 0 to 1. */
typedef double band_fn(double across, double down, unsigned channel);

/* Shows swapped colours, and a colour cast. Each bar has a bit for each channel that is lit. */
static double colour_bars(double across, double down, unsigned channel)
{
    static const unsigned bars[] = {7, 3, 6, 2, 5, 1, 4, 0};
    const bool lit = (bars[(int)(across * 8)] >> channel & 1U) != 0;

    if (down < 0.5)
        return lit ? 1 : 0;
    return lit ? 0.75 : 0.35;
}

/* Shows missing codes and stuck bits. */
static double hues(double across, double down, unsigned channel)
{
    const double hue = 0.5 + 0.5 * cos(2 * PI * (across - channel / 3.0));
    return down < 0.5 ? 1 - (1 - hue) * 2 * down : hue * 2 * (1 - down);
}

/* Shows clipped black and clipped white. */
static double greys(double across, double down, unsigned channel)
{
    (void)channel;
    return down < 0.5 ? floor(across * 16) / 15 : across;
}

/* Shows slow settling, and pixels out of order. The period shortens to two pixels. */
static double sweep(double across, double down, unsigned channel)
{
    (void)channel;
    const double wave = cos(PI * INNER_WIDTH * across * across * across / 3);
    return down < 0.5 ? 0.5 + 0.45 * wave : (double)(wave > 0);
}

/* Shows streaks, fall-off and noise. */
static double flat(double across, double down, unsigned channel)
{
    (void)across;
    (void)channel;
    return down < 0.5 ? 0.8 : 0.3;
}

static band_fn *const bands[] = {colour_bars, hues, greys, sweep, flat};

static double chart_at(size_t x, size_t y, unsigned channel)
{
    const size_t pitch = (HEIGHT - MARGIN) / (sizeof bands / sizeof bands[0]);
    const size_t band = y / pitch;

    if (x < MARGIN || x >= WIDTH - MARGIN || y % pitch < MARGIN ||
        band >= sizeof bands / sizeof bands[0])
        return 0.92;
    return bands[band]((double)(x - MARGIN) / INNER_WIDTH,
                       (double)(y % pitch - MARGIN) / (double)(pitch - MARGIN), channel);
}

static bool open_chart(void *state, FILE *file, afe_sample_layout *layout, afe_error *error)
{
    (void)state;
    (void)file;
    (void)error;
    *layout = (afe_sample_layout){.width = WIDTH,
                                  .height = HEIGHT,
                                  .colour = AFE_RGB,
                                  .per_pixel = 3,
                                  .max_value = UINT8_MAX};
    return true;
}

static bool read_chart(void *state, size_t y, uint16_t *samples, afe_error *error)
{
    (void)state;
    (void)error;
    for (size_t x = 0; x < WIDTH; x++) {
        for (unsigned channel = 0; channel < 3; channel++)
            *samples++ = (uint16_t)lround(UINT8_MAX * chart_at(x, y, channel));
    }
    return true;
}

const afe_decoder afe_chart_decoder = {1, open_chart, read_chart, NULL, NULL};
