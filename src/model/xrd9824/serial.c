/* SYNCH, and the serial port that it opens: S2..S0, then D7..D0. */
#include "model/xrd9824/xrd9824.h"

enum { SPI_FRAME_BITS = 16 };

static const afe_rule short_frame = {"frame-length", AFE_SEVERITY_ERROR, "clocks",
                                     "a serial frame is too short, and loads nothing",
                                     "Give at least 11 rising edges of SCLK while LD is low."};
static const afe_rule cut_frame = {"frame-cut", AFE_SEVERITY_ERROR, NULL,
                                   "SYNCH falls during a serial frame, which loads nothing",
                                   "Raise LD before lowering SYNCH."};
static const afe_rule undefined_data = {"sdata-undefined", AFE_SEVERITY_ERROR, NULL,
                                        "SDATA has no level at a bit that counts",
                                        "Drive SDATA for the first 11 clocks."};

/*
 * The chip may leave LD low as it lets go of the bus, and a pull-up may then raise SCLK once. So
 * unless LD has fallen, it takes a second clock to show that a host is sending.
 */
static bool has_frame(const xrd9824_chip *chip)
{
    return chip->clocks > (chip->ld_fell ? 0U : 1U);
}

static afe_events sample_bit(xrd9824_chip *chip)
{
    afe_model *model = &chip->base.model;

    if (++chip->clocks > XRD9824_FRAME_BITS)
        return XRD9824_FRAME_CLOCK;
    chip->frame = chip->frame << 1 | afe_is_high(model, XRD9824_SDATA);
    if (!has_frame(chip))
        return 0;
    chip->synch_has_frame = true;
    if (!afe_is_known(model, XRD9824_SDATA))
        afe_flag(&model->findings, &undefined_data, model->time_ps);
    return XRD9824_FRAME_CLOCK | XRD9824_BIT_SAMPLED;
}

static void end_frame(xrd9824_chip *chip)
{
    afe_model *model = &chip->base.model;
    const afe_frame_fields frame = afe_decode_frame(model->part->frontend, chip->frame);
    const unsigned clocks = has_frame(chip) ? chip->clocks : 0;

    chip->clocks = 0;
    chip->ld_fell = false;
    if (clocks == 0 ||
        (!chip->start_seen && clocks != XRD9824_FRAME_BITS && clocks != SPI_FRAME_BITS))
        return;
    if (clocks < XRD9824_FRAME_BITS) {
        afe_flag_value(&model->findings, &short_frame, model->time_ps, clocks, XRD9824_FRAME_BITS);
    } else if (afe_is_wired(model, XRD9824_SDATA)) {
        afe_xrd9824_store(model, frame.address, frame.word);
        afe_observe(model, .what = AFE_OBSERVED_WRITE, .address = frame.address,
                    .value = frame.word);
    }
}

static afe_events follow_port(xrd9824_chip *chip, afe_events edges)
{
    const afe_model *model = &chip->base.model;
    const bool in_frame =
        !afe_is_high_or_absent(model, XRD9824_LD) || (edges & AFE_RISE(XRD9824_LD));
    afe_events derived = 0;

    if (afe_has_changed(model, edges, XRD9824_SDATA))
        derived |= XRD9824_HOST_DATA;
    if (edges & AFE_FALL(XRD9824_LD)) {
        chip->ld_fell = true;
        derived |= XRD9824_FRAME_START;
    }
    if (in_frame && (edges & AFE_EDGE(XRD9824_SCLK)))
        derived |= XRD9824_FRAME_EDGE;
    if (in_frame && (edges & AFE_RISE(XRD9824_SCLK)))
        derived |= sample_bit(chip);
    if (edges & AFE_RISE(XRD9824_LD)) {
        end_frame(chip);
        derived |= XRD9824_FRAME_END;
    }
    return derived;
}

static void synch_rises(xrd9824_chip *chip)
{
    const afe_model *model = &chip->base.model;

    chip->line_colour = (chip->line_colour + 1) % 3;
    chip->synch_has_frame = false;
    chip->synch_rose_ps = model->time_ps;
    chip->synch_clock_ps = afe_is_high(model, XRD9824_ADCCLK) ? model->time_ps : AFE_NEVER;
}

/* A SYNCH pulse is timed against ADCCLK if it starts a line, but not if it holds a frame. */
static afe_events synch_falls(xrd9824_chip *chip)
{
    afe_model *model = &chip->base.model;

    if (has_frame(chip))
        afe_flag(&model->findings, &cut_frame, model->time_ps);
    chip->clocks = 0;
    chip->ld_fell = false;
    if (chip->synch_has_frame)
        return 0;
    if (chip->mode.slots > 1 && chip->synch_clock_ps != AFE_NEVER)
        afe_timing_judge(&model->timing, &afe_xrd9824_clock_to_synch, chip->synch_clock_ps,
                         chip->synch_rose_ps, &model->findings);
    return XRD9824_LINE_START;
}

afe_events afe_xrd9824_serial_step(xrd9824_chip *chip, afe_events edges)
{
    const afe_model *model = &chip->base.model;
    afe_events derived = 0;

    chip->start_seen |= (edges & (AFE_RISE(XRD9824_SYNCH) | AFE_FALL(XRD9824_LD))) != 0;
    if (edges & AFE_RISE(XRD9824_SYNCH))
        synch_rises(chip);
    if (!afe_is_high(model, XRD9824_SYNCH) && !(edges & AFE_FALL(XRD9824_SYNCH)))
        return 0;

    chip->slot = 0;
    chip->has_had_synch = true;
    if (edges & AFE_RISE(XRD9824_ADCCLK))
        chip->synch_clock_ps = afe_earlier(chip->synch_clock_ps, model->time_ps);
    derived = follow_port(chip, edges);
    return (edges & AFE_FALL(XRD9824_SYNCH)) ? derived | synch_falls(chip) : derived;
}
