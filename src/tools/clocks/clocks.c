#include "tools/clocks/clocks.h"

#include "base/names.h"
#include "base/quantity.h"
#include "tools/clocks/code/target.h"
#include "tools/clocks/summary.h"
#include "tools/clocks/trial.h"

#include <stdlib.h>

#define MIN_RATE_HZ 100
#define MIN_CLOCK_HZ 1e3
#define MAX_CLOCK_HZ 2e9
#define MAX_EXPOSURE_S 3600

/* The most that a counter of 32 bits holds with room to spare. */
#define MAX_LINE_PERIODS 2e9

/* A rate or an exposure that comes out further than this from the wanted one gets a warning. */
#define TOLERANCE 0.05

enum { USUAL_WIDTH = 512, STRIDES_TO_TRY = 16 };

static const afe_target no_target = {.name = "host"};
static const afe_target *const targets[] = {&afe_table_target, &afe_timers_target,
                                            &afe_verilog_target, &afe_rp2040_target,
                                            &afe_avr_target};

static const afe_rule other_rate = {"pixel-rate", AFE_SEVERITY_WARNING, "MHz",
                                    "the clock has no divisor near the pixel rate",
                                    "Choose a clock that is a multiple of the rate."};
static const afe_rule other_exposure = {"exposure", AFE_SEVERITY_WARNING, "ms",
                                        "no whole number of pixel periods is near the exposure",
                                        "Choose a higher pixel rate."};
static const afe_rule short_exposure = {
    "exposure", AFE_SEVERITY_ERROR, "ms", "the exposure is shorter than these clocks can give",
    "Ask for the limit or more. Without a shutter, a higher pixel rate lowers the limit."};
static const afe_rule skipped_pixels = {
    "skipped-pixels", AFE_SEVERITY_WARNING, "pixels to a sample",
    "the host lacks the memory or the speed for every pixel, so it reads only some",
    "For every pixel, take a larger board, such as an RP2040."};

typedef struct clocks {
    const afe_clocks_request *request;
    afe_job *job;
    const afe_target *target;
    afe_config config; /* the user's, after the target's own parameters */
    afe_design design;
    afe_plan_request wanted;
    afe_planner *planner;
    afe_findings findings;
} clocks;

static bool choose_target(clocks *c, afe_error *error)
{
    const afe_clocks_request *request = c->request;
    afe_names names = {0};
    size_t index = 0;

    c->target = &no_target;
    for (size_t i = 0; i < AFE_COUNT(targets); i++)
        afe_names_add(&names, targets[i]->name);
    if (!request->target)
        return !request->output || afe_fail(error, "say with %s what code goes into %s",
                                            AFE_ARG("for"), request->output);
    if (!afe_names_find(&names, "target", request->target, &index, error))
        return false;
    c->target = targets[index];
    return (request->output && request->output[0] != '\0' && !afe_is_stdout(request->output)) ||
           afe_fail(error, "name a folder for the code with " AFE_ARG("output"));
}

static bool read_wishes(clocks *c, afe_error *error)
{
    const afe_clocks_request *request = c->request;
    const afe_target *target = c->target;
    const double usual_hz = target->usual_clock_hz > 0 ? target->usual_clock_hz : 48e6;
    const double clock_hz = afe_optional_or(request->clock_hz, usual_hz);
    const double rate_hz = afe_optional_or(request->pixel_rate_hz, 0);
    const double exposure_s = afe_optional_or(request->exposure_s, 0);

    if (!(clock_hz >= MIN_CLOCK_HZ && clock_hz <= MAX_CLOCK_HZ))
        return afe_fail(error, "%s takes 1 kHz to 2 GHz; give it with its unit, as in 48MHz",
                        AFE_ARG("clock"));
    if (target->has_one_clock && clock_hz != usual_hz)
        return afe_fail(error, "the %s code is for a %s of %s", target->name,
                        AFE_ARG("clock"), afe_format_quantity(usual_hz, "Hz").text);
    if (request->pixel_rate_hz.is_given && !(rate_hz >= MIN_RATE_HZ && rate_hz <= MAX_CLOCK_HZ))
        return afe_fail(error, "%s takes 100 Hz to 2 GHz; give it with its unit, as in 1MHz",
                        AFE_ARG("pixel_rate"));
    if (request->exposure_s.is_given && !(exposure_s > 0 && exposure_s <= MAX_EXPOSURE_S))
        return afe_fail(error, "%s is over 0, and an hour at most", AFE_ARG("exposure"));

    c->design.step_ticks = target->step_ticks > 0 ? target->step_ticks : 1;
    c->wanted = (afe_plan_request){.clock_hz = llround(clock_hz),
                                   .step_ticks = c->design.step_ticks,
                                   .pixel_rate_hz = rate_hz,
                                   .choices = target->choices,
                                   .can_make = target->can_make,
                                   .context = &c->design};
    c->wanted.choices.exposure_s = exposure_s;
    return true;
}

