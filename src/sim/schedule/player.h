/* Plays a schedule on a board, edge by edge, with each pin's delay. */
#ifndef AFEKIT_SIM_SCHEDULE_PLAYER_H
#define AFEKIT_SIM_SCHEDULE_PLAYER_H

#include "sim/board.h"
#include "sim/schedule/schedule.h"

typedef struct afe_player {
    const afe_schedule *schedule;
    afe_board *board;
    int64_t start_ps;
    size_t lines;           /* that afe_player_read_line() has played */
    bool has_undefined_bit; /* one has gone into a pixel that is no dummy */

    /* For each edge, when it comes next. The period counts on from line to line. */
    size_t next_period[AFE_MAX_EDGES];
    int64_t next_ps[AFE_MAX_EDGES];
} afe_player;

/* All that happens at one time. */
typedef struct afe_instant {
    int64_t time_ps;
    uint64_t high, low;
    const afe_edge *latch; /* or NULL */
    size_t latch_period;   /* in its line */
} afe_instant;

/* The board must have been opened with the schedule's first levels. */
void afe_player_start(afe_player *player, const afe_schedule *schedule, afe_board *board);

/* Takes the next instant from the schedule, and does not play it. */
afe_instant afe_player_next(afe_player *player);

/*
 * Plays up to this period, counted from the start of the first line. Lamps are lit one to a line,
 * green for the second, and an area sensor starts a frame in the first line only. If `codes` is not
 * NULL, it gets the samples that are latched meanwhile, each at its place in the line.
 */
void afe_player_run(afe_player *player, size_t end_period, uint16_t *codes);

/* Plays one more whole line. */
void afe_player_read_line(afe_player *player, uint16_t *codes);

/* How many codes a line has. */
size_t afe_line_samples(const afe_schedule *schedule, const afe_board *board);

#endif
