/* afekit measure --chip */
#include "cli/measure.h"
#include "format/html.h"
#include "tools/measure/part_test.h"

#include <inttypes.h>
#include <stdlib.h>

static const cli_figure names[AFE_FIGURE_COUNT] = {
    [AFE_DNL_MIN_LSB] = {"dnl_min_lsb", "DNL, lowest", "LSB", 0},
    [AFE_DNL_MAX_LSB] = {"dnl_max_lsb", "DNL, highest", "LSB", 0},
    [AFE_DNL_LSB] = {"dnl_lsb", "DNL", "LSB", 0},
    [AFE_INL_LSB] = {"inl_lsb", "INL", "LSB", 0},
    [AFE_MISSING_CODES] = {"missing_codes", "Missing codes", "", 0},
    [AFE_GAIN_ERROR_PERCENT] = {"gain_error_percent", "Gain error", "%", 0},
    [AFE_OFFSET_ERROR_MV] = {"offset_error_mv", "Offset error", "mV", 0},
    [AFE_NOISE_LSB] = {"noise_lsb", "Noise out, lowest gain", "LSB", 0},
    [AFE_NOISE_TOP_LSB] = {"noise_top_lsb", "Noise out, top gain", "LSB", 0},
    [AFE_NOISE_MV] = {"noise_mv", "Noise in, lowest gain", "mV", 0},
    [AFE_NOISE_TOP_MV] = {"noise_top_mv", "Noise in, top gain", "mV", 0},
    [AFE_SINAD_DB] = {"sinad_db", "SINAD", "dB", 0},
    [AFE_ENOB] = {"enob", "ENOB", "bits", 0},
};

typedef struct result {
    const measure_arguments *given;
    size_t part_count;
    double (*parts)[AFE_FIGURE_COUNT];
    afe_part_test first; /* whose curves are shown */
    afe_part_test other;
    afe_findings findings;
} result;

static void judge(result *r, const afe_part_test *test)
{
    afe_findings_merge(&r->findings, &test->findings);
    for (afe_figure f = 0; f < AFE_FIGURE_COUNT; f++) {
        const afe_rating rating = afe_rating_of(r->given->chip->ratings, f);
        const afe_rule rule = {"outside-datasheet", AFE_SEVERITY_WARNING, names[f].unit,
                               names[f].name, "A part like this one would fail the vendor's test."};
        afe_check_range(&r->findings, &rule, AFE_NO_TIME, test->figures[f], rating.min, rating.max);
    }
}

static bool run(void *state, const measure_arguments *given, afe_error *error)
{
    result *r = state;

    r->given = given;
    r->part_count = given->parts ? (size_t)given->parts : 1;
    r->parts = calloc(r->part_count, sizeof *r->parts);
    if (!r->parts)
        return afe_fail_memory(error);
    for (size_t i = 0; i < r->part_count; i++) {
        afe_part_test *test = i == 0 ? &r->first : &r->other;
        if (cli_interrupted())
            return afe_fail(error, "interrupted");
        cli_progress("part", i, r->part_count);
        if (!afe_test_part(test, given->chip, &given->request,
                           (afe_model_setup){.ideal = given->ideal, .seed = given->seed + i},
                           error))
            return false;
        memcpy(r->parts[i], test->figures, sizeof test->figures);
        judge(r, test);
    }
    for (size_t i = 0; i < r->findings.count; i++)
        r->findings.items[i].first_time_ps = AFE_NO_TIME; /* the bench's times mean nothing here */
    return true;
}

static void release(void *state)
{
    free(((result *)state)->parts);
}

static const afe_findings *findings(const void *state)
{
    return &((const result *)state)->findings;
}

enum { LOWEST, MEAN, HIGHEST, RATED_MIN, RATED_TYPICAL, RATED_MAX, COLUMNS };

typedef struct row {
    double values[COLUMNS];
} row;

static row row_of(const result *r, afe_figure f)
{
    const afe_rating rating = afe_rating_of(r->given->chip->ratings, f);
    row out = {{HUGE_VAL, 0, -HUGE_VAL, rating.min, rating.typical, rating.max}};

    for (size_t i = 0; i < r->part_count; i++) {
        out.values[LOWEST] = fmin(out.values[LOWEST], r->parts[i][f]);
        out.values[MEAN] += r->parts[i][f] / (double)r->part_count;
        out.values[HIGHEST] = fmax(out.values[HIGHEST], r->parts[i][f]);
    }
    return out;
}

/* With `f` past the last figure, the headings. Returns how many cells there are. */
static size_t cells_of(const result *r, afe_figure f, char cells[][32])
{
    const char *headings[] = {"lowest",  r->part_count > 1 ? "mean" : "measured",
                              "highest", "rated min",
                              "typical", "max"};
    const bool is_heading = f == AFE_FIGURE_COUNT;
    const row values = is_heading ? (row){{0}} : row_of(r, f);
    size_t count = 0;

    snprintf(cells[count++], sizeof cells[0], "%s", is_heading ? "" : names[f].name);
    for (size_t column = 0; column < COLUMNS; column++) {
        if (r->part_count == 1 && (column == LOWEST || column == HIGHEST))
            continue;
        if (is_heading || isnan(values.values[column]))
            snprintf(cells[count++], sizeof cells[0], "%s", is_heading ? headings[column] : "");
        else
            snprintf(cells[count++], sizeof cells[0],
                     column < RATED_MIN && f != AFE_MISSING_CODES ? "%.3f" : "%g",
                     round(values.values[column] * 1e3) / 1e3 + 0.0);
    }
    snprintf(cells[count++], sizeof cells[0], "%s", is_heading ? "" : names[f].unit);
    return count;
}

