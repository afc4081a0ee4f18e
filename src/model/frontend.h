/* What every front end's model offers besides its pins. */
#ifndef AFEKIT_MODEL_FRONTEND_H
#define AFEKIT_MODEL_FRONTEND_H

#include "model/part.h"
#include "model/phrases.h"

/* Analog inputs 0 to 2 take the sensor. The next is the DC level that the chip subtracts. */
#define AFE_VIDEO_INPUTS 3
#define AFE_DC_INPUT 3

/* Marks a code or a bus word as defined, so that zeroed state is undefined. */
#define AFE_VALID 0x10000U

typedef struct afe_span {
    size_t first;
    size_t count;
} afe_span;

static inline bool afe_span_has(afe_span span, size_t index)
{
    return index - span.first < span.count;
}

/* The pixels during which a chip's slow pins are active. */
typedef struct afe_gates {
    afe_span clamped;
    int64_t clamp_ps; /* the length of each clamp pulse */
    afe_span calibrating;
} afe_gates;

/* A line of settled levels, as the chip would have sampled them edge by edge. */
typedef struct afe_analog_line {
    const float *reference[AFE_VIDEO_INPUTS];
    const float *video[AFE_VIDEO_INPUTS];
    size_t count; /* with the pixels that flush the pipeline */
    afe_gates gates;
} afe_analog_line;

/* Line kernels work in blocks of this many pixels, which suit the stack and the first cache. */
#define AFE_BLOCK 256

static inline size_t afe_block_length(size_t first, size_t end)
{
    return end - first < AFE_BLOCK ? end - first : AFE_BLOCK;
}

/* A channel of an ideal part at the present registers. */
typedef struct afe_channel_state {
    bool in_use;
    double range_v; /* the input that gives full scale at a gain of 1 */
    double gain;
    double offset_v;
    unsigned code; /* for the signal asked about */
} afe_channel_state;

typedef struct afe_apertures {
    int64_t reference_ps;
    int64_t video_ps;
} afe_apertures;

typedef struct afe_frontend_class {
    unsigned bits;
    unsigned channel_count;
    unsigned register_count;
    unsigned register_bits;
    const char *const *register_names;
    unsigned delay_register; /* the one that moves the apertures; 0 for none */
    const void *variant;     /* the table that sets this chip apart within its family */

    /* As a serial frame would. */
    void (*store)(afe_model *model, unsigned address, unsigned word);
    /* Reports a word that is legal, but likely a slip. May be NULL. */
    void (*suspect)(afe_model *model, unsigned address, int64_t written_ps);
    /* How long after its clocks' edges the chip takes its two samples. */
    afe_apertures (*apertures)(const afe_model *model);
    /* Reports what is wrong with the registers as a whole, which no single write can show. */
    void (*audit)(afe_model *model);
    /* Puts a register's meaning into words. */
    void (*explain)(const afe_model *model, unsigned address, afe_phrases *text);
    /* `signal_v` is the signal's height above black. */
    afe_channel_state (*channel)(const afe_model *model, unsigned channel, double signal_v);
    /* Fills one row of codes for each channel in use, in red to blue order. */
    void (*convert_line)(afe_model *model, const afe_analog_line *line, uint16_t *const *codes);
} afe_frontend_class;

/* The start of every front end's state. */
typedef struct afe_frontend {
    afe_model model;
    uint16_t registers[8];
} afe_frontend;

static inline unsigned afe_frontend_register(const afe_model *model, unsigned address)
{
    return ((const afe_frontend *)model)->registers[address];
}

#endif
