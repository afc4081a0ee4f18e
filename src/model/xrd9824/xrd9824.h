/*
 * The XRD9824 and the XRD98L23.
 *
 *   RED, GRN, BLU -- clamp -- MUX -- less VDCREF and offset -- PGA -- ADC -- 8 clocks -- DB7..DB0
 *
 * While SYNCH is high the bus floats, and DB7..DB5 are the serial port.
 */
#ifndef AFEKIT_MODEL_XRD9824_H
#define AFEKIT_MODEL_XRD9824_H

#include "model/coupling.h"
#include "model/delay.h"
#include "model/frontend.h"
#include "model/variation.h"

enum { XRD9824_FRAME_BITS = 11 };

enum xrd9824_pin {
    XRD9824_ADCCLK,
    XRD9824_CLAMP,
    XRD9824_SYNCH,
    XRD9824_DB0,
    XRD9824_SCLK = XRD9824_DB0 + 5,
    XRD9824_SDATA,
    XRD9824_LD,
    XRD9824_PIN_COUNT
};

/* Events that the timing rules need besides the pins' edges. */
#define XRD9824_FRAME_START AFE_DERIVED(0)
#define XRD9824_FRAME_END AFE_DERIVED(1)
#define XRD9824_FRAME_EDGE AFE_DERIVED(2) /* either edge of SCLK, inside a frame */
#define XRD9824_FRAME_CLOCK AFE_DERIVED(3)
#define XRD9824_BIT_SAMPLED AFE_DERIVED(4) /* SCLK rises on one of the 11 bits */
#define XRD9824_HOST_DATA AFE_DERIVED(5)
#define XRD9824_LINE_START AFE_DERIVED(6) /* a SYNCH pulse without a frame has ended */

/* Flags that select timing rules by the number of conversions for each pixel. */
enum { XRD9824_THREE_SLOTS = 1 << 0, XRD9824_TWO_SLOTS = 1 << 1 };

enum xrd9824_param {
    XRD9824_AVDD,
    XRD9824_DVDD,
    XRD9824_EXTERNAL_VRT,
    XRD9824_INTERNAL_VRT,
    XRD9824_DUAL_CHANNEL,
    XRD9824_COUPLING,
    XRD9824_CLAMP_RESISTANCE,
    XRD9824_LEAKAGE,
    XRD9824_COLD_START,
    XRD9824_PIXEL_LATENCY,
    XRD9824_APERTURE_DELAY,
    XRD9824_OUTPUT_DELAY,
    XRD9824_GAIN_ERROR,
    XRD9824_OFFSET_ERROR,
    XRD9824_OFFSET_MIN,
    XRD9824_OFFSET_MAX,
    XRD9824_GAIN_MIN,
    XRD9824_GAIN_MAX,
    XRD9824_INL,
    XRD9824_DNL,
    XRD9824_NOISE_MIN_GAIN,
    XRD9824_NOISE_MAX_GAIN,
    XRD9824_CROSSTALK,
    XRD9824_PARAM_COUNT
};

enum { XRD9824_MAX_PIXEL_LATENCY = 10, XRD9824_PIPELINE_SIZE = 32 };

/* A row of the electrical table. */
typedef struct xrd9824_limits {
    double min_v, typical_v, max_v;
} xrd9824_limits;

typedef struct xrd9824_variant {
    xrd9824_limits offset_ends[2][2]; /* OFFMIN and OFFMAX, for each value of D5 in register 7 */
    double vrt_share[2]; /* the least and the most of AVDD that VRT is drawn at; 0 if it is not */
    double max_supply_v;
    double supply_gap_v[2]; /* a range that is not recommended; both 0 if there is none */
    double min_range_v;
    bool needs_bus_control; /* D7 of register 7 must be 1; otherwise it must be 0 */
} xrd9824_variant;

