/*
 * The AD9826 and the HT82V24. Figure and table numbers are the AD9826's, rev. B.
 *
 *   VINx -- clamp -- CDS or SHA -- + offset -- PGA --+
 *   (three times)                                    MUX -- ADC -- 3 clocks -- high, low byte
 */
#ifndef AFEKIT_MODEL_ADI_H
#define AFEKIT_MODEL_ADI_H

#include "model/coupling.h"
#include "model/delay.h"
#include "model/frontend.h"
#include "model/variation.h"

enum adi_pin {
    ADI_CDSCLK1,
    ADI_VSMP = ADI_CDSCLK1, /* the same pin, in WM mode */
    ADI_CDSCLK2,
    ADI_ADCCLK,
    ADI_OE,
    ADI_SLOAD,
    ADI_SCLK,
    ADI_SDATA,
    ADI_D0,
    ADI_PIN_COUNT = ADI_D0 + 8
};

/* Events that the timing rules need besides the pins' edges. */
#define ADI_FRAME_CLOCK AFE_DERIVED(0)  /* SCLK rises inside a frame */
#define ADI_BIT_SAMPLED AFE_DERIVED(1)  /* SCLK rises on a bit that the chip uses */
#define ADI_HOST_DATA AFE_DERIVED(2)    /* the host changes SDATA */
#define ADI_BIT_DRIVEN AFE_DERIVED(3)   /* SCLK falls, and the chip puts out a bit */
#define ADI_FIRST_SAMPLE AFE_DERIVED(4) /* ADCCLK falls on a pixel's first channel */

/* Flags that select timing rules. */
enum adi_mode_flag {
    ADI_ONE_CHANNEL = 1 << 0,
    ADI_TWO_CHANNELS = 1 << 1,
    ADI_THREE_CHANNELS = 1 << 2,
    ADI_MULTIPLEXED = 1 << 3,
    ADI_CDS = 1 << 4,
    ADI_AT_RATED_SPEED = 1 << 5,
    ADI_OVER_RATED_SPEED = 1 << 6,
    ADI_NOT_WM = 1 << 7,
    ADI_WM = 1 << 8
};

enum adi_param {
    ADI_AVDD,
    ADI_DRVDD,
    ADI_EXTERNAL_VREF,
    ADI_COUPLING,
    ADI_CLAMP_RESISTANCE,
    ADI_COLD_START,
    ADI_LATENCY,
    ADI_APERTURE_DELAY,
    ADI_OUTPUT_DELAY,
    ADI_ENABLE_DELAY,
    ADI_GAIN_ERROR,
    ADI_OFFSET_ERROR,
    ADI_INL,
    ADI_DNL,
    ADI_NOISE_MIN_GAIN,
    ADI_NOISE_MAX_GAIN,
    ADI_CROSSTALK,
    ADI_PARAM_COUNT
};

/* Table I: the addresses. Each gain and offset register is followed by green's and blue's. */
enum { ADI_CONFIG = 0, ADI_MUX = 1, ADI_RED_GAIN = 2, ADI_RED_OFFSET = 5 };

/* Table II, and the HT82V24's "Configuration Register Settings". */
enum {
    ADI_CONFIG_WM = 1 << 8,      /* HT82V24 */
    ADI_CONFIG_CDSREF_SHIFT = 6, /* HT82V24 */
    ADI_CONFIG_CDSREF = 3 << ADI_CONFIG_CDSREF_SHIFT,
    ADI_CONFIG_RANGE_4V = 1 << 7,      /* AD9826 */
    ADI_CONFIG_INTERNAL_VREF = 1 << 6, /* AD9826 */
    ADI_CONFIG_THREE_CHANNELS = 1 << 5,
    ADI_CONFIG_CDS = 1 << 4,
    ADI_CONFIG_CLAMP_4V = 1 << 3,
    ADI_CONFIG_POWER_DOWN = 1 << 2,
    ADI_CONFIG_RANGE_3V = 1 << 1, /* HT82V24 */
    ADI_CONFIG_FORMAT = 1 << 0,   /* one byte; in WM mode, bytes instead of nibbles */
    ADI_CONFIG_DEFAULT = ADI_CONFIG_THREE_CHANNELS | ADI_CONFIG_CDS | ADI_CONFIG_CLAMP_4V
};

enum { ADI_MAX_LATENCY = 15, ADI_PIPELINE_SIZE = 32 };

typedef struct adi_variant {
    uint16_t config_default;
    uint16_t config_zero_bits; /* reserved bits, which must be 0 */
    uint16_t wm_bit;           /* 0 if the chip has no WM mode */
    uint16_t range_bit;
    double range_v[2];               /* with range_bit clear, and set */
    uint16_t internal_reference_bit; /* 0 if the chip has no other reference */
    const char *digital_supply;      /* the name of the supply's pin */
    double gain_k;                   /* the gain is 6 / (1 + k * (63 - code) / 63) */
    int64_t min_cds_pulse_ps;
    int64_t rated_pulse_ps; /* tADCLK, or 0 if the chip may never be clocked faster */
} adi_variant;

