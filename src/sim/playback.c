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

/* True if a bit that went into a pixel was undefined. */
static bool latch(const afe_host *host, afe_unpacker *unpacker)
{
    uint16_t word = 0;
    const unsigned undefined = afe_host_read_data(host, &word);
    const bool is_spoiled = undefined != 0 && (undefined & bits_in_use(unpacker)) != 0;

    afe_unpack_word(unpacker, word);
    return is_spoiled;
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

size_t afe_sequence_play(const afe_sequence *sequence, afe_host *host, afe_unpacker *unpacker)
{
    int64_t start_ps = host->time_ps;
    const size_t pixel_count = unpacker ? unpacker->pixels_left : 0;
    size_t last_undefined = 0;
    period_run run = {.end = 0};

    for (size_t period = 0; period < sequence->period_count; period++) {
        if (period == run.end)
            gather(&run, sequence, period);
        for (const afe_clock_event *event = run.instants; event < run.instants + run.count;
             event++) {
            afe_host_wait_until(host, start_ps + event->at_ps);
            afe_host_drive(host, event->high | (event->toggle & ~host->pins.level),
                           event->low | (event->toggle & host->pins.level));
            if (!event->latch || !unpacker)
                continue;
            const size_t pixel = pixel_count - unpacker->pixels_left + 1;
            last_undefined = latch(host, unpacker) ? pixel : last_undefined;
        }
        start_ps += sequence->period_ps;
    }
    afe_host_wait_until(host, start_ps);
    return last_undefined;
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
