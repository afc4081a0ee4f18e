/* The deserializer: words to video, the recovered clock, and the side channel's reverse slot. */
#include "model/isl34341/isl34341.h"

#define PERIOD_JITTER 0.005F   /* rms, as a fraction of the period */
#define RANDOMIZER_SPREAD 0.2F /* peak to peak, as a fraction of the period */

/* Half the rise time: where an edge crosses the threshold. */
#define FAST_SLEW_PS 500
#define SLOW_SLEW_PS 2000

/* The reverse slot is a turnaround time, the preamble, the packet, and a turnaround time. */
static void send_reverse_word(isl_chip *chip)
{
    isl_core *core = &chip->core;
    const unsigned turnaround = afe_isl_turnaround_clocks(chip, core->word_period_ps);
    const unsigned index = core->slot_clocks++ - turnaround;

    if (index < ISL_PREAMBLE_WORDS)
        afe_isl_send_word(chip, (isl_word){ISL_BLANK, 0, false});
    else if (index <= ISL_PREAMBLE_WORDS + ISL_PACKET_WORDS)
        afe_isl_send_packet_word(chip, index - ISL_PREAMBLE_WORDS);
    else if (core->slot_clocks >
             turnaround + ISL_PREAMBLE_WORDS + ISL_PACKET_WORDS + turnaround + ISL_PREAMBLE_WORDS)
        core->slot = ISL_NO_SLOT;
}

/* Returns the next sample for the pins. A word that is not video leaves the syncs unchanged. */
static uint32_t next_sample(isl_chip *chip, isl_word word)
{
    isl_core *core = &chip->core;
    const uint32_t syncs = core->sample & ISL_SYNCS;

    if (word.kind >= ISL_BLANK)
        core->slot = word.kind == ISL_TURNAROUND && (core->control & ISL_SIDE_ON) ? ISL_REVERSE
                                                                                  : ISL_NO_SLOT;
    if (word.kind == ISL_TURNAROUND)
        core->slot_clocks = 0;
    if (core->slot == ISL_REVERSE) {
        send_reverse_word(chip);
        return syncs;
    }

    core->side.remote_seen &= core->aligned;
    if (afe_isl_receive_packet_word(chip, word) || !core->aligned)
        return syncs;
    if (word.kind == ISL_DATA)
        return syncs | ISL_DE | word.sample;
    if (word.kind == ISL_BLANK)
        return word.sample;
    return word.kind == ISL_BAD ? core->sample : syncs;
}

/* The video pins change at one edge of PCLK_OUT, and the host samples them at the other. */
static void schedule_outputs(isl_chip *chip, uint32_t sample)
{
    isl_core *core = &chip->core;
    const bool inverted = (core->control & ISL_PCLKPOL) != 0;
    /* A period lies between two edges, so each edge has the period's jitter over sqrt(2). */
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
    chip->core.sample = next_sample(chip, afe_isl_receive_word(chip, bits));
}

void afe_isl_deserialize(isl_chip *chip, uint32_t bits)
{
    isl_core *core = &chip->core;

    afe_isl_track_word_rate(chip);
    if (!afe_isl_is_locked(chip) || core->word_period_ps == 0) {
        core->word_out = AFE_SILENCE;
        core->status = core->aligned = core->side.remote_seen = false;
        core->slot = ISL_NO_SLOT;
        core->sample = 0;
        core->video_out = (afe_delayed){0};
        return;
    }

    afe_isl_unframe_word(chip, bits);
    /* The wait for PCLK_OUT's edge is the last clock of the latency. */
    schedule_outputs(chip, isl_delay(core, core->sample, chip->rx_latency - 1));
}
