/*
 * The XRD9855 family. Figure and table numbers are those of its datasheet, rev. 1.01.
 *
 *   In_Neg, In_Pos -- CDS -- less global offset -- PGA1 -- + -- PGA2 -- ADC -- 4 clocks -- DB9..DB0
 *                                                          `-- DAC -- compare --'
 */
#ifndef AFEKIT_MODEL_XRD9855_H
#define AFEKIT_MODEL_XRD9855_H

#include "model/delay.h"
#include "model/frontend.h"
#include "model/variation.h"

enum { X55_FRAME_BITS = 10 };

/* VDD and DVDD stand for their supplies being up. */
enum x55_pin {
    X55_SHP,
    X55_SHD,
    X55_RSTCCD,
    X55_CLAMP,
    X55_ENABLE_CAL,
    X55_CLK_POL,
    X55_OE,
    X55_STBY1,
    X55_STBY2,
    X55_RESET,
    X55_LOAD,
    X55_SCLK,
    X55_SDI,
    X55_VDD,
    X55_DVDD,
    X55_DB0,
    X55_OVER = X55_DB0 + 10,
    X55_UNDER,
    X55_PIN_COUNT
};

enum x55_input { X55_IN_NEG, X55_IN_POS, X55_TESTVIN };

/* Whichever way CLK_POL turns them. */
#define X55_SHP_STARTS AFE_DERIVED(0)
#define X55_SHP_SAMPLES AFE_DERIVED(1)
#define X55_SHD_STARTS AFE_DERIVED(2)
#define X55_SHD_SAMPLES AFE_DERIVED(3)
#define X55_SHIFT AFE_DERIVED(4) /* SCLK rises while LOAD is low */
#define X55_HOST_DATA AFE_DERIVED(5)

enum x55_param {
    X55_VDD_V,
    X55_DVDD_V,
    X55_VRT,
    X55_VRB,
    X55_CAL_STEP,
    X55_CAL_STEPS,
    X55_CLAMP_HOLD,
    X55_BLACK_DELAY,
    X55_VIDEO_DELAY,
    X55_RESET_DELAY,
    X55_OUTPUT_DELAY,
    X55_GAIN_ERROR,
    X55_OFFSET_ERROR,
    X55_ZERO_ERROR,
    X55_INL,
    X55_DNL,
    X55_NOISE_MIN_GAIN,
    X55_NOISE_MAX_GAIN,
    X55_PARAM_COUNT
};

enum { X55_BITS = 10, X55_TOP_CODE = 1023, X55_LATENCY = 4, X55_PIPELINE_SIZE = 8 };

typedef struct x55_variant {
    double supply_v[2];
    double min_vrt_v;
    double min_vrb_v;
} x55_variant;

/* The registers, decoded. */
typedef struct x55_mode {
    unsigned gain_code;
    unsigned black_code;
    double global_offset_v;
    bool manual_timing;
    bool clamp_and_cal; /* M3, which counts only with manual timing */
    bool uses_rstccd;
    bool testvin;
    bool factory_test;
    int64_t black_delay_ps, video_delay_ps, reset_delay_ps;
    int64_t added_video_delay_ps;
} x55_mode;

typedef struct x55_loop {
    int dac;
    bool clamp_only;
    unsigned clamped_pixels; /* in this CLAMP pulse */
    unsigned window_pixels;  /* since the loop was let run */
    size_t unclamped_pixels;
} x55_loop;

typedef struct x55_chip {
    afe_frontend base;
    x55_mode mode;
    bool audited;
    double vrb_v, range_v;
    afe_variation variation;
    afe_stage stage;
    x55_loop loop;
    bool supplies_reversed;

    bool start_seen; /* a capture may begin inside a frame */
    unsigned shift_register;
    unsigned undefined_bits;
    unsigned clocks;

    int64_t black_due_ps, video_due_ps;
    float black_v, signal_v;
    bool has_pixel;             /* the clocks may have begun in the middle of the first */
    bool has_black, has_rstccd; /* since the last one */
    afe_delayed disconnected;   /* RSTCCD, at the input switch */
    uint32_t conversions;
    uint32_t pipeline[X55_PIPELINE_SIZE]; /* DB9..DB0, OVER, UNDER and AFE_VALID */
    afe_delayed data;
} x55_chip;

/* chip.c */
void afe_x55_power_on(afe_model *model);
afe_events afe_x55_step(afe_model *model, afe_events edges);

/* registers.c */
extern const afe_register afe_x55_registers[4]; /* each one's slot is its address */
void afe_x55_reset(x55_chip *chip);
void afe_x55_store(afe_model *model, unsigned address, unsigned word);
afe_apertures afe_x55_apertures(const afe_model *model);
afe_events afe_x55_serial_step(x55_chip *chip, afe_events edges);
void afe_x55_update_stage(x55_chip *chip);
void afe_x55_audit(afe_model *model);
void afe_x55_explain(const afe_model *model, unsigned address, afe_phrases *text);
afe_channel_state afe_x55_channel(const afe_model *model, unsigned channel, double signal_v);

/* loop.c: call it once a pixel, before that pixel is converted. */
void afe_x55_run_loop(x55_chip *chip, bool clamp, bool enable_cal);

/* signal.c */
void afe_x55_take_due_samples(x55_chip *chip);
void afe_x55_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes);

#endif
