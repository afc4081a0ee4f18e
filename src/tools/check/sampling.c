#include "tools/check/sampling.h"

/* A fault in the clocks shows in every pixel. A few failures come from the ends of lines. */
enum { MIN_VOTES = 8, FAILING_PERCENT = 75 };

static const afe_rule out_of_order = {
    "sample-order", AFE_SEVERITY_ERROR, NULL, "a pixel's video is sampled before its reference",
    "In each pixel, sample the reference, then the video, and then clock the converter."};
static const afe_rule reference_on_video = {
    "wrong-plateau", AFE_SEVERITY_ERROR, NULL,
    "the reference is sampled while the sensor's output shows video",
    "Sample the reference after the reset pulse, and before the clock edge that shifts."};
static const afe_rule video_on_reference = {
    "wrong-plateau", AFE_SEVERITY_ERROR, NULL,
    "the video is sampled while the sensor's output shows its reference level",
    "Sample the video after the clock edge that shifts, and before the next reset pulse."};

static void vote(afe_votes *votes, bool has_failed, int64_t time_ps)
{
    votes->count++;
    if (has_failed && votes->failed++ == 0)
        votes->first_failed_ps = time_ps;
}

/* The latest instant has the age 0. */
static afe_sampling_instant *instant_of_age(afe_sampling *sampling, unsigned age)
{
    return &sampling->instants[(sampling->instant_count - 1 - age) % AFE_KEPT_INSTANTS];
}

static int64_t edge_of_age_ps(const afe_edge_history *history, unsigned age)
{
    return history->edges_ps[(history->count - 1 - age) % AFE_HISTORY_EDGES];
}

/* The later clock must have risen since the video clock's last pulse began. */
static void compare_clocks(afe_sampling *sampling)
{
    sampling->can_tell_order = false;
    if (!sampling->video_clock || !sampling->later_clock)
        return;

    const afe_edge_history *histories = sampling->chip->histories;
    const afe_edge_history *video = &histories[__builtin_ctzll(sampling->video_clock)];
    const afe_edge_history *later = &histories[__builtin_ctzll(sampling->later_clock)];
    if (video->count < 2 || later->count < 2 || edge_of_age_ps(video, 0) > sampling->video_ps[0])
        return;

    const int64_t lead_ps = edge_of_age_ps(video, 1) - edge_of_age_ps(later, !later->high);
    sampling->comes_too_soon = lead_ps > 0;
    /* A clock that has stood still for a whole pixel tells nothing. */
    sampling->can_tell_order = lead_ps != 0 && edge_of_age_ps(later, 0) > sampling->video_ps[1];
}

static afe_plateau look_at_sensor(afe_sampling *sampling, int64_t time_ps)
{
    const afe_sensor *sensor = (const afe_sensor *)sampling->sensor->model;

    if (!sensor)
        return AFE_UNKNOWN_PLATEAU;
    afe_sensor_judge_sample(sensor, time_ps, &sampling->unconfirmed);
    if (!sensor->has_had_reset || !sensor->kind->has_reference || sensor->in_reset ||
        time_ps - sensor->step_ps < sampling->sensor->period_ps)
        return AFE_UNKNOWN_PLATEAU;
    return sensor->node_is_reset ? AFE_ON_REFERENCE : AFE_ON_VIDEO;
}

/* The chip's analog input. A capture has no voltages, so only the instant matters. */
static float note_instant(void *context, unsigned input, int64_t time_ps)
{
    afe_sampling *sampling = context;
    const afe_sampling_instant *last = instant_of_age(sampling, 0);

    if (input == AFE_DC_INPUT || time_ps == last->time_ps)
        return 0;
    if (!last->is_video && sampling->can_tell_order)
        vote(&sampling->order, sampling->comes_too_soon, last->time_ps);
    compare_clocks(sampling);
    sampling->instant_count++;
    *instant_of_age(sampling, 0) =
        (afe_sampling_instant){time_ps, .plateau = look_at_sensor(sampling, time_ps)};
    return 0;
}

void afe_sampling_open(afe_sampling *sampling, afe_monitor *chip, afe_monitor *sensor,
                       const afe_wiring *wiring)
{
    const afe_part *part = chip->model->part;

    sampling->chip = chip;
    sampling->sensor = sensor;
    sampling->data_pins = afe_data_pins(part, wiring);
    sampling->video_clock = afe_part_pins(part, wiring->sampling_order[1]);
    sampling->later_clock = afe_part_pins(part, wiring->sampling_order[2]);
    chip->model->analog = note_instant;
    chip->model->analog_context = sampling;
}

