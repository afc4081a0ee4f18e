/* What a logic analyser would record of a simulated board, with a mistake in it if one is wanted.
 */
#ifndef AFEKIT_TESTS_BOARD_CAPTURE_H
#define AFEKIT_TESTS_BOARD_CAPTURE_H

#include "support/imagers.h"
#include "tools/check/check.h"

enum { MAX_PROBES = 48 };

typedef struct probed_levels {
    int64_t time_ps;
    uint64_t levels; /* a bit for each probe */
} probed_levels;

typedef struct board_capture {
    const afe_part_info *chip, *sensor;
    const char *names[MAX_PROBES]; /* of the pins that move, and of the whole data bus */
    size_t probe_count;
    uint64_t data_probes, sensor_probes;
    int64_t pixel_ps;

    probed_levels *changes;
    size_t count;
} board_capture;

/* A number below `count`, from a state that any seed starts. */
unsigned draw_below(uint64_t *state, size_t count);

/*
 * Programs the board, which is `slowness` times slower at that than the driver, and reads a few
 * lines of a smooth scene.
 */
void record_board(board_capture *capture, const char *recipe, unsigned slowness, uint64_t seed,
                  bool probes_sensor);
board_capture copy_capture(const board_capture *capture);
void free_capture(board_capture *capture);

/* The probe on a pin; negative if there is none. */
int probe_named(const board_capture *capture, const char *pin);

void invert_probes(board_capture *capture, uint64_t probes);
void swap_probes(board_capture *capture, int a, int b);

/* Inverts the probe for `width_ps`, in the middle of one of its longer pulses. */
void add_glitch(board_capture *capture, int probe, int64_t width_ps, uint64_t *state);

/* Sends each serial frame backwards. */
void reverse_frames(board_capture *capture);

typedef struct analyser {
    double rate_hz;
    unsigned channels[MAX_PROBES]; /* by probe */
    bool is_told_pins;             /* else check has to work them out */
    const char *delay;             /* PIN=TIME, or NULL */
} analyser;

/* With the probes on its channels in a random order. The data bus stays together if asked. */
analyser draw_analyser(const board_capture *capture, double rate_hz, bool keeps_bus,
                       uint64_t *state);

/* Samples the capture into a file, and checks that. Free the job. */
void check_capture(const board_capture *capture, const analyser *by, afe_job *job);

/* The item with this key, in a section or in the report's root. */
const afe_item *child_of(const afe_item *section, const char *key);
const afe_item *reported(const afe_job *job, const char *key);

#endif
