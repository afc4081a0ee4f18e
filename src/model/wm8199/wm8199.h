/*
 * The WM8199. Figure and table numbers are those of its datasheet, rev. 4.5, and
 * docs/chips/wm8199.md lists what is assumed and what is left out.
 *
 *   xINP -- clamp -- minus reset level or VRLC -- + offset -- PGA --+
 *   (three times)                                                   MUX -- ADC -- invert -- OP
 */
#ifndef AFEKIT_MODEL_WM8199_H
#define AFEKIT_MODEL_WM8199_H

#include "model/coupling.h"
#include "model/delay.h"
#include "model/frontend.h"
#include "model/variation.h"

enum wm8199_pin {
    WM8199_MCLK,
    WM8199_VSMP,
    WM8199_RLC,
    WM8199_OEB,
    WM8199_SEN,
    WM8199_SCK,
    WM8199_SDI,
    WM8199_OP0,
    WM8199_SDO = WM8199_OP0 + 7,
    WM8199_PIN_COUNT
};

#define WM8199_VSMP_MOVES AFE_DERIVED(0) /* an edge of VSMP that the chip looks for */
#define WM8199_ACYC_MOVES AFE_DERIVED(1) /* an edge of RLC/ACYC while it cycles the colours */
#define WM8199_SDI_MOVES AFE_DERIVED(2)
#define WM8199_BIT_TAKEN AFE_DERIVED(3) /* SCK rises, other than to shift a register out */

enum wm8199_param {
    WM8199_AVDD,
    WM8199_DVDD2,
    WM8199_VRTB,
    WM8199_COUPLING,
    WM8199_COLD_START,
    WM8199_OUTPUT_DELAY,
    WM8199_GAIN_ERROR,
    WM8199_OFFSET_ERROR,
    WM8199_INL,
    WM8199_DNL,
    WM8199_NOISE_MIN_GAIN,
    WM8199_NOISE_MAX_GAIN,
    WM8199_PARAM_COUNT
};

enum wm8199_slot {
    WM8199_SETUP1,
    WM8199_SETUP2,
    WM8199_SETUP3,
    WM8199_SETUP4,
    WM8199_SETUP5,
    WM8199_SETUP6,
    WM8199_OFFSETS, /* red, green, blue */
    WM8199_GAINS = WM8199_OFFSETS + 3,
    WM8199_REGISTER_COUNT = WM8199_GAINS + 3,

    /* These four cannot be read. */
    WM8199_RESET = WM8199_REGISTER_COUNT,
    WM8199_CYCLE_RESET,
    WM8199_ALL_OFFSETS,
    WM8199_ALL_GAINS,

    WM8199_REVISION_NUMBER,
    WM8199_RESERVED, /* three of them */
    WM8199_SLOT_COUNT = WM8199_RESERVED + 3
};

enum { WM8199_FRAME_BITS = 14, WM8199_WORD_BITS = 8, WM8199_READ_ADDRESS = 0x10 };

/* The way of one of a pixel's conversions. The three differ only in line-by-line mode. */
typedef struct wm8199_route {
    unsigned input;
    unsigned colour; /* whose gain and offset it takes */
    unsigned amplifier;
    bool works; /* it is powered, and no reserved colour is selected */
} wm8199_route;

/* The setup registers, decoded. */
typedef struct wm8199_mode {
    unsigned route_count;
    wm8199_route routes[3];
    bool is_colour_reserved;
    bool is_awake;
    bool cds;
    bool mode4;
    bool nibbles;
    bool inverted;
    bool light_falls;   /* as PGAFS expects. With black at mid-scale, CDS is taken to mean a CCD */
    unsigned zero_code; /* PGAFS: the ADC's code for no signal */
    unsigned extra_latency;   /* DEL */
    unsigned reference_clock; /* counted from the video sample */
    bool external_vrlc;
    double vrlc_v; /* from the RLC DAC */
    bool auto_cycles;
    bool always_clamps; /* RLCINT, which stands in for the pin while that cycles the colours */
    bool detects_edge;
    bool rising_edge;
    unsigned vsmp_delay;
} wm8199_mode;

