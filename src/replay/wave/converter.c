#include "replay/wave/converter.h"

#include "base/quantity.h"
#include "rig/dry_device.h"

#define SHORTEST_PERIOD_S 20e-9
#define LONGEST_PERIOD_S 10e-3

static const afe_param board_params[] = {
    {"dc_input", 0, "V", -1, 6, AFE_ASSUMED, "on OFFSET or VDCEXT"}};

static const afe_rule no_code = {"bus-undefined", AFE_SEVERITY_ERROR, NULL,
                                 "the chip puts out no codes", "Wake it, and enable its outputs."};

/* Before and after the line's own pixels there is black: the nearest reference level. */
static float input_voltage(void *context, unsigned input, int64_t time_ps)
{
    const afe_wave_converter *c = context;
    if (input == AFE_DC_INPUT || !c->pixels)
        return (float)c->dc_input_v;
    if (input >= c->socket.chip->part->frontend->channel_count)
        return 0;

    /* A sequence runs one period late. */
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
 * The waveform has been sampled with the programmed delays already, and the plan allows for none.
 */
static void set_delays(afe_wave_converter *c, bool as_programmed)
{
    afe_model *chip = c->socket.bench.chip;
    const afe_frontend_class *frontend = chip->part->frontend;

    if (frontend->delay_register)
        frontend->store(chip, frontend->delay_register,
                        as_programmed ? c->socket.device.registers[frontend->delay_register] : 0);
}

static bool fit_chip(afe_wave_converter *c, const afe_chip *chip, const afe_request *request,
                     afe_model_setup model, afe_error *error)
{
    const afe_param_table tables[] = {chip->part->params, {board_params, 1}};
    afe_param_values values[2];
    afe_device planned = afe_dry_device(chip->driver);
    afe_hookup hookup = {.polarity = 1, .period_factor = 1};

    if (!afe_request_params(request, chip, tables, 2, values, error) ||
        !afe_request_program(request, chip, &planned, error))
        return false;
    afe_params_resolve(tables[1], values[1].items, values[1].count, &c->dc_input_v);
    afe_params_resolve(chip->family->params, NULL, 0, c->family_params);
    chip->family->hook_up(&planned, c->family_params, &hookup);
    if (hookup.strap.name)
        values[0].items[values[0].count++] = hookup.strap;

    const afe_socket_setup setup = {
        .model = {model.ideal, model.seed, input_voltage, c, values[0].items, values[0].count},
        .rest_high = hookup.rest_high};
    return afe_socket_open(&c->socket, chip, &setup, error) &&
           afe_request_program(request, chip, &c->socket.device, error);
}

bool afe_wave_converter_open(afe_wave_converter *converter, const afe_chip *chip,
                             const afe_request *request, afe_model_setup model, double period_s,
                             afe_error *error)
{
    afe_wave_converter *c = converter;

    if (period_s < SHORTEST_PERIOD_S || period_s > LONGEST_PERIOD_S)
        return afe_fail(error,
                        "a pixel rate of %s is outside 100 Hz to 50 MHz; is the time base right?",
                        afe_format_quantity(1 / period_s, "Hz").text);
    c->layout = afe_sensor_create(&afe_ccd_stripe_part, &(afe_model_setup){.ideal = true},
                                  AFE_LINE_PIXELS / 3);
    if (!c->layout)
        return afe_fail_memory(error);
    if (!fit_chip(c, chip, request, model, error))
        return false;

    c->apertures = chip->part->frontend->apertures(c->socket.bench.chip);
    c->plan = (afe_plan){.device = &c->socket.device,
                         .chip = c->socket.bench.chip,
                         .sensor = c->layout,
                         .family_params = c->family_params,
                         .start.period_ps = AFE_NS(1000),
                         .pixels.period_ps = AFE_NS(llround(period_s * 1e9))};
    if (afe_get_format(c->plan.device, &c->plan.format) != AFE_OK)
        return afe_fail(
            error, "the registers leave the chip in no defined mode; 'afekit regs' explains them");
    chip->family->plan(&c->plan);
    return true;
}

void afe_wave_converter_close(afe_wave_converter *converter)
{
    afe_socket_close(&converter->socket);
    afe_model_destroy((afe_model *)converter->layout);
}

const char *afe_wave_converter_objection(const afe_wave_converter *converter)
{
    const afe_family *family = converter->socket.chip->family;
    afe_sensor_class kind = {.outputs = 1, .has_reference = true};

    if (family->objection(&converter->socket.device, &kind))
        return NULL; /* about something else */
    kind.has_reference = false;
    return family->objection(&converter->socket.device, &kind);
}

static void run_line(afe_wave_converter *c)
{
    afe_bench *bench = &c->socket.bench;
    afe_unpacker unpacker;

    afe_sequence_play(&c->plan.start, bench, NULL);
    c->line_ps = bench->time_ps;
    afe_unpack_begin(&unpacker, &c->plan.format, c->line, c->layout->length);
    if (afe_sequence_play(&c->plan.pixels, bench, &unpacker) > c->layout->layout.dummy)
        afe_report(&c->findings, &no_code, AFE_NO_TIME);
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

    if (afe_option_or(&converter->socket.device, AFE_OPTION_ROTATION, 0) == AFE_ROTATE_GAINS)
        return (unsigned)(index % 3);
    for (size_t skipped = 0; skipped < index % converter->plan.format.channel_count; skipped++)
        channels &= channels - 1;
    return (unsigned)__builtin_ctz(channels);
}
