/*
 * The serializer: video to words. The side channel has a slot in each of the first two lines of
 * vertical blanking. A slot starts at the point in the line where the active pixels did.
 */
#include "model/isl34341/isl34341.h"

/* Each packet has a marker word before it. */
enum { FORWARD_CLOCKS = 1 + ISL_PACKET_WORDS, REVERSE_WORDS = ISL_PREAMBLE_WORDS + FORWARD_CLOCKS };

static const afe_rule short_blanking = {"blanking", AFE_SEVERITY_ERROR, "clocks",
                                        "a line has too little blanking to resynchronize in",
                                        "Keep DATAEN low for longer in each line."};
static const afe_rule few_lines = {"side-blanking", AFE_SEVERITY_ERROR, "lines",
                                   "a frame has too few blank lines for the side channel",
                                   "Give it two, or turn the side channel off."};
static const afe_rule narrow_line = {
    "side-blanking", AFE_SEVERITY_ERROR, "clocks", "a blank line is too short for the side channel",
    "Lengthen the line, lower the pixel clock, or turn the side channel off."};
static const afe_rule sync_in_video = {
    "sync-in-video", AFE_SEVERITY_WARNING, NULL,
    "a sync changes while DATAEN is high, and arrives late",
    "Move the syncs only in blanking, and check their polarity pins."};

static unsigned slot_length(const isl_chip *chip)
{
    if (chip->core.slot == ISL_FORWARD)
        return FORWARD_CLOCKS;
    return 1 + REVERSE_WORDS + 2 * afe_isl_turnaround_clocks(chip, chip->core.clock_period_ps);
}

static void begin_active(isl_chip *chip)
{
    afe_model *model = &chip->model;
    isl_core *core = &chip->core;

    if (core->has_been_active)
        afe_check_range(&model->findings, &short_blanking, model->time_ps, core->blank_clocks,
                        model->params[ISL_MIN_BLANKING], HUGE_VAL);
    if (core->knows_active_from && core->vsync_passed && (core->control & ISL_SIDE_ON))
        afe_check_range(&model->findings, &few_lines, model->time_ps, core->blank_lines, 2,
                        HUGE_VAL);
    core->active_from = core->line_clocks;
    core->knows_active_from = core->has_seen_hsync;
    core->has_been_active = core->line_is_active = true;
    core->vsync_passed = false;
    core->blank_lines = 0;
}

static void begin_blank_line(isl_core *core)
{
    static const isl_slot slots[] = {ISL_FORWARD, ISL_REVERSE};

    if (core->blank_lines < AFE_COUNT(slots) && (core->control & ISL_SIDE_ON)) {
        core->slot = slots[core->blank_lines];
        core->slot_clocks = 0;
    }
    core->blank_lines++;
}

static void track_raster(isl_chip *chip, uint32_t sample)
{
    afe_model *model = &chip->model;
    isl_core *core = &chip->core;
    const uint32_t changed = sample ^ core->sample;

    if (core->slot != ISL_NO_SLOT && (changed & (ISL_SYNCS | ISL_DE))) {
        afe_flag_value(&model->findings, &narrow_line, model->time_ps, core->slot_clocks,
                       slot_length(chip));
        core->slot = ISL_NO_SLOT;
    }
    if ((sample & ISL_DE) && (changed & ISL_SYNCS) && core->has_been_active)
        afe_flag(&model->findings, &sync_in_video, model->time_ps);

    core->line_clocks = (changed & sample & ISL_H) ? 0 : core->line_clocks + 1;
    core->has_seen_hsync |= core->line_clocks == 0;
    core->line_is_active &= core->line_clocks != 0;
    core->vsync_passed |= (changed & sample & ISL_V) != 0;
    if (changed & sample & ISL_DE)
        begin_active(chip);
    else if (core->knows_active_from && !core->line_is_active && !(sample & ISL_DE) &&
             core->line_clocks == core->active_from)
        begin_blank_line(core);
    core->blank_clocks = (sample & ISL_DE) ? 0 : core->blank_clocks + 1;
    core->sample = sample;
}

static void send_slot_word(isl_chip *chip)
{
    isl_core *core = &chip->core;

    if (core->slot == ISL_FORWARD) {
        afe_isl_send_packet_word(chip, core->slot_clocks);
    } else if (core->slot_clocks == 0) {
        afe_isl_send_word(chip, (isl_word){ISL_TURNAROUND, 0, false});
        core->side.packet_arriving = core->aligned = core->packet_in_slot = false;
    }
    if (++core->slot_clocks < slot_length(chip))
        return;
    if (core->slot == ISL_REVERSE)
        core->side.remote_seen &= core->packet_in_slot;
    core->slot = ISL_NO_SLOT;
}

void afe_isl_frame_sample(isl_chip *chip, uint32_t sample)
{
    chip->core.word_out = AFE_SILENCE;
    track_raster(chip, sample);
    if (chip->core.slot != ISL_NO_SLOT)
        send_slot_word(chip);
    else if (sample & ISL_DE)
        afe_isl_send_word(chip, (isl_word){ISL_DATA, sample & ISL_PIXEL, false});
    else
        afe_isl_send_word(chip, (isl_word){ISL_BLANK, sample & ISL_SYNCS, false});
}

/* The first sample stands for all before it, so that a start in mid-line makes no false edges. */
static uint32_t delay_sample(isl_chip *chip, uint32_t sample)
{
    isl_core *core = &chip->core;

    for (size_t i = 0; !core->has_latched && i < ISL_PIPELINE_SIZE; i++)
        core->sample = core->pipeline[i] = sample;
    core->has_latched = true;
    return isl_delay(core, sample, chip->tx_latency);
}

void afe_isl_serialize(isl_chip *chip)
{
    isl_core *core = &chip->core;
    const uint32_t sample = delay_sample(chip, chip->video_pins ^ isl_polarity(chip));

    if (!afe_isl_is_locked(chip)) {
        core->word_out = AFE_SILENCE;
        /* Once locked again, the raster is tracked from the start of the next line. */
        core->sample = sample;
        core->has_been_active = core->has_seen_hsync = core->knows_active_from = false;
        core->slot = ISL_NO_SLOT;
        return;
    }

    afe_isl_frame_sample(chip, sample);
}

void afe_isl_receive_reverse(isl_chip *chip, uint32_t bits)
{
    isl_core *core = &chip->core;

    core->status = false;
    if (core->slot != ISL_REVERSE)
        return;
    const bool in_packet = afe_isl_receive_packet_word(chip, afe_isl_receive_word(chip, bits));
    core->packet_in_slot |= in_packet && !core->side.packet_arriving;
}
