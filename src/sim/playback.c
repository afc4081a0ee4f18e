#include "sim/playback.h"

#define SENSOR_PINS (UINT64_MAX << AFE_SENSOR_PIN_BASE)

/* The bus lines that the unpacker takes next into a pixel. */
static unsigned bits_in_use(const afe_unpacker *unpacker)
{
    const afe_format *format = &unpacker->format;
    const int bits_left = format->bits - unpacker->word_index * format->word_bits;
    const unsigned padding =
        bits_left < format->word_bits ? (unsigned)(format->word_bits - bits_left) : 0;

    if (unpacker->stale_samples > 0 || unpacker->pixels_left == 0)
        return 0;
    return ((1U << format->word_bits) - (1U << padding)) << format->word_shift;
}

typedef struct playback {
    afe_host *host;
    afe_unpacker *unpacker; /* may be NULL */
    size_t pixel_count;
    size_t last_undefined;
    int64_t start_ps; /* of the next period */
    int64_t period_ps;
} playback;

static inline void latch(playback *p)
{
    uint16_t word = 0;
    const unsigned undefined = afe_host_read_data(p->host, &word);

    if (undefined != 0 && (undefined & bits_in_use(p->unpacker)) != 0)
        p->last_undefined = p->pixel_count - p->unpacker->pixels_left + 1;
    afe_unpack_word(p->unpacker, word);
}

/* The events of one period, merged by instant. Every period up to `end` has the same. */
typedef struct period_run {
    afe_clock_event instants[AFE_MAX_CLOCK_EVENTS];
    size_t count;
    size_t end;
} period_run;

static void gather(period_run *run, const afe_sequence *sequence, size_t period)
{
    run->count = 0;
    run->end = sequence->period_count;
    for (const afe_clock_event *event = sequence->events;
         event < sequence->events + sequence->event_count; event++) {
        const size_t change =
            event->periods.first + (period < event->periods.first ? 0 : event->periods.count);
        run->end = change > period && change < run->end ? change : run->end;
        if (!afe_span_has(event->periods, period) ||
            (!(event->high | event->low | event->toggle) && !event->latch))
            continue;

        if (run->count == 0 || run->instants[run->count - 1].at_ps != event->at_ps)
            run->instants[run->count++] = (afe_clock_event){.at_ps = event->at_ps};
        afe_clock_event *joined = &run->instants[run->count - 1];
        joined->high |= event->high;
        joined->low |= event->low;
        joined->toggle |= event->toggle;
        joined->latch |= event->latch;
    }
}

static uint64_t pins_to_raise(const afe_clock_event *event, uint64_t levels)
{
    return event->high | (event->toggle & ~levels);
}

static uint64_t pins_to_lower(const afe_clock_event *event, uint64_t levels)
{
    return event->low | (event->toggle & levels);
}

static void play_period(playback *p, const period_run *run)
{
    afe_host *host = p->host;

    for (const afe_clock_event *event = run->instants; event < run->instants + run->count;
         event++) {
        afe_host_wait_until(host, p->start_ps + event->at_ps);
        afe_host_drive(host, pins_to_raise(event, host->pins.level),
                       pins_to_lower(event, host->pins.level));
        if (event->latch && p->unpacker)
            latch(p);
    }
    p->start_ps += p->period_ps;
}

static afe_toggle toggle_to(uint64_t levels, uint64_t changed)
{
    return (afe_toggle){changed, afe_edges_to(levels, changed)};
}

/*
 * After a run's first period, the same pins change at the same times in every pair of periods. So
 * those changes are worked out once. A pair leaves the host's pins as they were.
 */
static void repeat_pairs(playback *p, const period_run *run, size_t pairs)
{
    struct change {
        int64_t at_ps;
        afe_toggle chip, sensor;
        bool latch;
    } changes[2 * AFE_MAX_CLOCK_EVENTS];
    const struct change *end = changes + 2 * run->count;
    afe_model *chip = p->host->chip;
    afe_model *sensor = p->host->sensor;
    uint64_t levels = p->host->pins.level;

    for (size_t i = 0; i < 2 * run->count; i++) {
        const afe_clock_event *event = &run->instants[i % run->count];
        const uint64_t next =
            (levels | pins_to_raise(event, levels)) & ~pins_to_lower(event, levels);
        const uint64_t changed = next ^ levels;

        changes[i] = (struct change){
            event->at_ps + (i < run->count ? 0 : p->period_ps),
            toggle_to(next, changed & AFE_CHIP_PINS),
            toggle_to(next >> AFE_SENSOR_PIN_BASE, sensor ? changed >> AFE_SENSOR_PIN_BASE : 0),
            event->latch && p->unpacker};
        levels = next;
    }
    for (; pairs > 0; pairs--, p->start_ps += 2 * p->period_ps) {
        for (const struct change *change = changes; change < end; change++) {
            const int64_t time_ps = p->start_ps + change->at_ps;

            if (change->chip.pins || chip->next_event_ps <= time_ps)
                afe_model_toggle(chip, time_ps, &change->chip);
            if (change->sensor.pins)
                afe_model_toggle(sensor, time_ps, &change->sensor);
            if (change->latch)
                latch(p);
        }
    }
}

size_t afe_sequence_play(const afe_sequence *sequence, afe_host *host, afe_unpacker *unpacker)
{
    playback p = {host, unpacker, unpacker ? unpacker->pixels_left : 0, .start_ps = host->time_ps,
                  .period_ps = sequence->period_ps};
    period_run run;

    for (size_t period = 0; period < sequence->period_count; period = run.end) {
        gather(&run, sequence, period);
        const size_t pairs = host->probe ? 0 : (run.end - period - 1) / 2;

        for (size_t left = run.end - period - 2 * pairs; left > 0; left--)
            play_period(&p, &run);
        repeat_pairs(&p, &run, pairs);
    }
    afe_host_wait_until(host, p.start_ps);
    return p.last_undefined;
}

void afe_sequence_skip(const afe_sequence *sequence, afe_host *host, size_t repeats)
{
    const int64_t end_ps = host->time_ps + afe_sequence_duration_ps(sequence);

    if (repeats > 0) {
        afe_sequence sensor_only = *sequence;

        for (size_t i = 0; i < sensor_only.event_count; i++) {
            afe_clock_event *event = &sensor_only.events[i];

            event->high &= SENSOR_PINS;
            event->low &= SENSOR_PINS;
            event->latch = false;
            event->periods.count = event->periods.count < repeats ? event->periods.count : repeats;
        }
        afe_sequence_play(&sensor_only, host, NULL);
    }
    afe_host_wait_until(host, end_ps);
}
