/*
 * The HT82V24's WM mode, in which VSMP marks a pixel and ADCCLK times all else. Holtek's text gives
 * no timing, so it is that of the Wolfson WM8199. Figure and table numbers are its, rev. 4.5.
 *
 *     ADCCLK  _/'\_/'\_/'\_/'\_/'\_/'\_/'\_ ... _/'\_/'\_/'\_
 *     VSMP    '''\___________________/'''\_
 *     clock    0   1   2   3   4   5   6         16  17  18
 *                  ^ video     ^ reference         |high|low|   (POSNEG 1, VDEL 0, CDSREF 1)
 */
#include "model/adi/adi.h"

enum {
    EDGES_PER_CLOCK = 2,
    /* A conversion takes two clocks, and its four edges put out a nibble each. */
    EDGES_PER_CONVERSION = 4,
    /* Figure 25: with three clocks in a pixel it takes all three, and the first is repeated. */
    EDGES_PER_LONG_CONVERSION = 6,
    /* Figure 23 has 8 conversions of latency, where ADI mode has 3. */
    ADDED_LATENCY = 5,
    /* Figure 13: CDSREF 1, a reset_shift of 0, takes the reference this long after the video. */
    REFERENCE_CLOCKS = 3,
    /* Table 5: every even count from this one up suits every mode. */
    USUAL_PIXEL_CLOCKS = 6
};

/*
 * How long ADCCLK may run before the first VSMP edge. A capture is judged when it has ended, and
 * needs only to be longer than a pixel's latency. A simulation has no known end, so it gets time to
 * start its first line.
 */
enum { CAPTURE_CLOCKS_WITHOUT_VSMP = 16, LIVE_CLOCKS_WITHOUT_VSMP = 64 };

static const afe_rule no_vsmp = {
    "vsmp-missing", AFE_SEVERITY_WARNING, NULL,
    "ADCCLK runs in WM mode, but has seen no VSMP edge, so the bus carries no codes",
    "Pulse VSMP across a rising ADCCLK edge in each pixel, or clear D8 for ADI mode."};
static const afe_rule wrong_clock_count = {
    "clocks-per-pixel", AFE_SEVERITY_ERROR, "clocks",
    "WM mode cannot take this many ADCCLK cycles in a pixel",
    "Give it 6, or a larger even number. One channel can also take 3 (for CDS, with CDSREF 0), or "
    "2 without CDS."};

static unsigned reference_clocks(const adi_mode *mode)
{
    return (unsigned)(REFERENCE_CLOCKS + mode->wm.reset_shift);
}

/* Table 5. In a short pixel, CDS needs its reference before the next video sample. */
static bool is_legal_clock_count(const adi_mode *mode, unsigned clocks)
{
    if (clocks >= USUAL_PIXEL_CLOCKS)
        return clocks % 2 == 0;
    return mode->channel_count == 1 && (clocks == 2 || clocks == 3) &&
           (!mode->cds || reference_clocks(mode) < clocks);
}

/* One odd count may be a pause between lines, so only a count that repeats means anything. */
static void measure_pixel(adi_chip *chip)
{
    afe_model *model = &chip->base.model;
    adi_wm_state *wm = &chip->wm;
    const unsigned clocks = chip->pixel_clocks;
    const bool repeats = clocks == chip->earlier_pixel_clocks;

    if (repeats && chip->mode.channel_count > 0 && !is_legal_clock_count(&chip->mode, clocks))
        afe_flag_value(&model->findings, &wrong_clock_count, model->time_ps, clocks,
                       USUAL_PIXEL_CLOCKS);
    wm->has_three_clocks = repeats && clocks == 3 && chip->mode.channel_count == 1;
    /* The two pixels that were just measured are still in the queue. */
    for (unsigned back = 1; wm->has_three_clocks && back <= 2; back++)
        wm->queue[(wm->queued - back) % ADI_PIPELINE_SIZE].has_three_clocks = true;
    chip->earlier_pixel_clocks = wm->video_edge > 0 ? clocks : 0;
    chip->pixel_clocks = 0;
}

/* Figures 13 and 21. */
static void take_samples(adi_chip *chip)
{
    adi_wm_state *wm = &chip->wm;

    chip->pixel_clocks++;
    wm->video_due >>= 1;
    wm->reference_due >>= 1;
    if (wm->reference_due & 1U)
        afe_adi_open_switch(chip, &chip->reference);
    if (wm->video_due & 1U) {
        afe_adi_check_mode(chip);
        measure_pixel(chip);
        afe_adi_open_switch(chip, &chip->video);
        wm->video_edge = wm->edge;
        wm->reference_due |= chip->mode.cds ? 1U << reference_clocks(&chip->mode) : 0;
    }
    /* Each switch tracks its input for the cycle before it opens. */
    chip->reference.closed_ps = chip->video.closed_ps = chip->base.model.time_ps;
}

