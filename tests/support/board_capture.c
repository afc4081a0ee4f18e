#include "support/board_capture.h"

#include <stdio.h>
#include <unistd.h>

enum { WIDTH = 72, BANDS = 2, MAX_CHANGES = 1 << 20 };

typedef struct recorder {
    board_capture *capture;
    unsigned slowness;
    int64_t last_ps, now_ps;
    uint64_t levels, seen, moved;
} recorder;

unsigned draw_below(uint64_t *state, size_t count)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)((*state >> 33) % count);
}

/* A wire that floats keeps its level. */
static void record(void *context, int64_t time_ps, afe_pins wires)
{
    recorder *r = context;
    board_capture *capture = r->capture;
    const uint64_t known = wires.driven & ~wires.unknown;
    const uint64_t levels = (wires.level & known) | (r->levels & ~known);
    const uint64_t fresh = known & ~r->seen & levels;

    r->now_ps += (time_ps - r->last_ps) * r->slowness;
    r->last_ps = time_ps;
    r->moved |= (levels ^ r->levels) & r->seen;
    r->seen |= known;
    r->levels = levels;
    for (size_t i = 0; fresh && i < capture->count; i++)
        capture->changes[i].levels |= fresh;
    capture->count -=
        capture->count > 0 && capture->changes[capture->count - 1].time_ps == r->now_ps;
    assert_true(capture->count < MAX_CHANGES);
    capture->changes[capture->count++] = (probed_levels){r->now_ps, levels};
}

static void read_scene(afe_imager *imager, uint64_t seed)
{
    const size_t width = imager->board.sensor->width;
    const size_t count = width * imager->band_rows;
    float *scene = calloc(3 * count, sizeof *scene);
    uint16_t *band = calloc(imager->band_length, sizeof *band);

    require(scene && band, "out of memory");
    afe_imager_begin_frame(imager);
    for (unsigned y = 0; y < BANDS; y++) {
        for (size_t i = 0; i < 3 * count; i++)
            scene[i] =
                0.5F + 0.4F * sinf((float)(i % width) / (float)(6 + seed % 7) + (float)y / 4);
        assert_ok(afe_imager_read_band(
            imager, (const float *[]){scene, scene + count, scene + 2 * count}, band));
    }
    free(scene);
    free(band);
}

static void keep_probes(board_capture *capture, uint64_t pins, uint64_t bus)
{
    for (size_t i = 0; i < capture->count; i++) {
        uint64_t levels = 0;
        unsigned probe = 0;
        for (uint64_t left = pins; left; left &= left - 1)
            levels |= (uint64_t)((capture->changes[i].levels & left & -left) != 0) << probe++;
        capture->changes[i].levels = levels;
    }
    for (; pins; pins &= pins - 1) {
        const int pin = __builtin_ctzll(pins);
        const bool is_sensors = pin >= AFE_SENSOR_PIN_BASE;

        capture->data_probes |= (bus >> pin & 1) << capture->probe_count;
        capture->sensor_probes |= (uint64_t)is_sensors << capture->probe_count;
        capture->names[capture->probe_count++] =
            is_sensors ? capture->sensor->part->pins[pin - AFE_SENSOR_PIN_BASE]
                       : capture->chip->part->pins[pin];
    }
}

void record_board(board_capture *capture, const char *recipe, unsigned slowness, uint64_t seed,
                  bool probes_sensor)
{
    recorder r = {capture, .slowness = slowness, .now_ps = AFE_NS(2000)};
    imager_recipe board;

    *capture = (board_capture){.changes = malloc(MAX_CHANGES * sizeof *capture->changes)};
    require(capture->changes, "out of memory");
    write_recipe(&board, recipe, WIDTH, seed);
    board.setup.engine = AFE_ENGINE_PINS;
    board.setup.probe = record;
    board.setup.probe_context = &r;
    afe_imager *imager = open_imager(&board);
    r.slowness = 1;
    read_scene(imager, seed);
    capture->chip = imager->board.chip_info;
    capture->sensor = imager->board.sensor_info;
    capture->pixel_ps = imager->plan.pixels.period_ps;
    afe_imager_close(imager);

    const afe_wiring *wiring = &capture->chip->family->wiring;
    const uint64_t bus = afe_data_pins(capture->chip->part, wiring);
    const uint64_t outputs = afe_part_pins(capture->chip->part, wiring->other_outputs);
    const uint64_t wanted = probes_sensor ? UINT64_MAX : AFE_PIN(AFE_SENSOR_PIN_BASE) - 1;
    keep_probes(
        capture,
        (r.moved | (capture->chip->part->frontend->has_variable_bits ? bus & bus >> 4 : bus)) &
            ~outputs & wanted,
        bus);
    capture->changes[0].time_ps = 0;
}