/* The signal configuration, D1 and D0 of the mode register. */
typedef enum xrd9824_signal {
    XRD9824_RED_ONLY,
    XRD9824_CYCLING_GAINS,
    XRD9824_PIXEL_BY_PIXEL,
    XRD9824_LINE_BY_LINE,
    XRD9824_TWO_CHANNELS /* also configuration 01, on a board that uses two inputs */
} xrd9824_signal;

/* Registers 6 and 7, decoded. */
typedef struct xrd9824_mode {
    xrd9824_signal signal;
    unsigned slots; /* conversions until the multiplexer is back at red */
    unsigned latency;
    bool power_down, external_vrt, external_dc, ac_coupled, inverted;
    bool output_disabled, offset_centred, cis_reference;
    bool buffer_to_blu, pga_to_vdcext, grn_to_adc;
    bool output_undefined;
    double vrb_v, vrt_v;
} xrd9824_mode;

typedef struct xrd9824_chip {
    afe_frontend base;
    const xrd9824_variant *variant;
    xrd9824_mode mode;
    bool audited;
    bool test_written;
    unsigned lost_signal; /* the signal configuration that was dropped from the wake-up write */
    afe_variation variation;
    double offset_ends_v[2][2]; /* this part's, as in xrd9824_variant */
    double internal_vrt_v;
    afe_stage stages[3];

    /* SYNCH and the serial port. */
    int64_t synch_rose_ps;
    int64_t synch_clock_ps; /* the first time in this SYNCH pulse that ADCCLK was high */
    bool synch_has_frame;
    bool has_had_synch;
    bool start_seen; /* a capture may begin inside a frame */
    bool ld_fell;    /* in this SYNCH pulse, since the last frame */
    unsigned clocks;
    unsigned frame;
    bool contended;

    /* The signal path. */
    afe_coupling coupling[3];
    int64_t clamp_rose_ps;
    unsigned slot;
    unsigned line_colour;
    int64_t sample_due_ps;
    unsigned sample_slot;
    float signal_v[3];
    uint32_t conversions;
    uint32_t pipeline[XRD9824_PIPELINE_SIZE];
    uint32_t output_code;   /* the pipeline's word that is going out on the bus */
    uint32_t output_number; /* the number of its conversion */
    afe_delayed data;
} xrd9824_chip;

/* chip.c */
void afe_xrd9824_power_on(afe_model *model);
afe_events afe_xrd9824_step(afe_model *model, afe_events edges);

/* parts.c */
extern const afe_interval afe_xrd9824_clock_to_synch;

/* serial.c */
afe_events afe_xrd9824_serial_step(xrd9824_chip *chip, afe_events edges);

/* registers.c */
extern const afe_register afe_xrd9824_registers[8]; /* each one's slot is its address */
void afe_xrd9824_reset_registers(xrd9824_chip *chip);
void afe_xrd9824_store(afe_model *model, unsigned address, unsigned word);
void afe_xrd9824_audit(afe_model *model);
void afe_xrd9824_audit_in_use(xrd9824_chip *chip);
double afe_xrd9824_gain(const xrd9824_chip *chip, unsigned channel);
double afe_xrd9824_offset_v(const xrd9824_chip *chip, unsigned channel);
void afe_xrd9824_explain(const afe_model *model, unsigned address, afe_phrases *text);
afe_channel_state afe_xrd9824_channel(const afe_model *model, unsigned channel, double signal_v);

/* signal.c */
afe_signal_limits afe_xrd9824_signal_limits(const afe_model *model);
#define XRD9824_CIS_REFERENCE_V 1.24F
void afe_xrd9824_end_clamp(xrd9824_chip *chip);
void afe_xrd9824_convert_sample(xrd9824_chip *chip);
afe_apertures afe_xrd9824_apertures(const afe_model *model);
void afe_xrd9824_convert_line(afe_model *model, const afe_analog_line *line,
                              uint16_t *const *codes);

#endif