static bool gather_params(clocks *c, afe_error *error)
{
    const afe_assignments *given = &c->request->config.params;
    const char *const *own =
        c->design.setup.chip->family->is_triggered ? c->target->adc_params : NULL;

    c->config = c->request->config;
    c->config.params.count = 0;
    for (; own && *own; own++)
        (void)afe_assignments_add(&c->config.params, *own, error);
    for (size_t i = 0; i < given->count; i++) {
        if (!afe_assignments_add(&c->config.params, given->items[i], error))
            return false;
    }
    return true;
}

static bool open_board(clocks *c, afe_error *error)
{
    const afe_clocks_request *request = c->request;
    afe_imager_setup *setup = &c->design.setup;

    if (!request->sensor)
        return afe_fail(error, "say which sensor, as in %s tcd1304", AFE_ARG("sensor"));
    *setup = (afe_imager_setup){.config = &c->config,
                                .picture_width = request->width > 0 ? request->width : USUAL_WIDTH,
                                .ideal = true,
                                .runs_freely = true};
    setup->chip =
        request->chip ? afe_catalog_find(AFE_FRONT_ENDS, request->chip, error) : afe_default_chip();
    if (!setup->chip || !(setup->sensor = afe_catalog_find(AFE_SENSORS, request->sensor, error)) ||
        !gather_params(c, error) || !(c->design.imager = afe_imager_open(setup, error)))
        return false;

    const double *params = c->design.imager->board.params;
    if (params[AFE_BOARD_PIXEL_RATE] != 0 || params[AFE_BOARD_LINE_TIME] != 0 ||
        params[AFE_BOARD_SENSOR_DELAY] != 0)
        return afe_fail(error, "give the timing with %s, %s and %s, and not as a parameter",
                        AFE_ARG("pixel_rate"), AFE_ARG("exposure"), AFE_ARG("delay"));
    return request->width == 0 || setup->sensor->part->sensor->layout.active == 0 ||
           afe_fail(error, "the %s has its own width, so it takes no %s", setup->sensor->part->name,
                    AFE_ARG("width"));
}

static bool read_each(afe_design *design, const afe_assignments *texts,
                      bool (*read)(afe_design *, const char *, afe_error *), afe_error *error)
{
    for (size_t i = 0; i < texts->count; i++) {
        if (!read(design, texts->items[i], error)) {
            afe_error_prefix(error, texts->items[i]);
            return false;
        }
    }
    return true;
}

static bool describe_host(clocks *c, afe_error *error)
{
    afe_design *design = &c->design;

    if (!read_each(design, &c->request->delays, afe_design_delay, error) ||
        !read_each(design, &c->request->inverted, afe_design_invert, error))
        return false;
    memcpy(design->limits.delay_ps, design->given_delay_ps, sizeof design->given_delay_ps);
    design->limits.delay_ps[AFE_LATCH] *= -1;
    design->limits.stride = 1;
    return !c->target->limit || c->target->limit(design, c->wanted.clock_hz, error);
}

/* A host that may skip pixels reads as many as it can at any rate. */
static bool open_planner(clocks *c, afe_error *error)
{
    afe_host_limits limits = c->design.limits;
    afe_plan_request any_rate = c->wanted;

    any_rate.pixel_rate_hz = 0;
    for (size_t i = 0; c->target->may_skip_pixels && i < STRIDES_TO_TRY; i++, limits.stride++) {
        if (!(c->planner = afe_planner_open(&c->design.setup, &limits, error)))
            return false;
        if (afe_planner_find(c->planner, &any_rate, NULL))
            return true;
        afe_planner_close(c->planner);
    }
    c->planner = afe_planner_open(&c->design.setup, &c->design.limits, error);
    return c->planner != NULL;
}

/* Takes the steps that the target would like better, if they keep the rate and half the margin. */
static void try_coarser_steps(clocks *c)
{
    afe_layout *layout = &c->design.layout;
    afe_plan_request coarser = c->wanted;
    afe_layout other;

    coarser.step_ticks = c->target->better_step ? c->target->better_step(&layout->schedule) : 0;
    coarser.pixel_rate_hz = 1 / afe_periods_to_s(&layout->schedule, 1);
    if (coarser.step_ticks > 1 && afe_planner_find(c->planner, &coarser, &other) &&
        other.schedule.pixel_ticks == layout->schedule.pixel_ticks &&
        other.margins[0].margin_ps >= layout->margins[0].margin_ps / 2) {
        *layout = other;
        c->design.step_ticks = coarser.step_ticks;
    }
}