static cli_fact conditions_of(const result *r)
{
    static const char *const channels[] = {"red channel", "green channel", "blue channel"};
    const measure_arguments *given = r->given;
    cli_fact fact;

    if (given->ideal)
        cli_set_fact(&fact, "Simulated", "an ideal part");
    else
        cli_set_fact(&fact, "Simulated", "%zu part%s from seed %" PRIu64, r->part_count,
                     r->part_count > 1 ? "s" : "", given->seed);
    if (given->chip->part->frontend->channel_count > 1)
        cli_extend_fact(&fact, ", ", "%s", channels[r->first.channel]);
    cli_extend_fact(&fact, ", ", "at a gain of %.3g", r->first.gain);
    return fact;
}

static void print(FILE *stream, const void *state)
{
    const cli_fact conditions = conditions_of(state);
    char cells[COLUMNS + 2][32];

    fprintf(stream, "  %s: %s\n", conditions.name, conditions.value);
    for (size_t line = 0; line <= AFE_FIGURE_COUNT; line++) {
        const size_t count =
            cells_of(state, line ? (afe_figure)(line - 1) : AFE_FIGURE_COUNT, cells);
        fprintf(stream, "  %-22s", cells[0]);
        for (size_t i = 1; i + 1 < count; i++)
            fprintf(stream, " %9s", cells[i]);
        fprintf(stream, "  %s\n", cells[count - 1]);
    }
}

static json_t *figures_json(json_t *object, const double *values)
{
    cli_figure figures[AFE_FIGURE_COUNT];

    for (size_t f = 0; f < AFE_FIGURE_COUNT; f++)
        figures[f] = (cli_figure){.key = names[f].key, .value = values[f]};
    return cli_add_figures(object, figures, AFE_FIGURE_COUNT);
}

static json_t *column_json(const result *r, size_t column, json_t *object)
{
    double values[AFE_FIGURE_COUNT];

    for (afe_figure f = 0; f < AFE_FIGURE_COUNT; f++)
        values[f] = row_of(r, f).values[column];
    return figures_json(object, values);
}

static json_t *curve_json(const afe_curve *curve)
{
    json_t *list = json_array();

    for (size_t i = 0; i < curve->count; i++)
        list = cli_json_append(list, json_pack("{sf sf}", "nominal", curve->nominal[i], "measured",
                                               curve->measured[i]));
    return list;
}

static json_t *json(const void *state)
{
    const result *r = state;
    json_t *parts = json_array();

    for (size_t i = 0; i < r->part_count; i++)
        parts = cli_json_append(
            parts,
            figures_json(json_pack("{sI}", "seed", (json_int_t)r->given->seed + (json_int_t)i),
                         r->parts[i]));
    return column_json(
        r, MEAN,
        json_pack("{ss so s{so so so} so so}", "chip", r->given->chip->part->name, "parts", parts,
                  "datasheet", "min", column_json(r, RATED_MIN, json_object()), "typical",
                  column_json(r, RATED_TYPICAL, json_object()), "max",
                  column_json(r, RATED_MAX, json_object()), "gains", curve_json(&r->first.gains),
                  "offsets_mv", curve_json(&r->first.offsets_mv)));
}

static void tabulate(FILE *csv, const void *state)
{
    const result *r = state;

    fputs("seed", csv);
    for (size_t f = 0; f < AFE_FIGURE_COUNT; f++)
        fprintf(csv, ",%s", names[f].key);
    for (size_t i = 0; i < r->part_count; i++) {
        fprintf(csv, "\n%" PRIu64, r->given->seed + i);
        for (size_t f = 0; f < AFE_FIGURE_COUNT; f++)
            fprintf(csv, ",%.6g", r->parts[i][f]);
    }
    fputc('\n', csv);
}

static void plot_curve(FILE *page, const afe_curve *curve, const char *caption, const char *label)
{
    const afe_series series[] = {{"green", curve->nominal, curve->count, 0, 1},
                                 {"curve", curve->measured, curve->count, 0, 1}};

    afe_html_chart(page, caption, "step, from the lowest", label, series, AFE_COUNT(series));
}

static void report(FILE *page, const void *state)
{
    const result *r = state;
    const cli_fact conditions = conditions_of(r);
    char cells[COLUMNS + 2][32];

    afe_html_paragraph(page, "note", "%s: %s. The curves are the first part's.", conditions.name,
                       conditions.value);
    fputs("<table>", page);
    for (size_t line = 0; line <= AFE_FIGURE_COUNT; line++) {
        const size_t count = cells_of(r, line ? (afe_figure)(line - 1) : AFE_FIGURE_COUNT, cells);
        fputs("<tr>", page);
        for (size_t i = 0; i < count; i++) {
            fputs(line == 0 || i == 0 ? "<th>" : "<td>", page);
            afe_html_escape(page, cells[i]);
        }
    }
    fputs("</table>\n", page);
    cli_plot_linearity(page, &r->first.linearity);
    cli_plot_sine(page, &r->first.sine);
    plot_curve(page, &r->first.gains, "Gain. The datasheet's curve is green.", "gain (V/V)");
    plot_curve(page, &r->first.offsets_mv,
               "Offset, from the lowest step. The datasheet's curve is green.", "offset (mV)");
}

const measurement cli_chip_measurement = {
    "A simulated front end", sizeof(result), run, release, findings, print, json, report, tabulate};
