/* Prints the rate of one piece of work, in millions a second. bench.py compares them. */
#include "model/kernels.h"
#include "sim/board.h"
#include "sim/link/transport.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define LEAST_S 0.3

enum { PIXELS = 4960, BYTES = 3 * PIXELS, FRAME_BYTES = 3 * 800 * 600 };

static afe_board board;
static float reference_v[PIXELS];
static float video_v[3][PIXELS];
static uint16_t codes[3][PIXELS];

static afe_8b10b code;
static uint8_t bytes[FRAME_BYTES];
static uint8_t received[FRAME_BYTES];
static uint16_t symbols[BYTES];
static afe_transport transport;

static double now_s(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* Each does some work, and returns how much; 0 if the result is wrong. */
static size_t convert_line(void)
{
    afe_model *chip = board.chip;
    const afe_analog_line line = {{reference_v, reference_v, reference_v},
                                  {video_v[0], video_v[1], video_v[2]},
                                  .count = PIXELS};

    chip->part->frontend->convert_line(chip, &line, (uint16_t *[]){codes[0], codes[1], codes[2]});
    return codes[0][PIXELS - 1] > codes[0][0] ? BYTES : 0;
}

static size_t encode_by_table(void)
{
    unsigned entry = 0;

    for (size_t i = 0; i < BYTES; i++) {
        entry = code.symbols[entry >> 15][bytes[i]];
        symbols[i] = entry & 0x3FF;
    }
    return BYTES;
}

static size_t encode_by_kernel(void)
{
    AFE_MODEL_KERNEL(encode)(&code, bytes, symbols, BYTES, &(bool){false});
    return BYTES;
}

static size_t decode_by_table(void)
{
    unsigned entry = 0;
    unsigned flags = 0;

    for (size_t i = 0; i < BYTES; i++) {
        entry = code.characters[entry >> 15][symbols[i]];
        received[i] = (uint8_t)entry;
        flags |= entry;
    }
    return flags & (AFE_CODE_ERROR | AFE_DISPARITY_ERROR) ? 0 : BYTES;
}

static size_t decode_by_kernel(void)
{
    return AFE_MODEL_KERNEL(decode)(&code, symbols, received, BYTES, &(bool){false}) == BYTES
               ? BYTES
               : 0;
}

static size_t carry_frame(void)
{
    const uint64_t before = transport.clocks;

    afe_transport_carry(&transport, bytes, received, FRAME_BYTES);
    return transport.bits_wrong == 0 ? (size_t)(transport.clocks - before) : 0;
}

static bool prepare(bool needs_link, afe_error *error)
{
    const afe_stream dice = afe_stream_for(0, "bench");

    for (uint32_t i = 0; i < FRAME_BYTES; i++)
        bytes[i] = (uint8_t)afe_random_bits(dice, i);
    for (size_t i = 0; i < BYTES; i++)
        video_v[i % 3][i / 3] = -1.8F * (float)i / BYTES;
    afe_8b10b_init(&code);
    encode_by_table();
    const afe_link_setup link = {afe_cable_types, .length_m = 2, .pclk_hz = 40e6,
                                 .settings = {0x88, 4}};
    const afe_board_setup setup = {afe_default_chip(), .host = AFE_HOST_PLAIN};
    return afe_board_open(&board, &setup, error) && afe_board_start(&board, NULL, error) &&
           (!needs_link || afe_transport_open(&transport, link, error));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        size_t (*run)(void);
    } works[] = {{"line", convert_line},
                 {"encode", encode_by_kernel},
                 {"encode-table", encode_by_table},
                 {"decode", decode_by_kernel},
                 {"decode-table", decode_by_table},
                 {"link", carry_frame}};
    afe_error error = {"usage: afekit-bench cpus|line|encode[-table]|decode[-table]|link"};
    size_t work = 0;

    if (argc == 2 && strcmp(argv[1], "cpus") == 0) {
        for (afe_cpu cpu = 0; cpu <= afe_best_cpu(); cpu++)
            puts(afe_cpu_names[cpu]);
        return EXIT_SUCCESS;
    }
    while (argc == 2 && work < AFE_COUNT(works) && strcmp(argv[1], works[work].name) != 0)
        work++;
    if (argc != 2 || work == AFE_COUNT(works) || !prepare(works[work].run == carry_frame, &error)) {
        fprintf(stderr, "%s\n", error.text);
        return EXIT_FAILURE;
    }

    const double start_s = now_s();
    size_t total = 0;
    size_t done = 1;
    while (done > 0 && now_s() - start_s < LEAST_S)
        total += done = works[work].run();
    printf("%.2f\n", (double)total / (now_s() - start_s) / 1e6);
    return done > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