/* The HT82V24's WM mode. */
typedef struct adi_wm_mode {
    bool on;
    bool nibbles;
    bool vsmp_rising;
    unsigned vsmp_delay;
    int reset_shift;
    unsigned extra_latency;
} adi_wm_mode;

#define ADI_PENDING UINT32_MAX

/* A conversion inside the ADC's pipeline. Zeroed, it gives an undefined code. */
typedef struct adi_conversion {
    float level;
    uint32_t word; /* as in adi_code, or ADI_PENDING until it is worked out from `level` */
} adi_conversion;

/* The result of a conversion. Zeroed, it is an undefined code. */
typedef struct adi_code {
    uint32_t word;   /* with AFE_VALID, if it is defined */
    uint32_t number; /* counts the conversions */
} adi_code;

/* A code on its way to the bus in WM mode. */
typedef struct adi_wm_entry {
    adi_code code;
    uint64_t video_edge; /* when its pixel was sampled */
    unsigned slot;
    bool has_three_clocks; /* its pixel does, which changes the latency and the format */
} adi_wm_entry;

/* Times in WM mode are counts of ADCCLK's edges, rising and falling. */
typedef struct adi_wm_state {
    uint64_t edge; /* the latest */
    bool has_started;
    bool vsmp_level; /* as the last rising edge saw it */
    bool has_seen_vsmp;
    unsigned clocks_without_vsmp; /* until the first VSMP edge, and since the last register write */

    /* Samples to come. Bit n is set if one is due after n more ADCCLK cycles. */
    unsigned video_due;
    unsigned reference_due;
    uint64_t video_edge; /* of the latest video sample, or 0 */
    bool has_three_clocks;

    adi_wm_entry queue[ADI_PIPELINE_SIZE];
    unsigned queued, dequeued;
    adi_wm_entry output; /* the entry that left the queue last */
} adi_wm_state;

/* The configuration and MUX registers, decoded. */
typedef struct adi_mode {
    unsigned channel_count; /* 0 if the selection is illegal */
    unsigned sequence[3];   /* the channels, in order of conversion */
    bool bad_format;
    bool cds;
    bool one_byte;
    bool power_down;
    bool external_reference;
    double range_v;
    double clamp_v;
    adi_wm_mode wm;
} adi_mode;

typedef struct adi_serial {
    bool start_seen; /* SLOAD has fallen; a capture may begin inside a frame */
    unsigned clocks;
    unsigned frame;    /* the first 16 bits, in their places */
    afe_delayed reply; /* AFE_VALID and the bit, while the chip drives SDATA */
} adi_serial;

/* One of the two sampling switches. */
typedef struct adi_switch {
    int64_t closed_ps;
    int64_t pulse_ps;
    int64_t opens_ps; /* the clock's fall plus the aperture delay; AFE_NEVER if none is due */
    float held_v[3];
} adi_switch;

typedef struct adi_chip {
    afe_frontend base;
    const adi_variant *variant;
    adi_mode mode;
    unsigned mode_flags;
    bool mode_checked;   /* since the registers last changed */
    bool mux_is_from_wm; /* the chip has been in WM mode since the MUX register was written */
    adi_serial serial;

    int64_t aperture_ps, output_delay_ps;
    uint32_t latency;
    afe_variation variation;
    afe_stage stages[3];

    /* From the inputs to the amplifiers. */
    afe_coupling coupling[3];
    adi_switch reference;
    adi_switch video;
    bool has_reference;
    float signal_v[3];
    float earlier_signal_v[3];
    int64_t signal_since_ps;

    /* From the multiplexer to the data bus. */
    bool mux_reset_pending;
    bool mux_has_reset;
    bool first_in_pixel;
    unsigned slot;
    unsigned pixel_clocks;
    unsigned earlier_pixel_clocks;
    int64_t adcclk_rose_ps;
    uint32_t conversions;
    adi_conversion pipeline[ADI_PIPELINE_SIZE];
    adi_code output; /* the code that is going out on the bus */
    adi_wm_state wm;
    afe_delayed data;
    afe_delayed disabled;

    /* The outputs for a valid code of 0. They seldom change, and next at this time; 0 for now. */
    afe_pins plain_outputs;
    int64_t plain_until_ps;
} adi_chip;

static inline int64_t adi_param_ps(const adi_chip *chip, enum adi_param param)
{
    return afe_seconds_to_ps(chip->base.model.params[param]);
}

