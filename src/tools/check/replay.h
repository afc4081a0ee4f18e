/* Replays a capture into the models of a chip and a sensor. */
#ifndef AFEKIT_TOOLS_CHECK_REPLAY_H
#define AFEKIT_TOOLS_CHECK_REPLAY_H

#include "base/queue.h"
#include "sim/board.h"
#include "tools/check/access.h"
#include "tools/check/bus_decoder.h"
#include "tools/check/delays.h"
#include "tools/check/sampling.h"
#include "tools/common/context.h"

/*
 * The models' time at the capture's start. They need times above 0, and a capture's may be
 * negative.
 */
#define AFE_MODEL_START_PS AFE_NS(1000000)

typedef struct afe_replay_setup {
    const afe_part *chip; /* either part may be NULL */
    const afe_part *sensor;
    int64_t period_ps; /* the capture's sample period; 0 if its times are exact */
    afe_config config;
    afe_assignments delays; /* each is PIN=TIME */
    size_t width;           /* pixels in a line; 0 to detect the lines */

    /* The sinks are optional, and are called from the replay thread. */
    afe_access_sink accesses;
    afe_sample_sink samples;
    afe_observer_fn *observer; /* also sees what the models observe; may be NULL */
    void *observer_context;
    afe_context context; /* polled to cancel the run */
} afe_replay_setup;

/* The models' time starts a little before the capture. Results are in the capture's time. */
typedef struct afe_replay {
    afe_replay_setup setup;
    afe_capture *capture;
    afe_pin_map pin_map;
    afe_delays *delays;      /* NULL if there are none */
    int64_t model_offset_ps; /* the models' time minus the capture's */

    afe_board board;
    const afe_wiring *wiring; /* NULL unless the chip is a front end */
    afe_monitor chip, sensor;
    afe_serial_log serial;
    afe_i2c_log i2c;
    afe_lines lines;
    afe_bus_decoder decoder;
    afe_sampling sampling;
    afe_slot_set assumed_registers; /* those used at their power-on value */
    afe_channel_state levels[3];    /* each channel's gain and offset, */
    int64_t levels_set_ps;          /* and when one last changed after a code had come out */
    afe_findings findings;

    afe_pins wires[AFE_TARGET_COUNT];
    int64_t replayed_ps;
    int64_t bus_driven_ps;
} afe_replay;

afe_replay *afe_replay_open(afe_capture *capture, const afe_pin_map *pin_map,
                            const afe_replay_setup *setup, afe_error *error);
void afe_replay_close(afe_replay *replay);

/* Reads the whole capture. */
bool afe_replay_run(afe_replay *replay, afe_error *error);

/* In place of that: feed the replay changes, and then finish it at a time of the models. */
void afe_replay_feed(afe_replay *replay, const afe_change *changes, size_t count);
void afe_replay_finish(afe_replay *replay, int64_t end_ps);

/* The mapped pins of the chip or the sensor that carry clocks and commands. */
uint64_t afe_control_pins(const afe_replay *replay, size_t target);

/* Routes what the models observe to the logs and the decoder. Opening a replay does this. */
void afe_replay_connect(afe_replay *replay);

/*
 * changes.c: reads the capture on this thread, and passes the pin changes to `take` on another. If
 * the run is cancelled, the capture's `is_stopped` and the error are set.
 */
bool afe_read_changes(afe_replay *replay, afe_batch_fn *take, afe_error *error);

/* activity.c: flags a board that shows nothing, or puts out no codes. */
void afe_replay_check_activity(afe_replay *replay);

#endif