typedef struct wm8199_serial {
    unsigned bits;       /* the shift register */
    unsigned undefined;  /* those of its bits that SDI had no level for */
    uint64_t clocks;     /* since SEN last rose */
    bool has_had_pulse;  /* of SEN */
    int64_t watched_ps;  /* when SCK first had a level */
    int64_t first_ps;    /* the first of those clocks */
    int64_t last_ps;     /* and the last */
    bool is_read_due;    /* it starts as SEN falls */
    int read_slot;       /* negative for an address that cannot be read */
    unsigned reply_bits; /* still to be shifted out, with the one on SDO */
    afe_delayed sdo;     /* a wm8199_sdo */
} wm8199_serial;

enum wm8199_sdo { WM8199_SDO_IS_OP7, WM8199_SDO_LOW, WM8199_SDO_HIGH, WM8199_SDO_UNDEFINED };

/* The timing control block. Its sets have a bit for each rising edge of MCLK to come. */
typedef struct wm8199_sequencer {
    bool saw_vsmp, saw_rlc; /* at the last rising edge */
    bool has_clocked;
    int64_t rose_ps;
    unsigned video_due, reference_due, clamp_due;
    uint64_t pixel_clocks; /* since the last video sample; 0 if there was none in this mode */
    uint64_t earlier_pixel_clocks;
} wm8199_sequencer;

typedef struct wm8199_conversion {
    uint32_t code;      /* with AFE_VALID */
    uint32_t half_tick; /* of the video sample */
    unsigned slot;      /* its place in the pixel */
    bool is_mode3;
} wm8199_conversion;

enum { WM8199_PIPELINE_SIZE = 64 };

typedef struct wm8199_pipeline {
    uint32_t half_tick; /* counts both edges of MCLK */
    wm8199_conversion queue[WM8199_PIPELINE_SIZE];
    uint32_t first_waiting, end; /* numbers of conversions */
    wm8199_conversion leaving;
    unsigned leaving_phase; /* in edges of MCLK */
    bool is_leaving;
    afe_delayed bus; /* with AFE_VALID */
} wm8199_pipeline;

typedef struct wm8199_chip {
    afe_frontend base;
    wm8199_mode mode;
    bool audited;
    unsigned cycle_colour;
    wm8199_serial serial;
    wm8199_sequencer sequencer;

    afe_coupling coupling[3];
    bool has_reference;
    float reference_v[3];
    afe_variation variation;
    afe_stage stages[3]; /* by route */
    uint32_t conversions;

    wm8199_pipeline pipeline;
    int64_t output_delay_ps;
    afe_delayed disabled;
} wm8199_chip;

/* chip.c */
void afe_wm8199_power_on(afe_model *model);
afe_events afe_wm8199_step(afe_model *model, afe_events edges);

/* registers.c */
extern const afe_register afe_wm8199_registers[WM8199_SLOT_COUNT];
void afe_wm8199_store(afe_model *model, unsigned slot, unsigned word);
void afe_wm8199_next_colour(wm8199_chip *chip);
void afe_wm8199_audit(afe_model *model);
void afe_wm8199_explain(const afe_model *model, unsigned slot, afe_phrases *text);
afe_channel_state afe_wm8199_channel(const afe_model *model, unsigned channel, double signal_v);

/* serial.c */
afe_events afe_wm8199_follow_serial(wm8199_chip *chip, afe_events edges);

/* sequencer.c */
afe_events afe_wm8199_follow_clocks(wm8199_chip *chip, afe_events edges);

/* signal.c */
afe_signal_limits afe_wm8199_signal_limits(const afe_model *model);
void afe_wm8199_take_reference(wm8199_chip *chip, int64_t clamp_ps);
void afe_wm8199_take_video(wm8199_chip *chip, bool is_mode3);
void afe_wm8199_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes);

/* pipeline.c */
void afe_wm8199_enqueue(wm8199_chip *chip, unsigned slot, uint32_t code, bool is_mode3);
void afe_wm8199_put_out(wm8199_chip *chip, bool mclk_fell);

#endif