board_capture copy_capture(const board_capture *capture)
{
    board_capture copy = *capture;

    copy.changes = malloc((capture->count + 2) * sizeof *copy.changes);
    require(copy.changes, "out of memory");
    memcpy(copy.changes, capture->changes, capture->count * sizeof *copy.changes);
    return copy;
}

void free_capture(board_capture *capture)
{
    free(capture->changes);
}

int probe_named(const board_capture *capture, const char *pin)
{
    const uint64_t bit = pin ? afe_part_pin(capture->chip->part, pin) : 0;

    for (size_t i = 0; pin && i < capture->probe_count; i++) {
        if (bit ? capture->names[i] == capture->chip->part->pins[__builtin_ctzll(bit)]
                : strcmp(capture->names[i], pin) == 0)
            return (int)i;
    }
    return -1;
}

void invert_probes(board_capture *capture, uint64_t probes)
{
    for (size_t i = 0; i < capture->count; i++)
        capture->changes[i].levels ^= probes;
}

void swap_probes(board_capture *capture, int a, int b)
{
    for (size_t i = 0; i < capture->count; i++) {
        const uint64_t differ =
            (capture->changes[i].levels >> a ^ capture->changes[i].levels >> b) & 1;
        capture->changes[i].levels ^= differ << a | differ << b;
    }
}

static bool moves_at(const board_capture *capture, size_t index, int probe)
{
    return ((capture->changes[index].levels ^ capture->changes[index - 1].levels) >> probe & 1) !=
           0;
}

/* Returns the index of the change at this time, after adding one if need be. */
static size_t split_at(board_capture *capture, int64_t time_ps)
{
    size_t i = 0;

    while (i + 1 < capture->count && capture->changes[i + 1].time_ps <= time_ps)
        i++;
    memmove(&capture->changes[i + 1], &capture->changes[i],
            (capture->count++ - i) * sizeof capture->changes[0]);
    capture->changes[i + 1].time_ps = time_ps;
    return i + 1;
}

void add_glitch(board_capture *capture, int probe, int64_t width_ps, uint64_t *state)
{
    int64_t chosen_ps = 0;
    int64_t edge_ps = 0;
    size_t choices = 0;

    for (size_t i = 1; i < capture->count; i++) {
        const int64_t time_ps = capture->changes[i].time_ps;

        if (!moves_at(capture, i, probe))
            continue;
        if (edge_ps > 0 && time_ps - edge_ps >= 5 * width_ps && draw_below(state, ++choices) == 0)
            chosen_ps = (edge_ps + time_ps - width_ps) / 2;
        edge_ps = time_ps;
    }
    if (choices == 0)
        return;

    const size_t first = split_at(capture, chosen_ps);
    const size_t end = split_at(capture, chosen_ps + width_ps);
    for (size_t i = first; i < end; i++)
        capture->changes[i].levels ^= AFE_PIN(probe);
}

/* Each bit is put out from the falling clock edge before it. */
static void reverse_frame(board_capture *capture, size_t first, size_t end, int clock, int data)
{
    uint64_t bits = 0;

    for (size_t i = first; i < end; i++) {
        if (moves_at(capture, i, clock) && (capture->changes[i].levels >> clock & 1))
            bits = bits << 1 | (capture->changes[i].levels >> data & 1);
    }
    for (size_t i = first; i < end; i++) {
        uint64_t *levels = &capture->changes[i].levels;
        if (i > first && moves_at(capture, i, clock) && !(*levels >> clock & 1))
            bits >>= 1;
        *levels = (*levels & ~AFE_PIN(data)) | (bits & 1) << data;
    }
}

