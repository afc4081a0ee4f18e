/* The report on simulated parts of one chip, beside the ratings in its datasheet. */
#include "tools/measure/part_test.h"
#include "tools/measure/reports.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static const struct {
    const char *key, *label, *unit;
} names[AFE_FIGURE_COUNT] = {
    [AFE_DNL_MIN_LSB] = {"dnl_min_lsb", "DNL, lowest", "LSB"},
    [AFE_DNL_MAX_LSB] = {"dnl_max_lsb", "DNL, highest", "LSB"},
    [AFE_DNL_LSB] = {"dnl_lsb", "DNL", "LSB"},
    [AFE_INL_LSB] = {"inl_lsb", "INL", "LSB"},
    [AFE_MISSING_CODES] = {"missing_codes", "Missing codes", ""},
    [AFE_GAIN_ERROR_PERCENT] = {"gain_error_percent", "Gain error", "%"},
    [AFE_OFFSET_ERROR_MV] = {"offset_error_mv", "Offset error", "mV"},
    [AFE_NOISE_LSB] = {"noise_lsb", "Noise out, lowest gain", "LSB"},
    [AFE_NOISE_TOP_LSB] = {"noise_top_lsb", "Noise out, top gain", "LSB"},
    [AFE_NOISE_MV] = {"noise_mv", "Noise in, lowest gain", "mV"},
    [AFE_NOISE_TOP_MV] = {"noise_top_mv", "Noise in, top gain", "mV"},
    [AFE_SINAD_DB] = {"sinad_db", "SINAD", "dB"},
    [AFE_ENOB] = {"enob", "ENOB", "bits"},
};

/* The parts that have been measured. */
typedef struct batch {
    const afe_measure_request *request;
    const afe_part_info *chip;
    afe_part_test first; /* the part whose curves are shown */
    afe_part_test other;
    afe_findings findings;
    size_t count;
    double figures[][AFE_FIGURE_COUNT]; /* of each part */
} batch;

static void check_ratings(batch *b, const afe_part_test *test)
{
    for (afe_figure f = 0; f < AFE_FIGURE_COUNT; f++) {
        const afe_rating rating = afe_rating_of(b->chip->ratings, f);
        const afe_rule rule = {"outside-datasheet", AFE_SEVERITY_WARNING, names[f].unit,
                               names[f].label,
                               "A part like this one would fail the vendor's test."};
        afe_check_range(&b->findings, &rule, AFE_NO_TIME, test->figures[f], rating.min, rating.max);
    }
}

static bool measure_parts(batch *b, const afe_context *context, afe_error *error)
{
    for (size_t i = 0; i < b->count; i++) {
        const afe_model_setup model = {.ideal = b->request->ideal, .seed = b->request->seed + i};
        afe_part_test *test = i == 0 ? &b->first : &b->other;

        if (!afe_context_progress(context, "part", i, b->count, error) ||
            !afe_test_part(test, b->chip, &b->request->config, model, error))
            return false;
        memcpy(b->figures[i], test->figures, sizeof test->figures);
        afe_findings_merge(&b->findings, &test->findings);
        check_ratings(b, test);
    }
    /* A time within the simulation would mean nothing to the reader. */
    for (size_t i = 0; i < b->findings.count; i++)
        b->findings.items[i].first_time_ps = AFE_NO_TIME;
    return true;
}

static void add_conditions(afe_item *root, const batch *b)
{
    static const char *const channels[] = {"red", "green", "blue"};
    afe_item *fact = b->request->ideal
                         ? afe_report_fact(root, "Simulated", "an ideal part")
                         : afe_report_fact(root, "Simulated", "%zu part%s from seed %" PRIu64,
                                           b->count, b->count > 1 ? "s" : "", b->request->seed);

    if (b->chip->part->frontend->channel_count > 1)
        afe_report_extend(fact, ", %s channel", channels[b->first.channel]);
    afe_report_extend(fact, ", at a gain of %.3g", b->first.gain);
}

static void add_parts(afe_item *root, const batch *b)
{
    afe_field columns[1 + AFE_FIGURE_COUNT] = {{.key = "seed"}};
    afe_value cells[1 + AFE_FIGURE_COUNT];

    for (size_t f = 0; f < AFE_FIGURE_COUNT; f++)
        columns[1 + f].key = names[f].key;
    afe_item *table = afe_report_table(root, "parts", NULL, columns, AFE_COUNT(columns));
    for (size_t i = 0; i < b->count; i++) {
        cells[0] = AFE_INTEGER(b->request->seed + i);
        for (size_t f = 0; f < AFE_FIGURE_COUNT; f++)
            cells[1 + f] = afe_measured_value(b->figures[i][f]);
        afe_report_row(table, cells);
    }
}

static void add_ratings(afe_item *datasheet, const afe_rating *ratings)
{
    afe_item *min = afe_report_section(datasheet, "min", NULL);
    afe_item *typical = afe_report_section(datasheet, "typical", NULL);
    afe_item *max = afe_report_section(datasheet, "max", NULL);

    for (afe_figure f = 0; f < AFE_FIGURE_COUNT; f++) {
        const afe_rating rating = afe_rating_of(ratings, f);
        afe_report_data(min, names[f].key, afe_measured_value(rating.min));
        afe_report_data(typical, names[f].key, afe_measured_value(rating.typical));
        afe_report_data(max, names[f].key, afe_measured_value(rating.max));
    }
}

