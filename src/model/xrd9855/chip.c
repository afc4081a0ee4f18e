/* Supplies, reset, stand-by, the pixel clocks and the output pins: tables 7, 8 and 12. */
#include "model/xrd9855/xrd9855.h"

#define OUTPUT_PINS ((uint64_t)0xFFF << XRD9855_DB0) /* DB9..DB0, OVER and UNDER */
#define MIN_OUTPUT_SUPPLY_V 2.7

/* The self-biased references are VDD over these: "Self Bias" in the electrical characteristics. */
#define VRT_DIVISOR 1.3
#define VRB_DIVISOR 10

/* Keeps the codes per volt finite when the references meet or cross. */
#define MIN_RANGE_V 1e-3

static const afe_rule analog_supply = {"VDD", AFE_SEVERITY_ERROR, "V",
                                       "the analog supply is out of range",
                                       "Supply 4.5 to 5.5 V, or 2.7 to 3.6 V to an L part."};
static const afe_rule output_supply = {"DVDD", AFE_SEVERITY_ERROR, "V",
                                       "the output supply is out of range",
                                       "Supply at least 2.7 V, and no more than VDD."};
static const afe_rule supply_order = {
    "supply-order", AFE_SEVERITY_ERROR, NULL,
    "DVDD is up while VDD is down, which can damage the chip",
    "Bring VDD up first and down last, or fit a diode from DVDD to VDD."};
static const afe_rule top_reference = {"VRT", AFE_SEVERITY_ERROR, "V",
                                       "the top reference is out of range",
                                       "Tie VRT to VRTO, or change its voltage."};
static const afe_rule bottom_reference = {
    "VRB", AFE_SEVERITY_ERROR, "V", "the bottom reference is out of range", "Tie VRB to VRBO."};
static const afe_rule narrow_range = {"DVREF", AFE_SEVERITY_ERROR, "V",
                                      "the references are too close",
                                      "Keep VRT at least 1 V over VRB."};
static const afe_rule no_black = {"shp-missing", AFE_SEVERITY_ERROR, NULL,
                                  "a pixel has no black sample",
                                  "Pulse SHP before each SHD, and check CLK_POL."};
static const afe_rule no_video = {"shd-missing", AFE_SEVERITY_ERROR, NULL,
                                  "a pixel has no video sample", "Pulse SHD after each SHP."};
static const afe_rule overlap = {"clamp-overlap", AFE_SEVERITY_ERROR, NULL,
                                 "CLAMP and EnableCal are active together",
                                 "Clamp on the dummy pixels, and calibrate on the black ones."};
static const afe_rule no_rstccd = {"rstccd-missing", AFE_SEVERITY_ERROR, NULL,
                                   "a pixel has no RSTCCD pulse, so the outputs stand still",
                                   "Pulse RSTCCD in every pixel, or set M2."};
static const afe_rule stray_rstccd = {"rstccd-with-m2", AFE_SEVERITY_ERROR, NULL,
                                      "RSTCCD is not low although M2 is set",
                                      "Ground RSTCCD, or clear M2."};

static void set_references(xrd9855_chip *chip)
{
    afe_model *model = &chip->base.model;
    const xrd9855_variant *variant = model->part->frontend->variant;
    const double *params = model->params;
    const double vdd_v = params[XRD9855_VDD_V];
    const double vrt_v = params[XRD9855_VRT] != 0 ? params[XRD9855_VRT] : vdd_v / VRT_DIVISOR;

    chip->vrb_v = params[XRD9855_VRB] != 0 ? params[XRD9855_VRB] : vdd_v / VRB_DIVISOR;
    chip->range_v = fmax(vrt_v - chip->vrb_v, MIN_RANGE_V);

    afe_check_param(model, &analog_supply, vdd_v, variant->supply_v[0], variant->supply_v[1]);
    if (params[XRD9855_DVDD_V] != 0)
        afe_check_param(model, &output_supply, params[XRD9855_DVDD_V], MIN_OUTPUT_SUPPLY_V, vdd_v);
    afe_check_param(model, &top_reference, vrt_v, variant->min_vrt_v, vdd_v);
    afe_check_param(model, &bottom_reference, chip->vrb_v, variant->min_vrb_v, vdd_v - 1);
    afe_check_param(model, &narrow_range, vrt_v - chip->vrb_v, 1, HUGE_VAL);
}

