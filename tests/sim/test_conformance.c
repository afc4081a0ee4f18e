/*
 * Every chip in every mode, edge by edge at top speed: the driver sets each gain and each offset,
 * a known voltage is applied, and the code must be the datasheet's within 1 LSB.
 */
#include "driver/driver.h"
#include "support/imagers.h"

#include <stdio.h>

typedef struct datasheet {
    const char *chips; /* every name that starts so */
    unsigned gain_codes;
    unsigned offset_codes;
    double (*gain)(unsigned code);
    double (*offset_v)(unsigned code, const char *mode);
    double (*range_v)(const char *mode);
    double offset_sign; /* 0 where a loop takes the offset out again */
} datasheet;

static double ad9826_gain(unsigned code)
{
    return 6 / (1 + 5.0 * (63 - code) / 63);
}

static double ht82v24_gain(unsigned code)
{
    return 6 / (1 + 4.85 * (63 - code) / 63);
}

static double xrd9824_gain(unsigned code)
{
    return 1 + 9.0 * code / 63;
}

static double xrd9855_gain(unsigned code)
{
    return pow(10, (6 + 32.0 * code / 256) / 20);
}

static double adi_offset_v(unsigned code, const char *mode)
{
    (void)mode;
    return (code - 255.0) * 0.3 / 255;
}

static double xrd9824_offset_v(unsigned code, const char *mode)
{
    if (strstr(mode, "xrd98l23"))
        return (strstr(mode, "centred") ? -0.24 : -0.12) + code * 0.48 / 255;
    return (strstr(mode, "centred") ? -0.4 : -0.2) + code * 0.8 / 255;
}

static double xrd9855_offset_v(unsigned code, const char *mode)
{
    (void)mode;
    return 0.025 * code;
}

static double adi_range_v(const char *mode)
{
    if (strstr(mode, "ad9826"))
        return strstr(mode, "range=2V") ? 2 : 4;
    return strstr(mode, "range=3V") ? 3 : 2;
}

static double exar_range_v(const char *mode)
{
    double supply_v = strstr(mode, "xrd98l5") ? 3 : 5;

    if (strstr(mode, "xrd98l23") || strstr(mode, "avdd=3.3"))
        supply_v = 3.3;
    if (strstr(mode, "reference=external"))
        return (supply_v == 5 ? 3.5 : 2.4) - supply_v / 10;
    return supply_v / 1.3 - supply_v / 10;
}

static double wm8199_gain(unsigned code)
{
    return 208.0 / (283 - code);
}

static double wm8199_offset_v(unsigned code, const char *mode)
{
    (void)mode;
    return 0.26 * (code - 127.5) / 127.5;
}

/* Its 3 V are 65535 codes, and not 65536. */
static double wm8199_range_v(const char *mode)
{
    (void)mode;
    return 3.0 * 65536 / 65535;
}

static const datasheet datasheets[] = {
    /* A CCD's video falls and its codes are inverted, which turns the offset round. */
    {"wm8199 cis", 256, 256, wm8199_gain, wm8199_offset_v, wm8199_range_v, 1},
    {"wm8199", 256, 256, wm8199_gain, wm8199_offset_v, wm8199_range_v, -1},
    {"ad9826", 64, 511, ad9826_gain, adi_offset_v, adi_range_v, 1},
    {"ht82v24", 64, 511, ht82v24_gain, adi_offset_v, adi_range_v, 1},
    {"xrd9824", 64, 256, xrd9824_gain, xrd9824_offset_v, exar_range_v, -1},
    {"xrd98l23", 64, 256, xrd9824_gain, xrd9824_offset_v, exar_range_v, -1},
    {"xrd98", 256, 4, xrd9855_gain, xrd9855_offset_v, exar_range_v, 0},
};

/* Two pixels in the dark, then two in the light: a Bayer pair of each. */
enum { WIDTH = 4, LIT = 2, BLACK_CODE = 32 };

typedef struct trial {
    const char *mode;
    const datasheet *sheet;
    afe_imager *imager;
    double gain[3];
    double offset_v[3];
    double signal_v[3];
} trial;

static void set_channel(trial *t, unsigned channel, unsigned gain_code, unsigned offset_code)
{
    afe_device *device = &t->imager->board.device;
    const double range_v = t->sheet->range_v(t->mode);

    t->gain[channel] = t->sheet->gain(gain_code % t->sheet->gain_codes);
    t->offset_v[channel] = t->sheet->offset_v(offset_code % t->sheet->offset_codes, t->mode);
    assert_ok(
        afe_set_gain(device, (afe_channel)channel, (int32_t)lround(t->gain[channel] * 1e3), NULL));
    assert_ok(afe_set_offset(device, (afe_channel)channel,
                             (int32_t)lround(t->offset_v[channel] * 1e6), NULL));
    /* For a third of full scale, unless the offset alone gives more. */
    t->signal_v[channel] =
        fmax(0, range_v / t->gain[channel] / 3 - t->sheet->offset_sign * t->offset_v[channel]);
}

