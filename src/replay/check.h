/* Replays a capture into the models of a chip and a sensor. */
#ifndef AFEKIT_REPLAY_CHECK_H
#define AFEKIT_REPLAY_CHECK_H

#include "base/relay.h"
#include "replay/access.h"
#include "replay/harness.h"
#include "replay/recovery.h"
#include "replay/subject.h"

typedef struct afe_check_setup {
    const afe_part *chip;     /* either part may be NULL */
    const afe_wiring *wiring; /* a front end's */
    const afe_part *sensor;
    afe_request request; /* its registers and parameters */
    afe_assignments pins;
    size_t width; /* of a line; 0 to find it */

    /* These two are called from another thread. */
    afe_access_sink accesses;
    afe_sample_sink samples;
    bool (*carry_on)(void); /* asked now and then; may be NULL */
} afe_check_setup;

/*
 * The models count time from a little before the capture starts. All else is in the capture's time.
 */
typedef struct afe_check {
    afe_check_setup setup;
    afe_capture *capture;
    afe_harness harness;
    int64_t period_ps; /* of the samples; 0 if times are exact */
    bool period_is_guessed;
    int64_t lead_ps; /* a model's time less the capture's */

    afe_subject chip, sensor;
    afe_serial_log serial;
    afe_i2c_log i2c;
    afe_lines lines;
    afe_recovery recovery;
    unsigned assumed_registers; /* a bit for each that was in use at its power-on value, unseen */
    afe_findings findings;

    afe_pins wires[AFE_SIDES];
    int64_t replayed_ps;
    int64_t bus_driven_ps;
} afe_check;

extern const afe_rule afe_cut_short;

/* Matches the pins, and fails if that leaves nothing to check. */
afe_check *afe_check_open(afe_capture *capture, const afe_check_setup *setup, afe_error *error);
bool afe_check_run(afe_check *check, afe_error *error);
void afe_check_close(afe_check *check);

/* changes.c: plays the capture, while another thread takes the changes of each side's wires. */
typedef struct afe_change {
    int64_t time_ps;
    size_t side;
    afe_pins wires;
} afe_change;

bool afe_read_changes(afe_check *check, afe_batch_fn *take, afe_error *error);

/*
 * silence.c: a front end whose clocks run, and that still does nothing, breaks no rule of its own.
 */
void afe_check_signs_of_life(afe_check *check);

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

void afe_check_coverage(const afe_check *check, afe_coverage *coverage);

#endif
