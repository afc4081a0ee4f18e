/* One channel of an analog waveform. It is kept in a temporary file, so any length will do. */
#ifndef AFEKIT_FORMAT_WAVE_WAVE_H
#define AFEKIT_FORMAT_WAVE_WAVE_H

#include "format/input.h"

#include <stdint.h>

enum { AFE_WAVE_BLOCK = 2048, AFE_WAVE_CHANNELS = 256 };

typedef struct afe_point {
    double time_s;
    double volts;
} afe_point;

typedef struct afe_wave_setup {
    const char *channel;   /* a name, or a number from 1; NULL for the first voltage */
    double sample_rate_hz; /* for a file with no time base */
    double gain;
} afe_wave_setup;

typedef struct afe_wave {
    char *names[AFE_WAVE_CHANNELS];
    size_t channel_count;
    size_t channel;
    uint64_t count; /* two at least */
    double start_s, end_s;
    double lowest_v, highest_v;
    uint64_t gaps;     /* samples that had no value */
    bool is_cut;       /* the file is truncated */
    afe_error read_as; /* how the file was read */

    double gain;
    FILE *spool;
    afe_point blocks[2][AFE_WAVE_BLOCK];
    uint64_t block_numbers[2]; /* each cached block's number plus one; 0 for none */
    uint64_t cursor;
} afe_wave;

/* Reads a table from an oscilloscope or a simulator, or a simulator's raw file. */
afe_wave *afe_wave_open(const char *path, const afe_wave_setup *setup, afe_error *error);
void afe_wave_close(afe_wave *wave);

/* Both are fast near the last place that was read. afe_wave_at() interpolates linearly. */
afe_point afe_wave_point(afe_wave *wave, uint64_t index);
double afe_wave_at(afe_wave *wave, double time_s);

/* For the readers: add the channels, select one, and add its points. */
bool afe_wave_add_channel(afe_wave *wave, const char *name, afe_error *error);
bool afe_wave_select_channel(afe_wave *wave, const char *wanted, size_t default_channel,
                             afe_error *error);
void afe_wave_add_point(afe_wave *wave, afe_point point);
bool afe_wave_read_table(afe_wave *wave, const afe_input *input, const afe_wave_setup *setup,
                         afe_error *error);
bool afe_wave_read_raw(afe_wave *wave, const afe_input *input, const char *channel,
                       afe_error *error);

#endif