/* Figure 21: video is sampled one clock after the clock that sees the edge, and VDEL more. */
static void detect_vsmp(adi_chip *chip, bool level)
{
    afe_model *model = &chip->base.model;
    adi_wm_state *wm = &chip->wm;

    if (level != wm->vsmp_level && level == chip->mode.wm.vsmp_rising) {
        wm->video_due |= 1U << (1 + chip->mode.wm.vsmp_delay);
        wm->has_seen_vsmp = true;
    }
    wm->vsmp_level = level;
    if (!wm->has_seen_vsmp && ++wm->clocks_without_vsmp == LIVE_CLOCKS_WITHOUT_VSMP &&
        !model->is_replayed)
        afe_flag(&model->findings, &no_vsmp, model->time_ps);
}

void afe_adi_audit_vsmp(adi_chip *chip)
{
    if (!chip->wm.has_seen_vsmp && chip->wm.clocks_without_vsmp > CAPTURE_CLOCKS_WITHOUT_VSMP)
        afe_flag(&chip->base.model.findings, &no_vsmp, AFE_NO_TIME);
}

/* Assumed: the ADC takes each channel at the last edge of that channel's two clocks. */
static void convert(adi_chip *chip)
{
    adi_wm_state *wm = &chip->wm;
    const uint64_t edges = wm->edge - wm->video_edge;

    if (wm->video_edge == 0 || edges % EDGES_PER_CONVERSION != EDGES_PER_CONVERSION - 1 ||
        edges / EDGES_PER_CONVERSION >= chip->mode.channel_count)
        return;

    const unsigned slot = (unsigned)(edges / EDGES_PER_CONVERSION);
    wm->queue[wm->queued++ % ADI_PIPELINE_SIZE] = (adi_wm_entry){
        afe_adi_convert_slot(chip, slot), wm->video_edge, slot, wm->has_three_clocks};
}

/*
 * The falling edge that launches a code's first word. Figures 23 to 28 put it 16.5 clocks after the
 * clock that sees VSMP, or 23.5 with three clocks in a pixel. That clock is one before the video.
 */
static uint64_t launch_edge(const adi_chip *chip, const adi_wm_entry *entry)
{
    const uint64_t conversions = (uint64_t)chip->base.model.params[ADI_LATENCY] + ADDED_LATENCY +
                                 chip->mode.wm.extra_latency + entry->slot;
    const uint64_t vsmp_edge = entry->video_edge - EDGES_PER_CLOCK;

    return entry->has_three_clocks ? vsmp_edge + conversions * EDGES_PER_LONG_CONVERSION - 1
                                   : vsmp_edge + conversions * EDGES_PER_CONVERSION + 1;
}

/* Figures 17 and 18. Between codes the bus is undefined. */
static void drive_bus(adi_chip *chip)
{
    adi_wm_state *wm = &chip->wm;

    while (wm->dequeued != wm->queued &&
           launch_edge(chip, &wm->queue[wm->dequeued % ADI_PIPELINE_SIZE]) <= wm->edge)
        wm->output = wm->queue[wm->dequeued++ % ADI_PIPELINE_SIZE];
    if (!(wm->output.code.word & AFE_VALID))
        return;

    uint64_t nibble = wm->edge - launch_edge(chip, &wm->output);
    if (wm->output.has_three_clocks && nibble >= EDGES_PER_CLOCK)
        nibble -= EDGES_PER_CLOCK;
    if (nibble >= EDGES_PER_CONVERSION) {
        wm->output.code.word = 0;
        afe_adi_drive_code(chip, wm->output.code, 0);
    } else if (chip->mode.wm.nibbles || nibble % 2 == 0) {
        afe_adi_drive_code(chip, wm->output.code, 4 * (unsigned)nibble);
    }
}

void afe_adi_follow_wm_clocks(adi_chip *chip, afe_events edges)
{
    adi_wm_state *wm = &chip->wm;
    /* A clock does not see a VSMP edge of the same instant. */
    const bool vsmp_level =
        afe_is_high(&chip->base.model, ADI_VSMP) != ((edges & AFE_EDGE(ADI_VSMP)) != 0);

    if (!wm->has_started)
        wm->vsmp_level = vsmp_level;
    wm->has_started = true;
    if (!(edges & AFE_EDGE(ADI_ADCCLK)))
        return;

    wm->edge++;
    if (edges & AFE_RISE(ADI_ADCCLK)) {
        take_samples(chip);
        detect_vsmp(chip, vsmp_level);
    }
    convert(chip);
    drive_bus(chip);
}
