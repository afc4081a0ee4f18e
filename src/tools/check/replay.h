/* Replays a capture into the models of a chip and a sensor. */
#ifndef AFEKIT_TOOLS_CHECK_REPLAY_H
#define AFEKIT_TOOLS_CHECK_REPLAY_H

#include "base/queue.h"
#include "sim/board.h"
#include "tools/check/access.h"
#include "tools/check/bus_decoder.h"
#include "tools/check/monitor.h"
#include "tools/check/pin_map.h"
#include "tools/common/context.h"

/* The wires of one part, from this time on. The time is the models'. */
typedef struct afe_change {
    int64_t time_ps;
    size_t target;
    afe_pins wires;
} afe_change;

typedef struct afe_replay_setup {
    const afe_part *chip; /* either part may be NULL */
    const afe_part *sensor;
    afe_config config;
    afe_assignments pins;
    size_t width; /* pixels in a line; 0 to detect the lines */

    /* The sinks are called from the replay thread. */
    afe_access_sink accesses;
    afe_sample_sink samples;
    afe_batch_fn *tap; /* sees each batch of changes before it is replayed; may be NULL */
    void *tap_context;
    afe_context context; /* polled to cancel the run */
} afe_replay_setup;

/* The models' time starts a little before the capture. Results are in the capture's time. */
typedef struct afe_replay {
    afe_replay_setup setup;
    afe_capture *capture;
    afe_pin_map pin_map;
    int64_t period_ps; /* the sample period; 0 if times are exact */
    bool period_is_guessed;
    int64_t model_offset_ps; /* the models' time minus the capture's */

    afe_board board;
    const afe_wiring *wiring; /* NULL unless the chip is a front end */
    afe_monitor chip, sensor;
    afe_serial_log serial;
    afe_i2c_log i2c;
    afe_lines lines;
    afe_bus_decoder decoder;
    afe_slot_set assumed_registers; /* those used at their power-on value */
    afe_findings findings;

    afe_pins wires[AFE_TARGET_COUNT];
    int64_t replayed_ps;
    int64_t bus_driven_ps;
} afe_replay;

/* Matches the pins, and fails if that leaves nothing to check. */
afe_replay *afe_replay_open(afe_capture *capture, const afe_replay_setup *setup, afe_error *error);
bool afe_replay_run(afe_replay *replay, afe_error *error);
void afe_replay_close(afe_replay *replay);

/*
 * A new replay with the parts, pins and times of one that has run, but with other sinks and no tap.
 * It does not read the capture: feed it changes, and then finish it at a time of the models.
 */
afe_replay *afe_replay_open_like(const afe_replay *first, afe_access_sink accesses,
                                 afe_sample_sink samples, afe_error *error);
void afe_replay_feed(afe_replay *replay, const afe_change *changes, size_t count);
void afe_replay_finish(afe_replay *replay, int64_t end_ps);

/* Routes what the models observe to the logs and the decoder. Opening a replay does this. */
void afe_replay_connect(afe_replay *replay);

/*
 * changes.c: reads the capture on this thread, and passes the pin changes to `take` on another. If
 * the run is cancelled, the capture's `is_stopped` and the error are set.
 */
bool afe_read_changes(afe_replay *replay, afe_batch_fn *take, afe_error *error);

/* activity.c: flags a front end that is clocked but puts out no codes. */
void afe_replay_check_activity(afe_replay *replay);

#endif
