#include "base/quantity.h"
#include "cli/digitize.h"
#include "tools/check/replay.h"

#include <inttypes.h>

enum { PRINTED_CODES = 12, PRINTED_PHASE_STEP = 5 };

static afe_quantity_text time_text(double time_s)
{
    return afe_format_quantity(time_s, "s");
}

static double step_of(const afe_wave *wave)
{
    return (wave->end_s - wave->start_s) / (double)(wave->count - 1);
}

static void describe_wave(const afe_wave *wave, cli_fact *fact)
{
    cli_set_fact(fact, "Waveform",
                 "%.40s: %" PRIu64 " samples from %s, %s apart on average; %.4g to %.4g V",
                 wave->names[wave->channel], wave->count, time_text(wave->start_s).text,
                 time_text(step_of(wave)).text, wave->lowest_v, wave->highest_v);
}

static json_t *wave_json(const afe_wave *wave)
{
    return json_pack("{ss sI sf sf sf sf}", "channel", wave->names[wave->channel], "points",
                     (json_int_t)wave->count, "start_ns", wave->start_s * 1e9, "sample_period_ns",
                     step_of(wave) * 1e9, "lowest_v", wave->lowest_v, "highest_v", wave->highest_v);
}

int cli_list_wave(const afe_wave *wave, bool json, afe_error *error)
{
    afe_findings findings = {0};
    cli_fact fact;

    if (wave->is_cut)
        afe_flag(&findings, &afe_truncated_rule, AFE_NO_TIME);
    if (json) {
        json_t *channels = json_array();
        for (size_t i = 0; i < wave->channel_count; i++)
            channels = cli_json_append(channels, json_pack("{ss}", "name", wave->names[i]));
        return cli_print_json(
            json_pack("{so so}", "channels", channels, "waveform", wave_json(wave)), &findings,
            error);
    }
    for (size_t i = 0; i < wave->channel_count; i++)
        printf("%3zu  %s\n", i + 1, wave->names[i]);
    describe_wave(wave, &fact);
    printf("\n%s\n", fact.value);
    if (findings.count > 0)
        cli_print_findings(stdout, &findings);
    return EXIT_DONE;
}

static void describe_edges(cli_fact *fact, const char *name, const afe_digitizer *d,
                           afe_sample_times edges)
{
    if (d->clock.has_resets || !isnan(d->setup.edges.reference_s))
        cli_set_fact(fact, name, "reference at %s and video at %s into a pixel",
                     time_text(edges.reference_s).text, time_text(edges.video_s).text);
    else
        cli_set_fact(fact, name, "video at %s into a pixel", time_text(edges.video_s).text);
}

static void describe_codes(cli_fact *fact, const afe_digitizer *d)
{
    afe_phrases codes = {""};

    for (size_t i = 0; i < PRINTED_CODES && i < d->pixel_count; i++)
        afe_phrase(&codes, "%u", d->first_codes[i]);
    cli_set_fact(fact, "First pixels", "%s", codes.text);
}

size_t cli_digitize_facts(const afe_digitizer *digitizer, bool sweep, cli_fact *facts)
{
    const afe_digitizer *d = digitizer;
    cli_fact *fact = facts;

    describe_wave(d->wave, fact++);
    cli_set_fact(fact++, "Pixels", "%" PRIu64 " at %s, from %s; %s", d->pixel_count,
                 afe_format_quantity(1 / d->clock.period_s, "Hz").text,
                 time_text(d->sweep.starts_s[0]).text,
                 d->clock.is_grid ? "on a grid" : "each starts as a reset pulse rises");
    describe_edges(fact++, "Clock edges", d, d->edges);
    if (d->clock.has_resets)
        cli_set_fact(fact++, "Mean signal", "%s", afe_format_quantity(d->signal_v, "V").text);
    cli_set_fact(fact++, "Codes", "%" PRIu64 ", from %u to %u", d->sample_count, d->lowest_code,
                 d->highest_code);
    describe_codes(fact++, d);
    if (sweep)
        describe_edges(fact++, "Best edges", d, d->best_edges);
    if (sweep && d->best_delays >= 0)
        cli_set_fact(fact++, "Best delays", "--reg delay=0x%02X, %s", (unsigned)d->best_delays,
                     isnan(d->setup.edges.reference_s) && isnan(d->setup.edges.video_s)
                         ? "with those; give your board's as --reference and --video"
                         : "with the edges given");
    return (size_t)(fact - facts);
}

