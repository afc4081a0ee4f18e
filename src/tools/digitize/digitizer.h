/* From a sensor's waveform to the codes that a chip would make of it. */
#ifndef AFEKIT_TOOLS_DIGITIZE_DIGITIZER_H
#define AFEKIT_TOOLS_DIGITIZE_DIGITIZER_H

#include "tools/common/sample.h"
#include "tools/digitize/converter.h"
#include "tools/digitize/sweep.h"

enum { AFE_KEPT_CODES = 2048 };

typedef struct afe_digitizer_setup {
    const afe_chip *chip;
    afe_config request;
    afe_model_setup model;
    double pixel_rate_hz; /* 0 to find it */
    double phase_s;       /* NaN to find it, and likewise the next two */
    afe_instants edges;   /* of the sampling clocks */
    bool (*should_continue)(void);
} afe_digitizer_setup;

typedef struct afe_digitizer {
    afe_digitizer_setup setup;
    afe_wave *wave;
    afe_pixel_clock clock;
    afe_sweep sweep;
    afe_wave_converter converter;

    /* The chip samples a little after its clocks' edges. */
    afe_instants edges, instants, best_edges;
    int best_delays; /* the word for the chip's delay register that suits `edges`; -1 for none */

    uint64_t pixel_count, sample_count;
    double signal_v; /* the mean */
    unsigned lowest_code, highest_code;
    uint16_t first_codes[AFE_KEPT_CODES]; /* one for each pixel */
    afe_findings findings;
} afe_digitizer;

afe_digitizer *afe_digitizer_open(afe_wave *wave, const afe_digitizer_setup *setup,
                                  afe_error *error);
bool afe_digitizer_run(afe_digitizer *digitizer, afe_sample_sink sink, afe_error *error);
void afe_digitizer_close(afe_digitizer *digitizer);

#endif
