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

enum { X24_FRAME_BITS = 11 };

enum x24_pin {
    X24_ADCCLK,
    X24_CLAMP,
    X24_SYNCH,
    X24_DB0,
    X24_SCLK = X24_DB0 + 5,
    X24_SDATA,
    X24_LD,
    X24_PIN_COUNT
};

#define X24_FRAME_START AFE_DERIVED(0)
#define X24_FRAME_END AFE_DERIVED(1)
#define X24_FRAME_EDGE AFE_DERIVED(2) /* of SCLK, inside a frame */
#define X24_FRAME_CLOCK AFE_DERIVED(3)
#define X24_BIT_TAKEN AFE_DERIVED(4) /* one of the first eleven */
#define X24_HOST_DATA AFE_DERIVED(5)
#define X24_LINE_START AFE_DERIVED(6) /* a SYNCH pulse without a frame has ended */

/* Flags that select timing rules. */
enum { X24_THREE_A_PIXEL = 1 << 0, X24_TWO_A_PIXEL = 1 << 1 };

enum x24_param {
    X24_AVDD,
    X24_DVDD,
    X24_EXTERNAL_VRT,
    X24_DUAL_CHANNEL,
    X24_COUPLING,
    X24_CLAMP_RESISTANCE,
    X24_LEAKAGE,
    X24_COLD_START,
    X24_PIXEL_LATENCY,
    X24_APERTURE_DELAY,
    X24_OUTPUT_DELAY,
    X24_GAIN_ERROR,
    X24_OFFSET_ERROR,
    X24_INL,
    X24_DNL,
    X24_NOISE_MIN_GAIN,
    X24_NOISE_MAX_GAIN,
    X24_CROSSTALK,
    X24_PARAM_COUNT
};

enum { X24_MAX_PIXEL_LATENCY = 10, X24_PIPELINE_SIZE = 32 };

typedef struct x24_variant {
    double offset_span_v;
    double max_supply_v;
    double supply_gap_v[2]; /* not recommended; empty if there is none */
    double min_range_v;
    bool needs_bus_control; /* D7 of register 7 must be 1, and not 0 */
} x24_variant;

/* The signal configuration, D1 and D0 of the mode register. */
typedef enum x24_signal {
    X24_RED_ONLY,
    X24_CYCLING_GAINS,
    X24_PIXEL_BY_PIXEL,
    X24_LINE_BY_LINE,
    X24_TWO_CHANNELS /* 01 again, on a board with two inputs */
} x24_signal;

/* Registers 6 and 7, decoded. */
typedef struct x24_mode {
    x24_signal signal;
    unsigned slots; /* conversions until the multiplexer is back at red */
    unsigned latency;
    bool power_down, external_vrt, external_dc, ac_coupled, inverted;
    bool output_disabled, offset_centred, cis_reference;
    bool buffer_to_blu, pga_to_vdcext, grn_to_adc;
    bool output_undefined;
    double vrb_v, vrt_v;
} x24_mode;

typedef struct x24_chip {
    afe_frontend base;
    const x24_variant *variant;
    x24_mode mode;
    bool audited;
    bool test_written;
    unsigned lost_signal; /* what a write that woke the chip asked for in vain */
    afe_variation variation;
    afe_stage stages[3];

    /* SYNCH and the serial port. */
    int64_t synch_rose_ps;
    int64_t synch_clock_ps; /* the ADCCLK rise that goes with it */
    bool synch_has_frame;
    bool has_had_synch;
    bool start_seen; /* a capture may begin inside a frame */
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
    uint32_t pipeline[X24_PIPELINE_SIZE];
    uint32_t leaving;
    uint32_t leaving_number;
    afe_delayed data;
} x24_chip;

/* chip.c */
void afe_x24_power_on(afe_model *model);
afe_events afe_x24_step(afe_model *model, afe_events edges);

/* parts.c */
extern const afe_interval afe_x24_clock_to_synch;

/* serial.c */
afe_events afe_x24_serial_step(x24_chip *chip, afe_events edges);

/* registers.c */
extern const afe_register afe_x24_registers[8]; /* each one's slot is its address */
void afe_x24_reset_registers(x24_chip *chip);
void afe_x24_store(afe_model *model, unsigned address, unsigned word);
void afe_x24_audit(afe_model *model);
void afe_x24_audit_in_use(x24_chip *chip);
double afe_x24_gain(const x24_chip *chip, unsigned channel);
double afe_x24_offset_v(const x24_chip *chip, unsigned channel);
void afe_x24_explain(const afe_model *model, unsigned address, afe_phrases *text);
afe_channel_state afe_x24_channel(const afe_model *model, unsigned channel, double signal_v);

/* signal.c */
#define X24_CIS_REFERENCE_V 1.24F
void afe_x24_end_clamp(x24_chip *chip);
void afe_x24_convert_sample(x24_chip *chip);
afe_apertures afe_x24_apertures(const afe_model *model);
void afe_x24_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes);

#endif