/*
 * Assumed: a node settles exponentially, and is within half a 16-bit code (2^-17 of the step) after
 * `needed_ps`, the datasheet's limit.
 */
static inline float adi_settle(float from_v, float to_v, int64_t elapsed_ps, int64_t needed_ps)
{
    if (elapsed_ps >= needed_ps)
        return to_v;
    return to_v + (from_v - to_v) * exp2f(-17.0F * (float)elapsed_ps / (float)needed_ps);
}

/* chip.c */
void afe_adi_power_on(afe_model *model);
afe_events afe_adi_step(afe_model *model, afe_events edges);

/* pipeline.c */
adi_code afe_adi_convert_slot(adi_chip *chip, unsigned slot);
void afe_adi_report_word(const adi_chip *chip, adi_code code, unsigned shift, int64_t due_ps);
void afe_adi_adcclk_rises(adi_chip *chip);
afe_events afe_adi_adcclk_falls(adi_chip *chip);
void afe_adi_begin_pixel(adi_chip *chip);

/* Skips the code's top `shift` bits, and puts the next eight on the bus after the output delay. */
static inline void afe_adi_drive_code(adi_chip *chip, adi_code code, unsigned shift)
{
    const int64_t due_ps = chip->base.model.time_ps + chip->output_delay_ps;

    afe_delayed_set(&chip->data, due_ps,
                    (code.word & AFE_VALID) | (code.word << shift >> 8 & 0xFFU));
    if (chip->base.model.observer)
        afe_adi_report_word(chip, code, shift, due_ps);
}

/* wm.c */
void afe_adi_follow_wm_clocks(adi_chip *chip, afe_events edges);
void afe_adi_audit_vsmp(adi_chip *chip);

/* serial.c. Figures 9 and 10: R/W, A2..A0, three ignored bits, D8..D0. */
enum { ADI_FRAME_BITS = 16 };
#define ADI_FRAME                                                                                  \
    {                                                                                              \
        .bits = ADI_FRAME_BITS, .address_shift = 12, .address_bits = 3, .read_flag = 0x8000,       \
        .takes_first_bits = true                                                                   \
    }
afe_events afe_adi_serial_step(adi_chip *chip, afe_events edges);

/* registers.c */
extern const afe_register afe_adi_registers[8]; /* each one's slot is its address */
void afe_adi_reset_registers(adi_chip *chip);
void afe_adi_store(afe_model *model, unsigned address, unsigned word);
void afe_adi_check_mode(adi_chip *chip);
void afe_adi_audit(afe_model *model);
void afe_adi_explain(const afe_model *model, unsigned address, afe_phrases *text);
afe_channel_state afe_adi_channel(const afe_model *model, unsigned channel, double signal_v);

/* sampler.c */
void afe_adi_take_due_samples(adi_chip *chip);
void afe_adi_sampler_step(adi_chip *chip, afe_events edges);
void afe_adi_open_switch(const adi_chip *chip, adi_switch *sampler);
afe_apertures afe_adi_apertures(const afe_model *model);
afe_signal_limits afe_adi_signal_limits(const afe_model *model);

/* capture.c */
extern const afe_rule_pins afe_ad9826_rule_pins[], afe_ht82v24_rule_pins[];
void afe_adi_suspect(afe_model *model, unsigned address, int64_t written_ps);

/* line.c */
void afe_adi_convert_line(afe_model *model, const afe_analog_line *line, uint16_t *const *codes);

#define ADI_FRONTEND(chip_variant)                                                                 \
    {                                                                                              \
        .bits = 16, .channel_count = 3, .register_count = 8, .register_bits = 9,                   \
        .registers = afe_adi_registers, .frame = ADI_FRAME, .variant = (chip_variant),             \
        .audit = afe_adi_audit, .explain = afe_adi_explain, .channel = afe_adi_channel,            \
        .store = afe_adi_store, .suspect = afe_adi_suspect, .apertures = afe_adi_apertures,        \
        .signal_limits = afe_adi_signal_limits, .convert_line = afe_adi_convert_line               \
    }

/* intervals.c */
typedef struct adi_intervals {
    afe_interval pixel_period[3]; /* by channel count, less one */
    afe_interval conversion_period_single, conversion_period_multiplexed;
    afe_interval adcclk_width, cdsclk1_width, cdsclk2_width;
    afe_interval c1_to_c2, adc_to_c2, c2_to_adc_rise, c2_to_c1, adc_to_c1;
    afe_interval c2_to_adc_fall, c2_to_adc_fall_when_fast, adc_quiet;
    afe_interval vsmp_setup, vsmp_hold;
    afe_interval sclk_period, load_setup, load_hold, data_setup, data_hold, read_valid;
} adi_intervals;
extern const adi_intervals afe_adi_intervals;

#endif