static void add_lanes(afe_pixel_snapshot *pixel, const afe_monitor *monitor, uint64_t pins)
{
    for (; monitor->model && pins && pixel->lane_count < AFE_PIXEL_LANES; pins &= pins - 1) {
        const afe_edge_history *history = &monitor->histories[__builtin_ctzll(pins)];

        if (history->count == 0 || edge_of_age_ps(history, 0) < pixel->start_ps)
            continue;
        pixel->names[pixel->lane_count] = monitor->model->part->pins[__builtin_ctzll(pins)];
        pixel->histories[pixel->lane_count++] = *history;
    }
}

/* A few pixels are tried, so that the one shown is past the start and has no pause in it. */
static void take_snapshot(afe_sampling *sampling)
{
    const int64_t *video_ps = sampling->video_ps;
    afe_pixel_snapshot *pixel = &sampling->pixel;
    const uint64_t count = sampling->video_count;

    if (count < AFE_COUNT(sampling->video_ps) || count > 256 || (count & (count - 1)) != 0 ||
        (pixel->end_ps > 0 &&
         video_ps[1] - video_ps[2] > (pixel->end_ps - pixel->start_ps) * 3 / 2))
        return;
    pixel->start_ps = video_ps[2];
    pixel->end_ps = video_ps[1];
    pixel->lane_count = 0;
    memcpy(pixel->instants, sampling->instants, sizeof pixel->instants);
    add_lanes(pixel, sampling->sensor, sampling->sensor->present);
    add_lanes(pixel, sampling->chip, sampling->chip->present & ~sampling->data_pins);
}

/* Between lines the chip may go on sampling a sensor that stands still. That is no fault. */
static void judge_pixel(afe_sampling *sampling)
{
    afe_sensor *sensor = (afe_sensor *)sampling->sensor->model;
    const afe_sampling_instant *video = instant_of_age(sampling, 0);
    const afe_sampling_instant *before = instant_of_age(sampling, 1);

    if (sensor->next_pixel > sampling->sensor_pixel && sampling->sensor_pixel > 0) {
        sampling->judged_pixels++;
        afe_findings_merge(&sensor->model.findings, &sampling->unconfirmed);
        if (video->plateau != AFE_UNKNOWN_PLATEAU)
            vote(&sampling->video_plateau, video->plateau != AFE_ON_VIDEO, video->time_ps);
        if (!before->is_video && before->plateau != AFE_UNKNOWN_PLATEAU)
            vote(&sampling->reference_plateau, before->plateau != AFE_ON_REFERENCE,
                 before->time_ps);
    }
    sampling->unconfirmed.count = 0;
    sampling->sensor_pixel = sensor->next_pixel;
}

void afe_sampling_take_video(afe_sampling *sampling, int64_t time_ps)
{
    afe_sampling_instant *instant = instant_of_age(sampling, 0);

    if (instant->time_ps != time_ps || instant->is_video)
        return;
    instant->is_video = true;
    sampling->starts_with_video |= sampling->instant_count == 1;
    memmove(sampling->video_ps + 1, sampling->video_ps,
            sizeof sampling->video_ps - sizeof sampling->video_ps[0]);
    sampling->video_ps[0] = time_ps;
    sampling->video_count++;
    if (sampling->sensor->model)
        judge_pixel(sampling);
    take_snapshot(sampling);
}

static void conclude(const afe_votes *votes, const afe_rule *rule, afe_findings *findings)
{
    if (votes->count >= MIN_VOTES && 100 * votes->failed >= FAILING_PERCENT * votes->count)
        afe_findings_add(findings, &(afe_finding){.rule = rule->name,
                                                  .severity = rule->severity,
                                                  .problem = rule->problem,
                                                  .remedy = rule->remedy,
                                                  .first_time_ps = votes->first_failed_ps,
                                                  .count = votes->failed});
}

void afe_sampling_finish(afe_sampling *sampling)
{
    afe_findings *findings = &sampling->chip->model->findings;

    conclude(&sampling->order, &out_of_order, findings);
    conclude(&sampling->reference_plateau, &reference_on_video, findings);
    conclude(&sampling->video_plateau, &video_on_reference, findings);
}
