/* Samples a sensor's waveform, and converts each pixel with a chip's model. */
#ifndef AFEKIT_TOOLS_DIGITIZE_DIGITIZER_H
#define AFEKIT_TOOLS_DIGITIZE_DIGITIZER_H

#include "tools/common/context.h"
#include "tools/common/sample.h"
#include "tools/digitize/black_level.h"
#include "tools/digitize/converter.h"
#include "tools/digitize/sweep.h"

enum { AFE_KEPT_CODES = 8192 }; /* enough to plot a whole line */

typedef struct afe_digitizer_setup {
    const afe_part_info *chip;
    afe_config config;
    afe_model_setup model;
    const afe_part_info *sensor; /* may be NULL */
    afe_clock_hints hints;
    double black_v;         /* NaN to find it */
    afe_sample_times edges; /* of the sampling clocks; NaN to use the best */
    afe_context context;    /* polled to cancel the run */
} afe_digitizer_setup;

typedef struct afe_digitizer {
    afe_digitizer_setup setup;
    afe_wave *wave;
    afe_trace trace;
    afe_pixel_clock clock;
    afe_sweep sweep;
    bool has_black; /* the black level stands for the reference level that the pixels lack */
    afe_black_level black;
    afe_wave_converter converter;

    /* The chip samples one aperture delay after each clock edge. */
    afe_sample_times edges, sample_times, best_edges;
    int best_delays; /* the delay register value that suits `edges`; -1 if there is none */

    uint64_t pixel_count, sample_count;
    double signal_v; /* the mean of reference minus video */
    unsigned lowest_code, highest_code;
    uint16_t first_codes[AFE_KEPT_CODES]; /* the first channel of the first pixels */
    afe_findings findings;
} afe_digitizer;

afe_digitizer *afe_digitizer_open(afe_wave *wave, const afe_digitizer_setup *setup,
                                  afe_error *error);
bool afe_digitizer_run(afe_digitizer *digitizer, afe_sample_sink sink, afe_error *error);
void afe_digitizer_close(afe_digitizer *digitizer);

#endif
