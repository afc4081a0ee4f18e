/* Replays a capture into the models of a chip and a sensor. */
#ifndef AFEKIT_TOOLS_CHECK_REPLAY_H
#define AFEKIT_TOOLS_CHECK_REPLAY_H

#include "base/queue.h"
#include "tools/check/access.h"
#include "tools/check/monitor.h"
#include "tools/check/pin_map.h"
#include "tools/check/recovery.h"

typedef struct afe_replay_setup {
    const afe_part *chip;     /* either part may be NULL */
    const afe_wiring *wiring; /* a front end's */
    const afe_part *sensor;
    afe_config request; /* its registers and parameters */
    afe_assignments pins;
    size_t width; /* of a line; 0 to find it */

    /* These two are called from another thread. */
    afe_access_sink accesses;
    afe_sample_sink samples;
    bool (*should_continue)(void); /* asked now and then; may be NULL */
} afe_replay_setup;

/*
 * The models count time from a little before the capture starts. All else is in the capture's time.
 */
typedef struct afe_replay {
    afe_replay_setup setup;
    afe_capture *capture;
    afe_pin_map pin_map;
    int64_t period_ps; /* of the samples; 0 if times are exact */
    bool period_is_guessed;
    int64_t lead_ps; /* a model's time less the capture's */

    afe_monitor chip, sensor;
    afe_serial_log serial;
    afe_i2c_log i2c;
    afe_lines lines;
    afe_recovery recovery;
    unsigned assumed_registers; /* a bit for each that was in use at its power-on value, unseen */
    afe_findings findings;

    afe_pins wires[AFE_SIDES];
    int64_t replayed_ps;
    int64_t bus_driven_ps;
} afe_replay;

extern const afe_rule afe_cut_short;

/* Matches the pins, and fails if that leaves nothing to check. */
afe_replay *afe_replay_open(afe_capture *capture, const afe_replay_setup *setup, afe_error *error);
bool afe_replay_run(afe_replay *check, afe_error *error);
void afe_replay_close(afe_replay *check);

/* changes.c: plays the capture, while another thread takes the changes of each side's wires. */
typedef struct afe_change {
    int64_t time_ps;
    size_t side;
    afe_pins wires;
} afe_change;

bool afe_read_changes(afe_replay *check, afe_batch_fn *take, afe_error *error);

/*
 * silence.c: a front end whose clocks run, and that still does nothing, breaks no rule of its own.
 */
void afe_replay_check_activity(afe_replay *check);

/* coverage.c: what passed, what could not be judged, and what was assumed. */
typedef struct afe_margin {
    const char *rule;
    const char *problem; /* had it been broken */
    double limit_ns, margin_ns;
} afe_margin;

typedef struct afe_gap {
    afe_phrases rules; /* with blanks between them */
    afe_phrases reason;
} afe_gap;

typedef struct afe_coverage {
    afe_margin margins[2 * AFE_MAX_TIMING_RULES];
    size_t margin_count;
    afe_gap gaps[32];
    size_t gap_count;
    afe_phrases notes[8];
    size_t note_count;
} afe_coverage;

void afe_replay_coverage(const afe_replay *check, afe_coverage *coverage);

#endif
