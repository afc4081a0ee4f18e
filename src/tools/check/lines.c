#include "tools/check/lines.h"

#include "base/argument.h"

static const afe_rule unequal_length = {
    "line-length", AFE_SEVERITY_WARNING, "pixels", "a line is not as long as the one before",
    "Look for a lost clock or an interrupt: lines of unequal length shear the picture."};
static const afe_rule too_short = {"line-length", AFE_SEVERITY_WARNING, "pixels",
                                   "a line ends before the sensor's last pixel",
                                   "Clock the whole line out, or its rest comes with the next."};

static const afe_rule unequal_runs = {
    "line-length", AFE_SEVERITY_WARNING, "pixels",
    "if each pause starts a line, one is not as long as the one before",
    "Look for a lost clock. Or say where lines start, with " AFE_ARG("width") ", " AFE_ARG(
        "sensor") " or " AFE_ARG("pin") " LINE=CHANNEL."};
static const afe_rule uneven_exposure = {
    "uneven-exposure", AFE_SEVERITY_WARNING, "ms",
    "a line is exposed for another time than the one before, so their brightness differs",
    "Start lines from a timer. If a short line only empties the sensor, throw it away."};

/* A change of exposure that shows as a band. */
#define EXPOSURE_TOLERANCE 0.1

static void update_min_max(afe_min_max *range, int64_t value)
{
    range->min = range->count == 0 || value < range->min ? value : range->min;
    range->max = range->count == 0 || value > range->max ? value : range->max;
    range->count++;
}

static void check_length(afe_lines *lines, int64_t time_ps, int64_t length)
{
    update_min_max(&lines->lengths, length);
    /* A sensor of fixed length needs at least that many clocks, and more do no harm. */
    if (lines->has_sensor_clock && lines->sensor->kind->layout.active > 0)
        afe_check_range(lines->findings, &too_short, time_ps, (double)length,
                        (double)lines->sensor->length, HUGE_VAL);
    else if (lines->last_length > 0 && length != lines->last_length)
        afe_flag_value(lines->findings,
                       lines->mark == AFE_BY_PAUSE ? &unequal_runs : &unequal_length, time_ps,
                       (double)length, (double)lines->last_length);
    lines->last_length = length;
}

void afe_lines_start(afe_lines *lines, int64_t time_ps)
{
    const int64_t length =
        lines->has_sensor_clock ? (int64_t)lines->sensor->next_pixel : lines->pixels;

    if (lines->number > 0 && length > 0 && lines->mark != AFE_BY_PAUSE)
        check_length(lines, time_ps, length);
    lines->number++;
    lines->pixels = lines->pixel_period_ps = 0;
    lines->black_rows_left -= lines->black_rows_left > 0;
}

static void count_pause(afe_lines *lines, const afe_pause *pause)
{
    if (pause->length_ps < lines->line_gap_ps)
        return;
    if (lines->line_first_pixel > 0)
        check_length(lines, pause->end_ps, pause->pixel - lines->line_first_pixel);
    lines->line_first_pixel = pause->pixel;
}

static void find_line_gap(afe_lines *lines)
{
    lines->has_line_gap = true;
    lines->line_gap_ps = afe_find_line_gap_ps(&lines->pauses, lines->all_pixels);
    for (size_t i = 0; i < lines->pauses.count; i++)
        count_pause(lines, &lines->pauses.items[i]);
}

static void take_pause(afe_lines *lines, int64_t end_ps)
{
    const afe_pause pause = {lines->all_pixels, end_ps, end_ps - lines->pixel_ps};

    if (lines->has_line_gap) {
        count_pause(lines, &pause);
        return;
    }
    lines->pauses.items[lines->pauses.count++] = pause;
    if (lines->pauses.count == AFE_MAX_PAUSES)
        find_line_gap(lines);
}

void afe_lines_finish(afe_lines *lines)
{
    if (lines->mark == AFE_BY_PAUSE && !lines->has_line_gap)
        find_line_gap(lines);
}