void reverse_frames(board_capture *capture)
{
    const char *const *lines = capture->chip->family->wiring.lines;
    const int load = probe_named(capture, lines[AFE_LINE_LOAD]);
    const int enable = probe_named(capture, lines[AFE_LINE_ENABLE]);
    size_t first = 1;

    for (size_t i = 1; load >= 0 && i < capture->count; i++) {
        const uint64_t levels = capture->changes[i].levels;

        if (!(levels >> load & 1) && (enable < 0 || (levels >> enable & 1)))
            continue;
        reverse_frame(capture, first, i, probe_named(capture, lines[AFE_LINE_CLOCK]),
                      probe_named(capture, lines[AFE_LINE_DATA]));
        first = i + 1;
    }
}

analyser draw_analyser(const board_capture *capture, double rate_hz, bool keeps_bus,
                       uint64_t *state)
{
    const uint64_t followers = keeps_bus ? capture->data_probes & capture->data_probes << 1 : 0;
    analyser by = {rate_hz, .is_told_pins = true};
    uint64_t left = (AFE_PIN(capture->probe_count) - 1) & ~followers;

    for (unsigned channel = 0; left;) {
        uint64_t probes = left;
        for (unsigned skipped = draw_below(state, (size_t)__builtin_popcountll(left)); skipped > 0;
             skipped--)
            probes &= probes - 1;
        int probe = __builtin_ctzll(probes);

        left &= ~AFE_PIN(probe);
        do
            by.channels[probe++] = channel++;
        while (followers >> probe & 1);
    }
    return by;
}

static void write_csv(const board_capture *capture, const analyser *by, FILE *file)
{
    const double period_ps = 1e12 / by->rate_hz;
    uint64_t written = UINT64_MAX;

    fputs("Time [s]", file);
    for (size_t channel = 0; channel < capture->probe_count; channel++)
        fprintf(file, ",Channel %zu", channel);
    for (size_t i = 0; i < capture->count; i++) {
        const double sample = ceil((double)capture->changes[i].time_ps / period_ps - 1e-6);
        const uint64_t levels = capture->changes[i].levels;
        char cells[2 * MAX_PROBES + 1] = "";

        if (levels == written ||
            (i + 1 < capture->count &&
             (double)capture->changes[i + 1].time_ps / period_ps - 1e-6 <= sample))
            continue;
        for (size_t probe = 0; probe < capture->probe_count; probe++) {
            cells[(size_t)2 * by->channels[probe]] = ',';
            cells[(size_t)2 * by->channels[probe] + 1] = (levels >> probe & 1) ? '1' : '0';
        }
        fprintf(file, "\n%.12f%s", sample / by->rate_hz, cells);
        written = levels;
    }
    fputc('\n', file);
}

void check_capture(const board_capture *capture, const analyser *by, afe_job *job)
{
    char path[] = "/tmp/afekit-test-XXXXXX";
    char pins[MAX_PROBES][48];
    afe_check_request request = {.capture = path,
                                 .sample_rate_hz = by->rate_hz,
                                 .chip = capture->chip->part->name,
                                 .sensor =
                                     capture->sensor_probes ? capture->sensor->part->name : NULL};
    afe_error error;
    FILE *file = fdopen(mkstemp(path), "w");

    require(file, "cannot write %s", path);
    write_csv(capture, by, file);
    assert_int_equal(fclose(file), 0);
    for (size_t probe = 0; by->is_told_pins && probe < capture->probe_count; probe++) {
        snprintf(pins[probe], sizeof pins[0], "%.*s=%u", (int)strcspn(capture->names[probe], "/"),
                 capture->names[probe], by->channels[probe]);
        assert_true(afe_assignments_add(&request.pins, pins[probe], &error));
    }
    assert_true(!by->delay || afe_assignments_add(&request.delays, by->delay, &error));
    afe_job_init(job, (afe_context){0});
    const bool done = afe_tool_check(&request, job, &error);
    unlink(path);
    require(done, "%s: %s", request.chip, error.text);
}

const afe_item *child_of(const afe_item *section, const char *key)
{
    const afe_item *item = section->first_child;

    while (item && !(item->field.key && strcmp(item->field.key, key) == 0))
        item = item->next;
    require(item, "the report has no %s", key);
    return item;
}

const afe_item *reported(const afe_job *job, const char *key)
{
    return child_of(&job->report.root, key);
}