static void compare_with_wishes(clocks *c)
{
    const afe_schedule *schedule = &c->design.layout.schedule;
    const double period_s = afe_periods_to_s(schedule, 1);
    const double exposure_s = afe_periods_to_s(schedule, schedule->exposure_periods);
    const double shortest_s = afe_periods_to_s(schedule, schedule->shortest_exposure_periods);
    const double wanted_s = c->wanted.choices.exposure_s;
    const double wanted_hz = c->wanted.pixel_rate_hz;

    if (wanted_hz > 0 && fabs(1 / period_s / wanted_hz - 1) > TOLERANCE)
        afe_flag_value(&c->findings, &other_rate, AFE_NO_TIME, 1e-6 / period_s, wanted_hz * 1e-6);
    if (wanted_s > 0 && wanted_s < shortest_s - period_s && wanted_s < shortest_s * (1 - TOLERANCE))
        afe_flag_value(&c->findings, &short_exposure, AFE_NO_TIME, wanted_s * 1e3,
                       shortest_s * 1e3);
    else if (wanted_s > 0 && fabs(exposure_s / wanted_s - 1) > TOLERANCE)
        afe_flag_value(&c->findings, &other_exposure, AFE_NO_TIME, exposure_s * 1e3,
                       wanted_s * 1e3);
    if (schedule->stride > 1)
        afe_flag_value(&c->findings, &skipped_pixels, AFE_NO_TIME, (double)schedule->stride, 1);
}

static bool has_finding(const afe_findings *findings, const char *rule)
{
    for (size_t i = 0; i < findings->count; i++) {
        if (rule ? strcmp(findings->items[i].rule, rule) == 0
                 : findings->items[i].severity == AFE_SEVERITY_ERROR)
            return true;
    }
    return false;
}

static void drop_findings(afe_findings *findings, const char *rule)
{
    size_t kept = 0;

    for (size_t i = 0; i < findings->count; i++) {
        if (strcmp(findings->items[i].rule, rule) != 0)
            findings->items[kept++] = findings->items[i];
    }
    findings->count = kept;
}

/* The trial leaves a long wait out, so the models may not have seen these. */
static void flag_broken_advice(clocks *c)
{
    const afe_layout *layout = &c->design.layout;

    for (const afe_margin *m = layout->margins; m < layout->margins + layout->margin_count; m++) {
        const afe_rule rule = {m->rule, AFE_SEVERITY_WARNING, "ns",
                               "this time is longer than the part is specified for",
                               "Shorten the exposure."};

        if (m->is_advice && m->margin_ps < 0 && !has_finding(&c->findings, m->rule))
            afe_flag_value(&c->findings, &rule, AFE_NO_TIME, (m->limit_ps - m->margin_ps) / 1000,
                           m->limit_ps / 1000);
    }
}

static bool write_code(clocks *c, afe_error *error)
{
    static const afe_field columns[] = {{.key = "path", ""}};
    afe_job *job = c->job;

    if (!afe_job_open_folder(job, c->request->output, error) ||
        !c->target->write(&c->design, job, error))
        return false;
    if (c->target->warn)
        c->target->warn(&c->design, job, &c->findings);

    afe_item *table = afe_report_table(&job->report.root, "files", "Files", columns, 1);
    for (size_t i = 0; i < job->folder->file_count; i++)
        afe_report_row(table, &AFE_STRING(job->folder->files[i].name));
    return true;
}

static bool report_plan(clocks *c, afe_error *error)
{
    afe_item *root = &c->job->report.root;

    if ((double)c->design.layout.schedule.line_periods > MAX_LINE_PERIODS)
        return afe_fail(error, "that exposure has too many pixel periods to count; lower the %s",
                        AFE_ARG("pixel_rate"));
    try_coarser_steps(c);
    compare_with_wishes(c);
    if (!afe_job_open_trace(c->job, c->request->trace, error) ||
        !afe_try_design(&c->design, c->job, &c->findings, error))
        return false;
    if (c->target->unjudged_rule)
        drop_findings(&c->findings, c->target->unjudged_rule);
    flag_broken_advice(c);
    afe_report_design(root, &c->design);
    if (c->target->write && !has_finding(&c->findings, NULL) && !write_code(c, error))
        return false;
    afe_report_findings(root, c->findings.items, c->findings.count);
    return true;
}

static bool plan(clocks *c, afe_error *error)
{
    afe_item *root = &c->job->report.root;
    afe_conflict conflict;

    afe_report_design_parts(root, &c->design, c->wanted.clock_hz);
    if (afe_planner_find(c->planner, &c->wanted, &c->design.layout))
        return report_plan(c, error);
    afe_planner_explain(c->planner, &c->wanted, &conflict);
    if (c->target->has_one_clock)
        conflict.nearest_clock_hz = 0;
    afe_report_conflict(root, &c->wanted, &conflict, c->target->name);
    return true;
}

bool afe_tool_clocks(const afe_clocks_request *request, afe_job *job, afe_error *error)
{
    clocks *c = calloc(1, sizeof *c);

    if (!c)
        return afe_fail_memory(error);
    c->request = request;
    c->job = job;

    const bool done = choose_target(c, error) && read_wishes(c, error) && open_board(c, error) &&
                      describe_host(c, error) &&
                      afe_job_check_outputs(job, request->trace, request->report, error) &&
                      open_planner(c, error) && afe_job_open_page(job, request->report, error) &&
                      plan(c, error);
    afe_planner_close(c->planner);
    afe_imager_close(c->design.imager);
    free(c);
    return done;
}
