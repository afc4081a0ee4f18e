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

enum { XRD9855_FRAME_BITS = 10 };

/* VDD and DVDD are logic pins here: high means that the supply is up. */
enum xrd9855_pin {
    XRD9855_SHP,
    XRD9855_SHD,
    XRD9855_RSTCCD,
    XRD9855_CLAMP,
    XRD9855_ENABLE_CAL,
    XRD9855_CLK_POL,
    XRD9855_OE,
    XRD9855_STBY1,
    XRD9855_STBY2,
    XRD9855_RESET,
    XRD9855_LOAD,
    XRD9855_SCLK,
    XRD9855_SDI,
    XRD9855_VDD,
    XRD9855_DVDD,
    XRD9855_DB0,
    XRD9855_OVER = XRD9855_DB0 + 10,
    XRD9855_UNDER,
    XRD9855_PIN_COUNT
};

enum xrd9855_input { XRD9855_IN_NEG, XRD9855_IN_POS, XRD9855_TESTVIN };

/* Events for the timing rules. Those of SHP and SHD hold for either polarity, set by CLK_POL. */
#define XRD9855_SHP_STARTS AFE_DERIVED(0)
#define XRD9855_SHP_SAMPLES AFE_DERIVED(1)
#define XRD9855_SHD_STARTS AFE_DERIVED(2)
#define XRD9855_SHD_SAMPLES AFE_DERIVED(3)
#define XRD9855_SHIFT AFE_DERIVED(4) /* SCLK rises while LOAD is low */
#define XRD9855_HOST_DATA AFE_DERIVED(5)

enum xrd9855_param {
    XRD9855_VDD_V,
    XRD9855_DVDD_V,
    XRD9855_VRT,
    XRD9855_VRB,
    XRD9855_CAL_STEP,
    XRD9855_CAL_STEPS,
    XRD9855_CLAMP_HOLD,
    XRD9855_BLACK_DELAY,
    XRD9855_VIDEO_DELAY,
    XRD9855_RESET_DELAY,
    XRD9855_OUTPUT_DELAY,
    XRD9855_GAIN_MIN_DB,
    XRD9855_GAIN_MAX_DB,
    XRD9855_GAIN_ERROR,
    XRD9855_OFFSET_ERROR,
    XRD9855_ZERO_ERROR,
    XRD9855_INL,
    XRD9855_DNL,
    XRD9855_NOISE_MIN_GAIN,
    XRD9855_NOISE_MAX_GAIN,
    XRD9855_PARAM_COUNT
};

enum { XRD9855_BITS = 10, XRD9855_TOP_CODE = 1023, XRD9855_PIPELINE_SIZE = 8 };

/*
 * A code comes out on this output edge after its sample, counting from 1. The ADC alone samples in
 * mid-pixel, so its third edge is the datasheet's 2.5 cycles.
 */
enum { XRD9855_LATENCY = 4, XRD9855_ADC_LATENCY = 3 };

typedef struct xrd9855_variant {
    double supply_v[2];
    double min_vrt_v;
    double min_vrb_v;
} xrd9855_variant;

/* The registers, decoded. */
typedef struct xrd9855_mode {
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
} xrd9855_mode;

typedef struct xrd9855_loop {
    int dac;
    bool clamp_only;
    unsigned clamped_pixels; /* in this CLAMP pulse */
    unsigned window_pixels;  /* since the loop was enabled */
    size_t unclamped_pixels;
    bool enable_cal_fell;      /* in this line timing, so the board does not tie it high */
    unsigned pending_overlaps; /* of CLAMP and EnableCal, which are legal if the board does */
    int64_t first_overlap_ps;
} xrd9855_loop;

typedef struct xrd9855_chip {
    afe_frontend base;
    xrd9855_mode mode;
    bool audited;
    double vrb_v, range_v;
    afe_variation variation;
    afe_stage stage;
    xrd9855_loop loop;
    bool supplies_reversed;

    bool start_seen; /* a capture may begin inside a frame */
    unsigned shift_register;
    unsigned undefined_bits;
    unsigned clocks;

    int64_t black_due_ps, video_due_ps;
    float black_v, signal_v;
    bool has_pixel; /* a pixel has ended; the first may be partial, and is not checked */
    bool has_black, has_rstccd; /* SHP and RSTCCD have pulsed since the last pixel */
    afe_delayed disconnected;   /* RSTCCD, at the input switch */
    uint32_t conversions;
    uint32_t pipeline[XRD9855_PIPELINE_SIZE]; /* DB9..DB0, OVER, UNDER and AFE_VALID */
    afe_delayed data;
} xrd9855_chip;

/* chip.c */
void afe_xrd9855_power_on(afe_model *model);
afe_events afe_xrd9855_step(afe_model *model, afe_events edges);

/* registers.c */
extern const afe_register afe_xrd9855_registers[4]; /* each one's slot is its address */
void afe_xrd9855_reset(xrd9855_chip *chip);
void afe_xrd9855_store(afe_model *model, unsigned address, unsigned word);
afe_apertures afe_xrd9855_apertures(const afe_model *model);
afe_events afe_xrd9855_serial_step(xrd9855_chip *chip, afe_events edges);
void afe_xrd9855_update_stage(xrd9855_chip *chip);
void afe_xrd9855_audit(afe_model *model);
void afe_xrd9855_explain(const afe_model *model, unsigned address, afe_phrases *text);
afe_channel_state afe_xrd9855_channel(const afe_model *model, unsigned channel, double signal_v);

/* loop.c: call it once a pixel, before that pixel is converted. */
void afe_xrd9855_run_loop(xrd9855_chip *chip, bool clamp, bool enable_cal);

/* signal.c */
afe_signal_limits afe_xrd9855_signal_limits(const afe_model *model);
void afe_xrd9855_take_due_samples(xrd9855_chip *chip);
void afe_xrd9855_convert_line(afe_model *model, const afe_analog_line *line,
                              uint16_t *const *codes);

#endif