static double expected_code(const trial *t, unsigned channel)
{
    const double codes = 1U << t->imager->board.chip_info->part->frontend->bits;
    const double input_v = t->signal_v[channel] + t->sheet->offset_sign * t->offset_v[channel];
    const double code =
        fmin(codes - 1, input_v * t->gain[channel] / t->sheet->range_v(t->mode) * codes);

    return strstr(t->mode, "8x1") ? code / 256 - 0.5 : code;
}

/* The channel that converts this code of a band. */
static unsigned channel_of(const afe_imager *imager, size_t index)
{
    unsigned channels = imager->band_channels;

    for (index %= (size_t)__builtin_popcount(channels); index > 0; index--)
        channels &= channels - 1;
    return (unsigned)__builtin_ctz(channels);
}

static void read_and_compare(const trial *t)
{
    const size_t per_pixel = t->imager->band_length / t->imager->band_rows / WIDTH;
    float light[3][2 * WIDTH] = {{0}};
    uint16_t band[3 * WIDTH];

    for (size_t i = 0; i < 3 * COUNT(light[0]); i++) {
        const size_t x = i / 3;
        light[i % 3][x] =
            x % WIDTH < LIT ? 0 : (float)t->signal_v[channel_of(t->imager, per_pixel == 3 ? i : x)];
    }
    assert_ok(
        afe_imager_read_band(t->imager, (const float *[]){light[0], light[1], light[2]}, band));

    /* The loop leaves black up to one of its steps off, so there the signal counts from black. */
    const double black = t->sheet->offset_sign == 0 ? band[0] : 0;
    for (size_t i = LIT * per_pixel; i < WIDTH * per_pixel; i++) {
        const double expected = expected_code(t, channel_of(t->imager, i));
        require(fabs(band[i] - black - expected) <= 1, "%s: code %u, not %.1f", t->mode, band[i],
                expected + black);
    }
    if (t->sheet->offset_sign == 0)
        assert_near(black, BLACK_CODE, t->gain[0] < 2.5 ? 1 : 6);
}

static void check_mode(const char *mode)
{
    trial t = {.mode = mode, .sheet = datasheets};
    imager_recipe recipe;
    afe_findings findings;
    char text[256];

    write_recipe(&recipe, mode, WIDTH, 0);
    if (!recipe.setup.chip->driver->gain)
        return; /* a plain converter has no gain or offset to set */
    while (strncmp(mode, t.sheet->chips, strlen(t.sheet->chips)) != 0)
        require(++t.sheet < datasheets + COUNT(datasheets), "%s has no row in datasheets", mode);
    /* A sensor whose signal in volts is the scene's value. */
    afe_imager *imager = open_imager(&recipe);
    const afe_part *sensor = imager->board.sensor->model.part;
    const bool has_black_loop = t.sheet->offset_sign == 0;
    snprintf(text, sizeof text, "%s @white=1 @dark=0 %s %s %s", mode,
             has_black_loop ? "black_code=32 @pedestal=25mV"
                            : "@pedestal=0 @falloff=0 @saturation=2",
             sensor->sensor->colour == AFE_MONOCHROME ? "" : "@red_share=1 @blue_share=1",
             sensor == &afe_cis_part ? "@dc_level=0" : "");
    afe_imager_close(imager);
    write_recipe(&recipe, text, WIDTH, 0);
    recipe.setup.ideal = true;
    recipe.setup.engine = AFE_ENGINE_PINS;
    t.imager = open_imager(&recipe);
    t.imager->board.sensor->model.findings.count =
        0; /* white would saturate it, but no scene here is white */

    /* First each gain, at an offset of about the black level; then each offset, at a low gain. */
    for (unsigned step = 0; step < t.sheet->gain_codes + t.sheet->offset_codes; step++) {
        const bool of_gain = step < t.sheet->gain_codes;
        for (unsigned channel = 0;
             channel < t.imager->board.chip_info->part->frontend->channel_count; channel++)
            set_channel(&t, channel, of_gain ? step + 7 * channel : channel,
                        of_gain ? (t.sheet->offset_codes - 1) / 2 + channel : step + 7 * channel);
        read_and_compare(&t);
    }
    afe_imager_findings(t.imager, &findings);
    print_message("%s\n", mode);
    assert_no_findings(&findings);
    afe_imager_close(t.imager);
}

TEST(every_gain_and_offset_in_every_mode)
{
    assert_true(for_every_mode(check_mode) > 200);
}

RUN_TESTS(cmocka_unit_test(every_gain_and_offset_in_every_mode))