/* Stand-by and loss of power discard the pipeline and the samples that are pending. */
static void stop_pipeline(xrd9855_chip *chip)
{
    memset(chip->pipeline, 0, sizeof chip->pipeline);
    chip->data = (afe_delayed){0};
    chip->black_due_ps = AFE_NEVER;
    chip->video_due_ps = AFE_NEVER;
    chip->has_pixel = chip->has_black = false;
}

void afe_xrd9855_power_on(afe_model *model)
{
    xrd9855_chip *chip = (xrd9855_chip *)model;
    const double *params = model->params;

    chip->variation =
        afe_variation_draw(model, (afe_tolerances){.bits = XRD9855_BITS,
                                                   .gain_error = params[XRD9855_GAIN_ERROR],
                                                   .input_offset_v = params[XRD9855_OFFSET_ERROR],
                                                   .adc_offset_v = params[XRD9855_ZERO_ERROR],
                                                   .inl_lsb = params[XRD9855_INL],
                                                   .dnl_lsb = params[XRD9855_DNL]});
    set_references(chip);
    chip->black_v = NAN;
    stop_pipeline(chip);
    afe_xrd9855_reset(chip);
}

/* Table 12: with the CDS off, the ADC converts TESTVIN. */
static bool is_adc_alone(const afe_model *model)
{
    return !afe_is_high_or_absent(model, XRD9855_STBY2);
}

static void drive_code(xrd9855_chip *chip, int64_t added_delay_ps)
{
    const afe_model *model = &chip->base.model;
    const uint32_t latency = is_adc_alone(model) ? XRD9855_ADC_LATENCY : XRD9855_LATENCY;
    /* A sample that is waiting out its aperture delay already counts toward the latency. */
    const uint32_t number = chip->conversions + (chip->video_due_ps != AFE_NEVER) - latency;
    const uint32_t word = chip->pipeline[number % XRD9855_PIPELINE_SIZE];
    const int64_t due_ps =
        model->time_ps + added_delay_ps + afe_seconds_to_ps(model->params[XRD9855_OUTPUT_DELAY]);

    afe_delayed_set(&chip->data, due_ps, word);
    afe_observe(model, .what = AFE_OBSERVED_WORD, .time_ps = due_ps, .number = number,
                .bits = XRD9855_BITS, .is_first = true, .is_last = true,
                .is_valid = word & AFE_VALID);
}

static void follow_rstccd(xrd9855_chip *chip, afe_events edges)
{
    afe_model *model = &chip->base.model;

    afe_delayed_set(&chip->disconnected, model->time_ps + chip->mode.reset_delay_ps,
                    afe_is_high(model, XRD9855_RSTCCD));
    if (!(edges & AFE_RISE(XRD9855_RSTCCD)))
        return;
    chip->has_rstccd = true;
    if (chip->mode.uses_rstccd)
        drive_code(chip, 0);
}

static bool is_clamping(const afe_model *model)
{
    return afe_is_wired(model, XRD9855_CLAMP) &&
           afe_is_high(model, XRD9855_CLAMP) == afe_is_high_or_absent(model, XRD9855_CLK_POL);
}

static void end_pixel(xrd9855_chip *chip)
{
    afe_model *model = &chip->base.model;

    const bool rstccd_used = chip->has_rstccd || afe_is_high(model, XRD9855_RSTCCD);

    if (chip->has_pixel && !chip->has_black)
        afe_flag(&model->findings, &no_black, model->time_ps);
    if (chip->has_pixel && chip->mode.uses_rstccd != rstccd_used)
        afe_flag(&model->findings, rstccd_used ? &stray_rstccd : &no_rstccd, model->time_ps);
    chip->has_black = false;
    chip->has_rstccd = false;
    chip->has_pixel = true;

    afe_xrd9855_run_loop(chip, is_clamping(model), afe_is_high(model, XRD9855_ENABLE_CAL));
    chip->video_due_ps = model->time_ps + chip->mode.video_delay_ps;
}

static void shp_samples(xrd9855_chip *chip)
{
    afe_model *model = &chip->base.model;

    if (chip->has_black && afe_is_wired(model, XRD9855_SHD))
        afe_flag(&model->findings, &no_video, model->time_ps);
    chip->has_black = true;
    chip->black_due_ps = model->time_ps + chip->mode.black_delay_ps;
}

/*
 * EnableCal must not be high while CLAMP is active, unless it is tied high for Clamp Only timing.
 * When the chip detects the timing, an overlap is therefore reported only once EnableCal has fallen
 * and the clocks have gone on.
 */