/* A table for JSON, and a plot in `curves`. */
static void add_curve(afe_item *root, afe_item *curves, const afe_curve *curve, const char *key,
                      const char *y_label, const char *caption)
{
    static const afe_field columns[] = {{.key = "nominal"}, {.key = "measured"}};
    afe_item *table = afe_report_table(root, key, NULL, columns, AFE_COUNT(columns));

    if (curve->count == 0)
        return;
    afe_item *plot =
        afe_report_plot(curves, AFE_FITTED_AXIS("step, from the lowest"), AFE_FITTED_AXIS(y_label),
                        "%s The datasheet's curve is green.", caption);

    for (size_t i = 0; i < curve->count; i++)
        afe_report_row(table,
                       (afe_value[]){AFE_REAL(curve->nominal[i]), AFE_REAL(curve->measured[i])});
    afe_report_series(plot, AFE_PEN_GREEN, curve->nominal, curve->count, 0, 1);
    afe_report_series(plot, AFE_PEN_BLUE, curve->measured, curve->count, 0, 1);
}

typedef struct statistics {
    double lowest, mean, highest;
} statistics;

static statistics statistics_of(const batch *b, afe_figure f)
{
    statistics s = {HUGE_VAL, 0, -HUGE_VAL};

    for (size_t i = 0; i < b->count; i++) {
        s.lowest = fmin(s.lowest, b->figures[i][f]);
        s.mean += b->figures[i][f] / (double)b->count;
        s.highest = fmax(s.highest, b->figures[i][f]);
    }
    return s;
}

/* Rounds to three decimals. Adding 0.0 turns the -0.0 of a tiny negative number into 0.0. */
static afe_value cell_of(afe_figure f, double value)
{
    return f == AFE_MISSING_CODES ? afe_measured_value(value)
                                  : AFE_REAL(round(value * 1e3) / 1e3 + 0.0);
}

/* The table of text and HTML. With one part, it has no columns for the lowest and the highest. */
static void add_comparison(afe_item *root, const batch *b)
{
    const bool has_spread = b->count > 1;
    const afe_field columns[] = {
        {.label = ""},
        {.label = has_spread ? "lowest" : NULL, .notation = AFE_DECIMALS, .digits = 3},
        {.label = has_spread ? "mean" : "measured", .notation = AFE_DECIMALS, .digits = 3},
        {.label = has_spread ? "highest" : NULL, .notation = AFE_DECIMALS, .digits = 3},
        {.label = "rated min"},
        {.label = "typical"},
        {.label = "max"},
        {.label = ""}};
    afe_item *table =
        afe_report_table(root, NULL, "Beside the datasheet", columns, AFE_COUNT(columns));

    for (afe_figure f = 0; f < AFE_FIGURE_COUNT; f++) {
        const statistics s = statistics_of(b, f);
        const afe_rating rating = afe_rating_of(b->chip->ratings, f);
        afe_report_row(table, (afe_value[]){AFE_STRING(names[f].label), cell_of(f, s.lowest),
                                            cell_of(f, s.mean), cell_of(f, s.highest),
                                            AFE_REAL(rating.min), AFE_REAL(rating.typical),
                                            AFE_REAL(rating.max), AFE_STRING(names[f].unit)});
    }
}

static void report_batch(afe_item *root, const batch *b)
{
    afe_report_data(root, "chip", AFE_STRING(b->chip->part->name));
    add_conditions(root, b);
    add_comparison(root, b);
    add_parts(root, b);
    add_ratings(afe_report_section(root, "datasheet", NULL), b->chip->ratings);

    afe_item *curves =
        afe_report_section(root, NULL, b->count > 1 ? "Curves of the first part" : "Curves");
    afe_plot_linearity(curves, &b->first.linearity);
    afe_plot_sine(curves, &b->first.sine);
    add_curve(root, curves, &b->first.gains, "gains", "gain (V/V)", "Gain.");
    add_curve(root, curves, &b->first.offsets_mv, "offsets_mv", "offset (mV)",
              "Offset, from the lowest step.");

    for (afe_figure f = 0; f < AFE_FIGURE_COUNT; f++)
        afe_report_data(root, names[f].key, afe_measured_value(statistics_of(b, f).mean));
    afe_report_findings(root, b->findings.items, b->findings.count);
}

static void write_parts(FILE *csv, const batch *b)
{
    fputs("seed", csv);
    for (size_t f = 0; f < AFE_FIGURE_COUNT; f++)
        fprintf(csv, ",%s", names[f].key);
    for (size_t i = 0; i < b->count; i++) {
        fprintf(csv, "\n%" PRIu64, b->request->seed + i);
        for (size_t f = 0; f < AFE_FIGURE_COUNT; f++)
            fprintf(csv, ",%.6g", b->figures[i][f]);
    }
    fputc('\n', csv);
}

bool afe_report_chip(const afe_measure_request *request, afe_job *job, FILE *csv, afe_error *error)
{
    const size_t count = request->parts > 0 ? request->parts : 1;
    batch *b = calloc(1, sizeof *b + count * sizeof b->figures[0]);

    if (!b)
        return afe_fail_memory(error);
    b->request = request;
    b->chip = afe_catalog_find(AFE_FRONT_ENDS, request->chip, error);
    b->count = count;

    const bool done = b->chip && measure_parts(b, &job->context, error);
    if (done)
        report_batch(&job->report.root, b);
    if (done && csv)
        write_parts(csv, b);
    free(b);
    return done;
}
