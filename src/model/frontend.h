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

/* The pixels of a line during which the chip's clamp and calibration pins are active. */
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

/* Line kernels work in blocks of this many pixels, which fit the stack and the L1 cache. */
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
    unsigned zero_code; /* for no signal and no offset, on a chip without a black-level loop */
    unsigned code;      /* for the signal asked about */
} afe_channel_state;

/* The heights above black that the input can follow, and the rule that says so. */
typedef struct afe_signal_limits {
    const char *rule;
    double low_v;
    double high_v;
} afe_signal_limits;

/* The delays from a sampling clock's edge to the instant of the sample. */
typedef struct afe_apertures {
    int64_t reference_ps;
    int64_t video_ps;
} afe_apertures;

/*
 * A register has an address, which is the datasheet's, and a slot, which is its place in the chip's
 * table of registers and in afe_frontend.
 */
#define AFE_MAX_SLOTS 32

/* A set of registers, with a bit for each slot. */
typedef uint32_t afe_slot_set;

typedef struct afe_register {
    uint8_t address;
    const char *name; /* in lower case */
} afe_register;

/* The layout of a serial frame, which goes high bit first and ends with the register's word. */
typedef struct afe_serial_frame {
    unsigned bits;
    unsigned address_shift; /* from the frame's last bit */
    unsigned address_bits;
    unsigned read_flag;    /* 0 for a chip that is write-only */
    bool takes_first_bits; /* of the 16 that hardware SPI sends; otherwise it takes the last */
} afe_serial_frame;

typedef struct afe_frontend_class {
    unsigned bits;
    bool has_variable_bits; /* a parameter sets them, and `bits` is its default */
    unsigned channel_count;

    /*
     * By slot: first the registers that hold a word, in order of address. Then come the commands,
     * which are addresses that act and hold nothing, such as a software reset.
     */
    const afe_register *registers;
    unsigned register_count;
    unsigned command_count;
    const afe_slot_set *also_written; /* by slot: the registers that a command sets. Optional */
    unsigned register_bits;
    afe_serial_frame frame;

    unsigned delay_slot; /* of the register that moves the apertures; 0 for none */
    const void *variant; /* the table that sets this chip apart within its family */

    /* On a chip without registers, `store`, `audit` and `explain` are NULL. */

    /* Does what a serial write to this register or command does. */
    void (*store)(afe_model *model, unsigned slot, unsigned word);
    /* Reports a word that is legal, but likely a mistake. May be NULL. */
    void (*suspect)(afe_model *model, unsigned slot, int64_t written_ps);
    /* How long after its clocks' edges the chip takes its two samples. */
    afe_apertures (*apertures)(const afe_model *model);
    /* Reports what is wrong with the registers as a whole, which no single write can show. */
    void (*audit)(afe_model *model);
    /* Puts the meaning of a register, or of a command, into words. */
    void (*explain)(const afe_model *model, unsigned slot, afe_phrases *text);
    /* `signal_v` is the signal's height above black. */
    afe_channel_state (*channel)(const afe_model *model, unsigned channel, double signal_v);
    /* At the present registers. NULL if only the converter's range limits the signal. */
    afe_signal_limits (*signal_limits)(const afe_model *model);
    /* Fills one row of codes for each channel in use, in red to blue order. */
    void (*convert_line)(afe_model *model, const afe_analog_line *line, uint16_t *const *codes);
} afe_frontend_class;

/* The start of every front end's state. */
typedef struct afe_frontend {
    afe_model model;
    uint16_t registers[AFE_MAX_SLOTS];
} afe_frontend;

static inline unsigned afe_frontend_register(const afe_model *model, unsigned slot)
{
    return ((const afe_frontend *)model)->registers[slot];
}

/* The slot of the register or command at this address, or a negative number if there is none. */
static inline int afe_register_slot(const afe_frontend_class *frontend, unsigned address)
{
    int slot = (int)(frontend->register_count + frontend->command_count);

    while (--slot >= 0 && frontend->registers[slot].address != address)
        ;
    return slot;
}

/* The slots of the registers that hold a word. */
static inline afe_slot_set afe_register_slots(const afe_frontend_class *frontend)
{
    return (afe_slot_set)(((uint64_t)1 << frontend->register_count) - 1);
}

/* The slots that have a known value after a write to this one. */
static inline afe_slot_set afe_slots_written(const afe_frontend_class *frontend, unsigned slot)
{
    return (afe_slot_set)1 << slot | (frontend->also_written ? frontend->also_written[slot] : 0);
}

typedef struct afe_frame_fields {
    bool is_read;
    unsigned address;
    unsigned word;
} afe_frame_fields;

/* Splits a frame, which is the low frontend->frame.bits of `bits`, into its fields. */
static inline afe_frame_fields afe_decode_frame(const afe_frontend_class *frontend, unsigned bits)
{
    const afe_serial_frame *frame = &frontend->frame;

    return (afe_frame_fields){.is_read = (bits & frame->read_flag) != 0,
                              .address =
                                  bits >> frame->address_shift & ((1U << frame->address_bits) - 1),
                              .word = bits & ((1U << frontend->register_bits) - 1)};
}

/* Splits the frame within a 16-bit hardware SPI transfer into its fields. */
static inline afe_frame_fields afe_decode_spi(const afe_frontend_class *frontend, uint16_t transfer)
{
    const afe_serial_frame *frame = &frontend->frame;

    return afe_decode_frame(frontend,
                            (unsigned)transfer >> (frame->takes_first_bits ? 16 - frame->bits : 0));
}

#endif
