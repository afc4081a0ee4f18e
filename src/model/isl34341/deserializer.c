/* Words to video, the recovered clock, and the side channel's line back. */
#include "model/isl34341/isl34341.h"

#define SYNCS (ISL_H | ISL_V)
#define PERIOD_JITTER 0.005F /* rms */
#define RANDOMIZER_SPREAD 0.2F

/* Half the rise time: where an edge crosses the threshold. */
#define FAST_SLEW_PS 500
#define SLOW_SLEW_PS 2000

enum { LEAD_WORDS = 2 };

static void send_reverse_word(isl_chip *chip)
{
    isl_core *core = &chip->core;
    const unsigned first = afe_isl_turnaround_clocks(chip, core->word_period_ps);
    const unsigned index = core->slot_clocks++ - first;

    if (index < LEAD_WORDS)
        afe_isl_send(chip, (isl_word){ISL_BLANK, 0, false});
    else if (index <= LEAD_WORDS + ISL_PACKET_WORDS)
        afe_isl_send_packet_word(chip, index - LEAD_WORDS);
    else if (core->slot_clocks > first + LEAD_WORDS + ISL_PACKET_WORDS + first + LEAD_WORDS)
        core->slot = ISL_NO_SLOT;
}

/* The next sample for the pins. Whatever is not video leaves the syncs as they were. */
static uint32_t follow_word(isl_chip *chip, isl_word word)
{
    isl_core *core = &chip->core;
    const uint32_t syncs = core->sample & SYNCS;

    if (word.kind >= ISL_BLANK)
        core->slot =
            word.kind == ISL_TURN && (core->control & ISL_SIDE_ON) ? ISL_REVERSE : ISL_NO_SLOT;
    if (word.kind == ISL_TURN)
        core->slot_clocks = 0;
    if (core->slot == ISL_REVERSE) {
        send_reverse_word(chip);
        return syncs;
    }

    core->side.remote_heard &= core->aligned;
    if (afe_isl_take_packet_word(chip, word) || !core->aligned)
        return syncs;
    if (word.kind == ISL_DATA)
        return syncs | ISL_DE | word.sample;
    if (word.kind == ISL_BLANK)
        return word.sample;
    return word.kind == ISL_BAD ? core->sample : syncs;
}

/* The pins change at one edge of PCLK_OUT, and are to be taken at the other. */
static void put_out(isl_chip *chip, uint32_t sample)
{
    isl_core *core = &chip->core;
    const bool inverted = (core->control & ISL_PCLKPOL) != 0;
    /* A period is the difference of two edges. */
    float shift = chip->model.ideal
                      ? 0
                      : PERIOD_JITTER / sqrtf(2) * afe_gaussian(chip->jitter, 2 * core->words);

    if (core->control & ISL_RANDOMIZER)
        shift += RANDOMIZER_SPREAD / 2 * afe_uniform(chip->jitter, 2 * core->words + 1);
    const int64_t half_ps = core->word_period_ps / 2;
    const int64_t change_ps =
        chip->model.time_ps + half_ps + (int64_t)(shift * (float)core->word_period_ps);

    afe_delayed_set(&core->video_out,
                    change_ps + chip->data_skew_ps +
                        ((core->control & ISL_SLOW_SLEW) ? SLOW_SLEW_PS : FAST_SLEW_PS),
                    sample);
    afe_delayed_set(&core->clock_out, change_ps, inverted);
    afe_delayed_set(&core->clock_out, change_ps + half_ps, !inverted);
}

void afe_isl_unframe_word(isl_chip *chip, uint32_t bits)
{
    chip->core.word_out = AFE_SILENCE;
    chip->core.sample = follow_word(chip, afe_isl_take_word(chip, bits));
}

void afe_isl_deserialize(isl_chip *chip, uint32_t bits)
{
    isl_core *core = &chip->core;

    afe_isl_time_word(chip);
    if (!afe_isl_is_locked(chip) || core->word_period_ps == 0) {
        core->word_out = AFE_SILENCE;
        core->status = core->aligned = core->side.remote_heard = false;
        core->slot = ISL_NO_SLOT;
        core->sample = 0;
        core->video_out = (afe_delayed){0};
        return;
    }

    afe_isl_unframe_word(chip, bits);
    /* The wait for PCLK_OUT's edge is the last clock of the latency. */
    put_out(chip, isl_delay(core, core->sample, chip->rx_latency - 1));
}
