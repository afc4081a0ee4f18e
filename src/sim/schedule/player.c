#include "sim/schedule/player.h"

/* The pins keep their first levels for this long, which meets any rule that began before. */
#define LEAD_IN_PS AFE_NS(2000)

static int64_t period_start_ps(const afe_player *player, size_t period, int64_t tick)
{
    const afe_schedule *schedule = player->schedule;

    return player->start_ps +
           afe_ticks_to_ps(schedule, (int64_t)period * schedule->pixel_ticks + tick);
}

/* Moves an edge on to the first period, from this one, in which it comes. */
static void advance(afe_player *player, size_t index, size_t period)
{
    const afe_schedule *schedule = player->schedule;
    const afe_edge *edge = &schedule->edges[index];
    const size_t window_end = edge->periods.first + edge->periods.count;
    size_t in_line = period % schedule->line_periods;

    while (!afe_edge_is_due(edge, in_line)) {
        const bool is_over = edge->role != AFE_CLOCK_EDGE && in_line >= window_end;
        const size_t step = is_over ? schedule->line_periods - in_line : 1;

        period += step;
        in_line = (in_line + step) % schedule->line_periods;
    }
    player->next_period[index] = period;
    player->next_ps[index] =
        period_start_ps(player, period, edge->tick) + schedule->delay_ps[edge->pin];
}

void afe_player_start(afe_player *player, const afe_schedule *schedule, afe_board *board)
{
    *player = (afe_player){.schedule = schedule,
                           .board = board,
                           .start_ps = board->host.time_ps + LEAD_IN_PS -
                                       afe_earlier(0, schedule->delay_ps[AFE_LATCH])};
    for (size_t i = 0; i < schedule->edge_count; i++)
        advance(player, i, 0);
}

static int64_t next_time_ps(const afe_player *player)
{
    int64_t time_ps = AFE_NEVER;

    for (size_t i = 0; i < player->schedule->edge_count; i++)
        time_ps = afe_earlier(time_ps, player->next_ps[i]);
    return time_ps;
}

/*
 * Whether this edge begins a pulse that its line does not want. A lamp is lit at the end of a line,
 * for the next one.
 */
static bool is_held_back(const afe_player *player, const afe_edge *edge, size_t line)
{
    const afe_schedule *schedule = player->schedule;
    const uint64_t pin = AFE_PIN(edge->pin);

    if (pin & afe_all_lamps(schedule))
        return edge->role == AFE_SINGLE_EDGE && pin != schedule->lamp_pins[(line + 1) % 3];
    return (pin & schedule->frame_pins) && edge->rises && line > 0;
}

afe_instant afe_player_next(afe_player *player)
{
    const afe_schedule *schedule = player->schedule;
    afe_instant instant = {.time_ps = next_time_ps(player)};

    for (size_t i = 0; i < schedule->edge_count; i++) {
        const afe_edge *edge = &schedule->edges[i];
        const size_t period = player->next_period[i];

        if (player->next_ps[i] != instant.time_ps)
            continue;
        if (edge->pin == AFE_LATCH) {
            instant.latch = edge;
            instant.latch_period = period % schedule->line_periods;
        } else if (!is_held_back(player, edge, period / schedule->line_periods)) {
            *(edge->rises ? &instant.high : &instant.low) |= AFE_PIN(edge->pin);
        }
        advance(player, i, period + 1);
    }
    return instant;
}

static void latch(afe_player *player, const afe_instant *instant, uint16_t *codes)
{
    const afe_format *format = &player->board->format;
    const afe_edge *edge = instant->latch;
    const size_t pixel = instant->latch_period - edge->periods.first;
    const int bits_left = format->bits - (int)edge->word * format->word_bits;
    const unsigned bits = bits_left < format->word_bits ? (unsigned)bits_left : format->word_bits;
    const unsigned shift = format->word_shift + format->word_bits - bits;
    const unsigned mask = (1U << bits) - 1;
    uint16_t word = 0;
    const unsigned undefined = afe_host_read_data(&player->board->host, &word);

    player->has_undefined_bit |=
        (undefined >> shift & mask) != 0 && pixel >= player->board->sensor->layout.dummy;
    if (codes) {
        uint16_t *code = &codes[pixel / edge->every * format->channel_count + edge->slot];
        *code = (uint16_t)((edge->word > 0 ? (unsigned)*code << bits : 0) |
                           ((unsigned)word >> shift & mask));
    }
}

void afe_player_run(afe_player *player, size_t end_period, uint16_t *codes)
{
    const int64_t end_ps = period_start_ps(player, end_period, 0);
    afe_host *host = &player->board->host;

    while (next_time_ps(player) < end_ps) {
        const afe_instant instant = afe_player_next(player);

        afe_host_wait_until(host, instant.time_ps);
        afe_host_drive(host, instant.high, instant.low);
        if (instant.latch)
            latch(player, &instant, codes);
    }
}

void afe_player_read_line(afe_player *player, uint16_t *codes)
{
    afe_player_run(player, ++player->lines * player->schedule->line_periods, codes);
}

size_t afe_line_samples(const afe_schedule *schedule, const afe_board *board)
{
    return afe_round_up(board->sensor->length, schedule->stride) / schedule->stride *
           board->format.channel_count;
}