typedef double map_fn(const afe_sweep *sweep, size_t reference, size_t video);

static void print_map(FILE *stream, const char *title, const afe_sweep *sweep, map_fn *value_v)
{
    const size_t first = PRINTED_PHASE_STEP / 2;

    fprintf(stream, "\n%s in mV, by sampling instant in ns: reference down, video across\n%8s",
            title, "");
    for (size_t video = first + PRINTED_PHASE_STEP; video < AFE_PHASES; video += PRINTED_PHASE_STEP)
        fprintf(stream, " %8.4g", afe_phase_s(sweep, video) * 1e9);
    for (size_t reference = first; reference + PRINTED_PHASE_STEP < AFE_PHASES;
         reference += PRINTED_PHASE_STEP) {
        fprintf(stream, "\n%8.4g%*s", afe_phase_s(sweep, reference) * 1e9,
                (int)(9 * (reference / PRINTED_PHASE_STEP)), "");
        for (size_t video = reference + PRINTED_PHASE_STEP; video < AFE_PHASES;
             video += PRINTED_PHASE_STEP)
            fprintf(stream, " %8.1f", value_v(sweep, reference, video) * 1e3);
    }
    fputc('\n', stream);
}

void cli_print_digitized(FILE *stream, const afe_digitizer *digitizer, bool sweep)
{
    const afe_model *chip = digitizer->converter.board.chip;
    cli_fact facts[DIGITIZE_FACTS];

    fprintf(stream, "%s, %s\n", chip->part->name,
            chip->ideal ? "ideal" : "drawn within its tolerances");
    cli_print_registers(stream, chip);
    if (sweep) {
        print_map(stream, "Signal", &digitizer->sweep, afe_sweep_signal_v);
        print_map(stream, "Noise, with any detail of the scene,", &digitizer->sweep,
                  afe_sweep_noise_v);
    }
    fputc('\n', stream);
    cli_print_facts(stream, facts, cli_digitize_facts(digitizer, sweep, facts));
    cli_print_findings(stream, &digitizer->findings);
}

static json_t *map_json(const afe_sweep *sweep, map_fn *value_v)
{
    json_t *rows = json_array();

    for (size_t reference = 0; reference < AFE_PHASES; reference++) {
        json_t *row = json_array();
        for (size_t video = 0; video < AFE_PHASES; video++)
            row = cli_json_append(row,
                                  json_real(round(value_v(sweep, reference, video) * 1e6) / 1e3));
        rows = cli_json_append(rows, row);
    }
    return rows;
}

static json_t *sweep_json(const afe_digitizer *d)
{
    json_t *instants = json_array();

    for (size_t phase = 0; phase < AFE_PHASES; phase++)
        instants = cli_json_append(instants, json_real(afe_phase_s(&d->sweep, phase) * 1e9));
    return json_pack("{sf sf so* so so so}", "reference_ns", d->best_edges.reference_s * 1e9,
                     "video_ns", d->best_edges.video_s * 1e9, "delay_register",
                     d->best_delays >= 0 ? json_integer(d->best_delays) : NULL, "instants_ns",
                     instants, "signal_mv", map_json(&d->sweep, afe_sweep_signal_v), "noise_mv",
                     map_json(&d->sweep, afe_sweep_noise_v));
}

json_t *cli_digitized_json(const afe_digitizer *digitizer, bool sweep)
{
    const afe_digitizer *d = digitizer;
    const afe_model *chip = d->converter.board.chip;

    return json_pack("{ss so sf sf sf sf sI sI sf si si so so*}", "chip", chip->part->name,
                     "waveform", wave_json(d->wave), "pixel_rate_hz", 1 / d->clock.period_s,
                     "phase_ns", d->sweep.starts_s[0] * 1e9, "reference_ns",
                     d->edges.reference_s * 1e9, "video_ns", d->edges.video_s * 1e9, "pixels",
                     (json_int_t)d->pixel_count, "samples", (json_int_t)d->sample_count,
                     "signal_mv", d->signal_v * 1e3, "lowest_code", (int)d->lowest_code,
                     "highest_code", (int)d->highest_code, "registers", cli_registers_json(chip),
                     "sweep", sweep ? sweep_json(d) : NULL);
}
