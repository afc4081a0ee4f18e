#include "format/wave/wave.h"

#include "base/names.h"
#include "format/recognise.h"
#include "format/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NO_READING_V 1e15 /* SCPI instruments give 9.9e37 for one that is out of range */

bool afe_wave_add_channel(afe_wave *wave, const char *name, afe_error *error)
{
    if (wave->channel_count == AFE_WAVE_CHANNELS)
        return afe_fail(error, "it has more than %d channels; save fewer", AFE_WAVE_CHANNELS);
    wave->names[wave->channel_count] = afe_text_clean_copy(name);
    return wave->names[wave->channel_count++] || afe_fail_memory(error);
}

/* The name "out" also matches SPICE's "v(out)". Without a step, it matches the first. */
static bool has_name(const char *channel, const char *wanted)
{
    const char *step = strstr(channel, " step ");
    const size_t length = strlen(wanted);
    char name[128];

    snprintf(name, sizeof name, "%.*s", step ? (int)(step - channel) : -1, channel);
    return afe_names_equal(channel, wanted) || afe_names_equal(name, wanted) ||
           (strncasecmp(name, "v(", 2) == 0 && strncasecmp(name + 2, wanted, length) == 0 &&
            strcmp(name + 2 + length, ")") == 0);
}

bool afe_wave_select_channel(afe_wave *wave, const char *wanted, size_t default_channel,
                             afe_error *error)
{
    afe_names names = {0};
    char *end = NULL;

    for (wave->channel = 0; wanted && wave->channel < wave->channel_count; wave->channel++) {
        if (has_name(wave->names[wave->channel], wanted))
            return true;
    }
    wave->channel = wanted ? strtoul(wanted, &end, 10) - 1 : default_channel;
    if (wave->channel < wave->channel_count && (!end || !*end))
        return true;
    if (!wanted)
        return afe_fail(error, "it has no voltages");

    for (size_t i = 0; i < wave->channel_count && i < AFE_MAX_NAMES; i++)
        afe_names_add(&names, wave->names[i]);
    return afe_names_find(&names, "channel", wanted, &wave->channel, error);
}

void afe_wave_add_point(afe_wave *wave, afe_point point)
{
    if (!(fabs(point.volts) < NO_READING_V)) {
        wave->gaps++;
        return;
    }
    point.volts *= wave->gain;
    wave->start_s = wave->count++ == 0 ? point.time_s : wave->start_s;
    wave->end_s = point.time_s;
    wave->lowest_v = fmin(wave->lowest_v, point.volts);
    wave->highest_v = fmax(wave->highest_v, point.volts);
    fwrite(&point, sizeof point, 1, wave->spool);
}

static bool read_input(afe_wave *wave, const afe_input *input, const afe_wave_setup *setup,
                       afe_error *error)
{
    if (!input->file)
        return afe_fail(error, "it is a folder");
    if (!afe_input_check_format(input, AFE_FOR_WAVES, error))
        return false;
    if (afe_input_is_spice_raw(input))
        return afe_wave_read_raw(wave, input, setup->channel, error);
    return afe_wave_read_table(wave, input, setup, error);
}

static bool load_wave(afe_wave *wave, const char *path, const afe_wave_setup *setup,
                      afe_error *error)
{
    afe_input input;

    wave->gain = setup->gain;
    wave->lowest_v = HUGE_VAL;
    wave->highest_v = -HUGE_VAL;
    const bool done =
        afe_input_open(&input, path, error) && (wave->spool = afe_spool_open(error)) &&
        read_input(wave, &input, setup, error) && afe_spool_rewind(wave->spool, error);
    afe_input_close(&input);
    if (done && (wave->start_s < -AFE_MAX_TIME_S || wave->end_s > AFE_MAX_TIME_S))
        return afe_fail(error, "its times must lie within a month of zero");
    return done && (wave->end_s > wave->start_s ||
                    afe_fail(error, "it needs samples at two times at least"));
}

afe_wave *afe_wave_open(const char *path, const afe_wave_setup *setup, afe_error *error)
{
    afe_wave *wave = calloc(1, sizeof *wave);

    if (wave ? load_wave(wave, path, setup, error) : afe_fail_memory(error))
        return wave;
    afe_error_prefix(error, path);
    afe_wave_close(wave);
    return NULL;
}

void afe_wave_close(afe_wave *wave)
{
    if (!wave)
        return;
    for (size_t i = 0; i < wave->channel_count; i++)
        free(wave->names[i]);
    if (wave->spool)
        fclose(wave->spool);
    free(wave);
}

/* Two blocks are cached, so that reading around a boundary between them does not thrash. */
afe_point afe_wave_point(afe_wave *wave, uint64_t index)
{
    const uint64_t number = index / AFE_WAVE_BLOCK;
    afe_point *block = wave->blocks[number % 2];

    if (wave->block_numbers[number % 2] != number + 1 &&
        fseeko(wave->spool, (off_t)(number * sizeof wave->blocks[0]), SEEK_SET) == 0 &&
        fread(block, sizeof *block, AFE_WAVE_BLOCK, wave->spool) > 0)
        wave->block_numbers[number % 2] = number + 1;
    return block[index % AFE_WAVE_BLOCK];
}

double afe_wave_at(afe_wave *wave, double time_s)
{
    while (wave->cursor > 0 && afe_wave_point(wave, wave->cursor).time_s > time_s)
        wave->cursor--;
    while (wave->cursor + 2 < wave->count &&
           afe_wave_point(wave, wave->cursor + 1).time_s <= time_s)
        wave->cursor++;

    const afe_point before = afe_wave_point(wave, wave->cursor);
    const afe_point after = afe_wave_point(wave, wave->cursor + 1);
    if (time_s <= before.time_s || time_s >= after.time_s)
        return time_s <= before.time_s ? before.volts : after.volts;
    return before.volts +
           (after.volts - before.volts) * (time_s - before.time_s) / (after.time_s - before.time_s);
}