/*
 * Whether a pixel at this time starts a new line. A pause is a gap of more than 2.5 pixel periods,
 * plus two sample periods for the error in the two intervals.
 */
static bool is_line_due(const afe_lines *lines, int64_t time_ps)
{
    if (lines->mark == AFE_BY_WIDTH)
        return lines->pixels == (int64_t)lines->width;
    return lines->mark == AFE_BY_PAUSE && lines->pixel_period_ps > 0 &&
           time_ps - lines->pixel_ps > lines->pixel_period_ps / 2 * 5 + 2 * lines->period_ps;
}

int64_t afe_lines_take_pixel(afe_lines *lines, int64_t time_ps, bool starts_pixel)
{
    if (starts_pixel) {
        if (is_line_due(lines, time_ps)) {
            if (lines->mark == AFE_BY_PAUSE)
                take_pause(lines, time_ps);
            afe_lines_start(lines, time_ps);
        }
        lines->all_pixels++;
        lines->pixel_period_ps = lines->pixels++ > 0 ? time_ps - lines->pixel_ps : 0;
        lines->pixel_ps = time_ps;
    }
    if (lines->black_rows_left > 0 || (lines->mark == AFE_BY_SENSOR && lines->number == 0))
        return -1;
    if (!lines->has_sensor_clock)
        return lines->pixels - 1;

    const int64_t position = (int64_t)lines->sensor->next_pixel - 1;
    if (position < 0 || lines->sensor->kind->colour != AFE_STRIPE_PER_COLOUR)
        return position;
    if (lines->has_one_channel)
        lines->colour = (int)(position % 3);
    return position / 3;
}

/* A generic sensor's signal does not depend on time. Programming the chip may well take some. */
static void compare_exposure(afe_lines *lines, int64_t time_ps, int64_t exposure_ps)
{
    const int64_t last_ps = lines->last_exposure_ps;

    lines->last_exposure_ps = lines->was_reprogrammed ? 0 : exposure_ps;
    if (lines->sensor->kind->dark_exposure_ps > 0 && last_ps > 0 && !lines->was_reprogrammed &&
        fabs((double)(exposure_ps - last_ps)) >
            EXPOSURE_TOLERANCE * (double)last_ps + 2 * (double)lines->period_ps)
        afe_flag_value(lines->findings, &uneven_exposure, time_ps, (double)exposure_ps * 1e-9,
                       (double)last_ps * 1e-9);
}

static void end_exposure(afe_lines *lines, int64_t time_ps)
{
    if (lines->exposed_from_ps > 0) {
        update_min_max(&lines->exposures_ps, time_ps - lines->exposed_from_ps);
        compare_exposure(lines, time_ps, time_ps - lines->exposed_from_ps);
    }
    lines->exposed_from_ps = time_ps;
    lines->was_reprogrammed = false;
}

void afe_lines_observe_sensor(afe_lines *lines, const afe_observation *event)
{
    const afe_sensor *sensor = lines->sensor;
    const int64_t time_ps = sensor->model.time_ps;

    if (event->what == AFE_OBSERVED_SHUTTER) {
        lines->exposed_from_ps = time_ps;
        return;
    }
    /* An exposure ends with each frame of an area sensor, or each line of a linear one. */
    if ((event->what == AFE_OBSERVED_FRAME) == (sensor->layout.black_rows > 0))
        end_exposure(lines, time_ps);
    if (lines->mark != AFE_BY_SENSOR)
        return;

    if (event->what == AFE_OBSERVED_FRAME) {
        /* One more, because afe_lines_start() counts down as the first row starts. */
        lines->black_rows_left = sensor->layout.black_rows + 1;
        return;
    }
    afe_lines_start(lines, time_ps);
    lines->colour =
        __builtin_popcount(sensor->lit_colours) == 1 ? __builtin_ctz(sensor->lit_colours) : -1;
}
