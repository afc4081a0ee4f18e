#include "tools/digitize/converter.h"

#include "base/quantity.h"
#include "sim/playback.h"

#define MIN_PERIOD_S 20e-9
#define MAX_PERIOD_S 10e-3

static const afe_rule no_code = {"bus-undefined", AFE_SEVERITY_ERROR, NULL,
                                 "the chip puts out no codes", "Wake it, and enable its outputs."};

/*
 * The chip's analog input: the reference or the video level of a pixel, whichever has its sampling
 * edge nearest to this time. Outside the line's pixels, and while the chip settles, video equals
 * the reference, which is black.
 */
static float input_voltage(void *context, unsigned input, int64_t time_ps)
{
    const afe_wave_converter *c = context;
    if (input == AFE_DC_INPUT || !c->pixels)
        return c->board.dc_input_v;
    if (input >= c->board.chip_info->part->frontend->channel_count)
        return 0;

    /* The time in pixels from each of the two sampling edges. A sequence starts one period late. */
    const double period_ps = (double)c->plan.pixels.period_ps;
    const double reference = (double)(time_ps - c->line_ps - c->plan.reference_ps) / period_ps - 1;
    const double video = (double)(time_ps - c->line_ps - c->plan.video_ps) / period_ps - 1;
    const bool is_video = fabs(remainder(video, 1)) < fabs(remainder(reference, 1));
    const double pixel =
        round(is_video ? video : reference) - (double)afe_first_active(&c->layout->layout);
    const double nearest = fmax(0, fmin((double)c->pixel_count - 1, pixel));

    return is_video && pixel == nearest && c->has_settled ? c->pixels[(size_t)pixel].video_v
                                                          : c->pixels[(size_t)nearest].reference_v;
}

/*
 * The programmed aperture delays were applied when the waveform was sampled, and the clock plan
 * leaves no time for them. So the delay register is 0 while a line is converted.
 */
static void set_delays(afe_wave_converter *c, bool as_programmed)
{
    afe_model *chip = c->board.chip;
    const afe_frontend_class *frontend = chip->part->frontend;

    if (frontend->delay_slot)
        frontend->store(chip, frontend->delay_slot,
                        as_programmed ? afe_written_word(&c->board.device, frontend->delay_slot)
                                      : 0);
}

bool afe_wave_converter_open(afe_wave_converter *converter, const afe_part_info *chip,
                             const afe_part_info *sensor, const afe_config *config,
                             afe_model_setup model, double period_s, afe_error *error)
{
    afe_wave_converter *c = converter;

    if (period_s < MIN_PERIOD_S || period_s > MAX_PERIOD_S)
        return afe_fail(error,
                        "a pixel rate of %s is outside 100 Hz to 50 MHz; is the time base right?",
                        afe_format_quantity(1 / period_s, "Hz").text);
    c->layout = afe_sensor_create(&afe_ccd_stripe_part, &(afe_model_setup){.ideal = true},
                                  AFE_LINE_PIXELS / 3);
    if (!c->layout)
        return afe_fail_memory(error);
    model.analog = input_voltage;
    model.analog_context = c;
    const afe_board_setup setup = {chip,
                                   sensor,
                                   .picture_width = AFE_LINE_PIXELS,
                                   .host = AFE_HOST_CONFIGURED,
                                   .config = config,
                                   .specimen = model};
    if (!afe_board_open(&c->board, &setup, error) || !afe_board_start(&c->board, NULL, error))
        return false;

    if (sensor && c->board.dc_input_v == 0 && c->board.hookup.needs_dc_input)
        c->board.dc_input_v = c->board.hookup.black_v;
    c->apertures = chip->part->frontend->apertures(c->board.chip);
    c->plan = (afe_plan){.device = &c->board.device,
                         .chip = c->board.chip,
                         .sensor = c->layout,
                         .family_params = c->board.family_params,
                         .format = c->board.format,
                         .start.period_ps = AFE_NS(1000),
                         .pixels.period_ps = AFE_NS(llround(period_s * 1e9))};
    chip->plan(&c->plan);
    return true;
}

void afe_wave_converter_close(afe_wave_converter *converter)
{
    afe_board_close(&converter->board);
    afe_model_destroy((afe_model *)converter->layout);
}

/* Asks the family about a sensor with a reference level, and then about one without. */
const char *afe_wave_converter_mismatch(const afe_wave_converter *converter)
{
    const afe_family *family = converter->board.chip_info->family;
    afe_sensor_class kind = {.outputs = 1, .has_reference = true};

    if (family->mismatch(&converter->board.device, &kind))
        return NULL; /* the reason is not a missing reference level */
    kind.has_reference = false;
    return family->mismatch(&converter->board.device, &kind);
}

static void run_line(afe_wave_converter *c)
{
    afe_host *host = &c->board.host;
    afe_unpacker unpacker;

    afe_sequence_play(&c->plan.start, host, NULL);
    c->line_ps = host->time_ps;
    afe_unpack_begin(&unpacker, &c->plan.format, c->line, c->layout->length);
    if (afe_sequence_play(&c->plan.pixels, host, &unpacker) > c->layout->layout.dummy)
        afe_flag(&c->findings, &no_code, AFE_NO_TIME);
}

const uint16_t *afe_wave_converter_run(afe_wave_converter *converter, const afe_pixel *pixels,
                                       size_t count)
{
    converter->pixels = pixels;
    converter->pixel_count = count;
    set_delays(converter, false);
    for (size_t line = 0; !converter->has_settled && line < converter->plan.settling_lines; line++)
        run_line(converter);
    converter->has_settled = true;
    run_line(converter);
    set_delays(converter, true);
    return converter->line +
           afe_first_active(&converter->layout->layout) * converter->plan.format.channel_count;
}

unsigned afe_wave_converter_channel(const afe_wave_converter *converter, size_t index)
{
    unsigned channels = converter->plan.format.channels;

    if (afe_option_or(&converter->board.device, AFE_OPTION_ROTATION, 0) == AFE_ROTATE_GAINS)
        return (unsigned)(index % 3);
    for (size_t skipped = 0; skipped < index % converter->plan.format.channel_count; skipped++)
        channels &= channels - 1;
    return (unsigned)__builtin_ctz(channels);
}