static void check_overlap(xrd9855_chip *chip, afe_events events)
{
    afe_model *model = &chip->base.model;
    xrd9855_loop *loop = &chip->loop;
    const afe_events gate_edges = AFE_EDGE(XRD9855_CLAMP) | AFE_RISE(XRD9855_ENABLE_CAL);
    const bool forbidden =
        chip->mode.manual_timing ? chip->mode.clamp_and_cal : loop->enable_cal_fell;

    if ((events & gate_edges) && is_clamping(model) && afe_is_high(model, XRD9855_ENABLE_CAL) &&
        loop->pending_overlaps++ == 0)
        loop->first_overlap_ps = model->time_ps;
    if (forbidden && (events & (gate_edges | XRD9855_SHD_SAMPLES))) {
        for (; loop->pending_overlaps > 0; loop->pending_overlaps--)
            afe_flag(&model->findings, &overlap, loop->first_overlap_ps);
    }
    loop->enable_cal_fell |= (events & AFE_FALL(XRD9855_ENABLE_CAL)) != 0;
}

static afe_events follow_pixel_clocks(xrd9855_chip *chip, afe_events edges)
{
    const bool active_high = afe_is_high_or_absent(&chip->base.model, XRD9855_CLK_POL);
    afe_events derived = 0;

    if (edges & AFE_EDGE(XRD9855_SHP))
        derived |= afe_is_high(&chip->base.model, XRD9855_SHP) == active_high ? XRD9855_SHP_STARTS
                                                                              : XRD9855_SHP_SAMPLES;
    if (edges & AFE_EDGE(XRD9855_SHD))
        derived |= afe_is_high(&chip->base.model, XRD9855_SHD) == active_high ? XRD9855_SHD_STARTS
                                                                              : XRD9855_SHD_SAMPLES;

    if (derived & XRD9855_SHP_SAMPLES)
        shp_samples(chip);
    if ((derived & XRD9855_SHD_SAMPLES) && !chip->mode.uses_rstccd)
        drive_code(chip, chip->mode.added_video_delay_ps);
    /* The ADC's clock comes from SHP and the edge that brings the codes out: figures 22 and 23. */
    if (derived & (is_adc_alone(&chip->base.model) ? XRD9855_SHP_SAMPLES : XRD9855_SHD_SAMPLES))
        end_pixel(chip);
    check_overlap(chip, edges | derived);
    if (edges & AFE_EDGE(XRD9855_RSTCCD))
        follow_rstccd(chip, edges);
    return derived;
}

static void check_supply_order(xrd9855_chip *chip)
{
    afe_model *model = &chip->base.model;
    const bool reversed =
        afe_is_high(model, XRD9855_DVDD) && !afe_is_high_or_absent(model, XRD9855_VDD);

    if (reversed && !chip->supplies_reversed)
        afe_flag(&model->findings, &supply_order, model->time_ps);
    chip->supplies_reversed = reversed;
}

static void drive_outputs(xrd9855_chip *chip, bool powered)
{
    afe_model *model = &chip->base.model;
    const uint32_t data = afe_delayed_at(&chip->data, model->time_ps);
    const bool enabled = powered && afe_is_high_or_absent(model, XRD9855_DVDD) &&
                         afe_is_high_or_absent(model, XRD9855_STBY1) &&
                         !afe_is_high(model, XRD9855_OE);
    const uint64_t pins = enabled ? OUTPUT_PINS : 0;

    model->outputs = (afe_pins){.level = (uint64_t)data << XRD9855_DB0 & pins,
                                .driven = pins,
                                .unknown = (data & AFE_VALID) ? 0 : pins};
    model->next_event_ps = afe_earlier(afe_earlier(chip->black_due_ps, chip->video_due_ps),
                                       afe_delayed_next_ps(&chip->data));
}

afe_events afe_xrd9855_step(afe_model *model, afe_events edges)
{
    xrd9855_chip *chip = (xrd9855_chip *)model;
    const bool powered = afe_is_high_or_absent(model, XRD9855_VDD);
    const bool awake =
        afe_is_high_or_absent(model, XRD9855_STBY1) || afe_is_high_or_absent(model, XRD9855_STBY2);
    afe_events derived = 0;

    check_supply_order(chip);
    if (!powered || !awake)
        stop_pipeline(chip);
    afe_xrd9855_take_due_samples(chip);
    if (!powered || afe_is_high(model, XRD9855_RESET))
        afe_xrd9855_reset(chip);
    else
        derived |= afe_xrd9855_serial_step(chip, edges);
    if (powered && awake)
        derived |= follow_pixel_clocks(chip, edges);
    drive_outputs(chip, powered);
    return derived;
}
