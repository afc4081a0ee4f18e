/*
 * A board whose host runs the clocks: light goes in, bands of codes come out.
 *
 *     scene -> sensor -> buffer -> chip -> data bus -> unpacker -> band
 */
#ifndef AFEKIT_SIM_IMAGER_IMAGER_H
#define AFEKIT_SIM_IMAGER_IMAGER_H

#include "model/frontend.h"
#include "sim/board.h"
#include "sim/imager/faults.h"
#include "sim/link/remote.h"

#include <afekit/calibrate.h>

typedef enum afe_engine {
    AFE_ENGINE_LINE, /* converts whole lines; the chip is still programmed over its pins */
    AFE_ENGINE_PINS  /* simulates every edge */
} afe_engine;

typedef struct afe_imager_setup {
    const afe_part_info *chip;
    const afe_part_info *sensor; /* NULL for one that fits the requested mode */
    const afe_config *config;
    const afe_link_setup *link; /* NULL if the host is beside the chip */
    bool leave_link_out;        /* accept the link's parameters, but do not build it */
    afe_faults faults;          /* for afe_imager_inject() */
    size_t picture_width;
    afe_engine engine;
    bool ideal;
    uint64_t seed;
    afe_pins first_levels; /* as in afe_board_setup */
    /* Plans for a schedule, which takes only the order of the edges: see afe_plan.runs_freely. */
    bool runs_freely;
    afe_probe_fn *probe;
    void *probe_context;
} afe_imager_setup;

typedef struct afe_imager {
    afe_engine engine;
    afe_board board;
    afe_remote *remote; /* NULL without a link */
    afe_plan plan;
    afe_plan black_plan;   /* for the rows at the top of an area sensor */
    afe_findings findings; /* the imager's own */

    /* A band is the fewest rows that hold every colour: two of a Bayer mosaic, otherwise one. */
    size_t band_rows;
    size_t band_length;      /* in codes */
    uint8_t band_channels;   /* the chip's channels whose codes are interleaved in a band */
    bool light_lowers_codes; /* the sensor's output falls, and no buffer inverts it */

    int64_t line_ps;     /* from the start of one line to that of the next */
    int64_t line_end_ps; /* when the last line's time was over */

    afe_faults faults;
    size_t faulty_lines;

    bool in_frame;
    afe_device settled_device; /* the driver's state when the black-level loop last settled */

    uint16_t *line;     /* every code of one line, dummy pixels too */
    uint16_t *planes;   /* the line engine's codes, by channel */
    float *buffered_v;  /* the line engine's levels behind the buffers */
    float *white_scene; /* the reference strip under the lid */
} afe_imager;

afe_imager *afe_imager_open(const afe_imager_setup *setup, afe_error *error);
void afe_imager_close(afe_imager *imager);

/* Lets a black-level loop settle, if the registers have changed, and reads the black rows. */
void afe_imager_begin_frame(afe_imager *imager);

/* From now on the imager has these faults. Fails if one cannot happen on it. */
bool afe_imager_inject(afe_imager *imager, const afe_faults *faults, afe_error *error);

/*
 * Reads a band. `scene` has its rows for each of three colours, or is NULL for darkness. A
 * monochrome sensor sees the first colour.
 */
afe_status afe_imager_read_band(afe_imager *imager, const float *const *scene, uint16_t *band);

/* Reads a band of the dark or the white reference. */
afe_status afe_imager_read_strip(afe_imager *imager, afe_light light, uint16_t *band);

/* Subtracts each code of a band from the top code. `inverted` may be `band`. */
void afe_imager_invert_band(const afe_imager *imager, const uint16_t *band, uint16_t *inverted);

/* Sorts a Bayer band by colour, so that neighbouring codes are of one colour. */
void afe_imager_sort_by_colour(afe_imager *imager, uint16_t *band);

/* A source of reference bands for afe_calibrate(), sorted by colour and stored in `band`. */
afe_line_source afe_imager_level_source(afe_imager *imager, uint16_t *band);

/* Collects the findings of the board, the link and the imager. */
void afe_imager_findings(const afe_imager *imager, afe_findings *findings);

#endif
