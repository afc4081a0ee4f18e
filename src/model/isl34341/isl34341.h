/*
 * The ISL34341, serializer or deserializer by its VIDEO_TX pin.
 *
 * The pins, limits and latencies are the datasheet's. The registers and the framing on the line
 * are PLACEHOLDERS: the datasheet has neither. docs/chips/isl34341.md lays them out. Parameters can
 * replace the register map.
 */
#ifndef AFEKIT_MODEL_ISL34341_H
#define AFEKIT_MODEL_ISL34341_H

#include "model/code8b10b.h"
#include "model/i2c/master.h"
#include "model/i2c/slave.h"
#include "model/isl34341/serio.h"
#include "model/phrases.h"

/* VDD_IO stands for the 3.3 V supplies being up, and VDD_CR for the 1.8 V ones. */
enum isl_pin {
    ISL_PCLK_IN = AFE_SDA + 1,
    ISL_RSTB,
    ISL_VDD_IO,
    ISL_VDD_CR,
    ISL_STATUS,
    ISL_PCLK_OUT,
    ISL_VIDEO_TX,
    ISL_MASTER,
    ISL_HSYNCPOL,
    ISL_VSYNCPOL,
    ISL_TEST_EN,
    ISL_I2CA0,
    ISL_RGB0 = ISL_I2CA0 + 4,
    ISL_HSYNC = ISL_RGB0 + 24,
    ISL_VSYNC,
    ISL_DATAEN,
    ISL_PIN_COUNT
};

/* A video sample is the pins from RGB0 up. Inside the chip, the syncs are active high. */
#define ISL_PIXEL 0xFFFFFFU
#define ISL_H (1U << (ISL_HSYNC - ISL_RGB0))
#define ISL_V (1U << (ISL_VSYNC - ISL_RGB0))
#define ISL_DE (1U << (ISL_DATAEN - ISL_RGB0))
#define ISL_SYNCS (ISL_H | ISL_V)
#define ISL_SAMPLE (ISL_PIXEL | ISL_SYNCS | ISL_DE)
#define ISL_VIDEO_PINS ((uint64_t)ISL_SAMPLE << ISL_RGB0)

/* The I2C address is the base, plus the pins I2CA3..0. */
#define ISL_BASE_ADDRESS 0x30U
#define ISL_STRAP_MASK 0x0FU

#define ISL_LATCH AFE_DERIVED(AFE_I2C_DERIVED_COUNT) /* a serializer's active clock edge */
#define ISL_VIDEO_CHANGES AFE_DERIVED(AFE_I2C_DERIVED_COUNT + 1)

/* The fields of the registers. Those that a user can place are numbered as afe_isl34341_field. */
typedef enum isl_field {
    ISL_FIELD_TXCN,
    ISL_FIELD_EQUALIZER,
    ISL_FIELD_TX_POWER_DOWN,
    ISL_FIELD_RX_POWER_DOWN,
    ISL_FIELD_PCLK_POLARITY,
    ISL_FIELD_RANDOMIZER,
    ISL_FIELD_SLOW_SLEW,
    ISL_FIELD_SIDE_CHANNEL,
    ISL_FIELD_LINK_UP,
    ISL_FIELD_REMOTE_HEARD,
    ISL_FIELD_REMOTE_LINK_UP,
    ISL_FIELD_SEND_DATA,
    ISL_FIELD_SEND_COUNT,
    ISL_FIELD_RECEIVE_DATA,
    ISL_FIELD_RECEIVE_COUNT,
    ISL_FIELD_RECEIVE_LOST,
    ISL_FIELD_REMOTE_ADDRESS,
    ISL_FIELD_REMOTE_DATA,
    ISL_FIELD_REMOTE_READ_COUNT,
    ISL_FIELD_REMOTE_RESULT,
    ISL_USER_FIELD_COUNT,
    /* The rest of the status, which only the placeholder map has. */
    ISL_FIELD_STATUS_DETAIL = ISL_USER_FIELD_COUNT,
    ISL_FIELD_REMOTE_STATUS_DETAIL,
    ISL_FIELD_COUNT
} isl_field;

/* Where a field lies. A mask of 0 means that the map does not have it. */
typedef struct isl_bits {
    uint8_t address;
    uint8_t mask;
} isl_bits;

/* A map parameter is the address, shifted by this, and the mask. */
enum { ISL_MAP_ADDRESS_SHIFT = 8 };

typedef struct isl_map {
    isl_bits fields[ISL_FIELD_COUNT];
    bool is_placeholder;
    const char *bad_param; /* the first that could not be used, or NULL */
} isl_map;

enum isl_param {
    ISL_SUPPLY_3V3,
    ISL_SUPPLY_1V8,
    ISL_REF_RES,
    ISL_COUPLING,
    ISL_TX_LATENCY,
    ISL_RX_LATENCY,
    ISL_LOCK_TIME,
    ISL_TOLERANCE,
    ISL_MIN_BLANKING,
    ISL_EQUALIZER_STEP,
    ISL_AMPLITUDE,
    ISL_MAP, /* the first of one for each field */
    ISL_PARAM_COUNT = ISL_MAP + ISL_USER_FIELD_COUNT
};

enum { ISL_MAX_MESSAGE = 224, ISL_PIPELINE_SIZE = 16 };

/* A side-channel packet is a marker word, and then a fixed number of words of three bytes. */
enum {
    ISL_HEADER_BYTES = 6,
    ISL_CRC_BYTES = 4,
    ISL_PACKET_BYTES = ISL_HEADER_BYTES + ISL_MAX_MESSAGE + ISL_CRC_BYTES,
    ISL_PACKET_WORDS = ISL_PACKET_BYTES / 3,
    ISL_PREAMBLE_WORDS = 2 /* before a deserializer's packet, for the serializer to align to */
};

/* Those from ISL_BLANK on are control words. */
typedef enum isl_word_kind {
    ISL_BAD,
    ISL_DATA,
    ISL_BLANK,
    ISL_PACKET,
    ISL_TURNAROUND
} isl_word_kind;

typedef struct isl_word {
    isl_word_kind kind;
    uint32_t sample; /* three bytes of data, or a blanking word's syncs */
    bool damaged;
} isl_word;

typedef struct isl_buffer {
    uint8_t bytes[ISL_MAX_MESSAGE];
    size_t count;
    size_t next; /* to be read */
} isl_buffer;

/* The side channel: a mailbox, and I2C transfers that are run at the other end of the cable. */
typedef struct isl_side {
    isl_buffer outbox, inbox;
    bool outbox_ready; /* the message is complete, and goes with the next packet */
    bool lost;         /* a message was missed, or found the inbox full */
    uint8_t messages_sent, messages_received;
    bool remote_seen; /* the far chip's last packet arrived intact */
    uint8_t remote_status;

    /* A transfer that the local controller has requested of the far side. */
    isl_buffer remote;
    uint8_t remote_address, remote_read_count, remote_tag;
    bool request_due, reply_awaited;
    afe_i2c_result remote_result;

    /* A transfer that the far side has requested of this one. */
    isl_buffer served;
    uint8_t served_tag;
    afe_i2c_result served_result;
    bool serving, reply_due;
    uint8_t queued_request[ISL_PACKET_BYTES]; /* it came during the transfer before */
    bool has_queued_request;

    uint8_t packet_out[ISL_PACKET_BYTES], packet_in[ISL_PACKET_BYTES];
    size_t words_in;
    bool packet_arriving, packet_damaged;
} isl_side;

/* The side channel's two time slots: from the serializer, and back to it. */
typedef enum isl_slot { ISL_NO_SLOT, ISL_FORWARD, ISL_REVERSE } isl_slot;

/* The state that a reset clears. */
typedef struct isl_core {
    uint8_t txcn, equalizer, control;
    uint8_t unmapped[UINT8_MAX + 1]; /* the bits that a user's map gives to no field */
    uint8_t pointer;                 /* the register that I2C accesses next */
    bool expects_pointer;
    afe_i2c_slave slave;
    afe_i2c_master master;
    isl_side side;

    /* PCLK_IN. Its frequency is measured over windows of a fixed number of periods. */
    int64_t clock_since_ps, clock_rose_ps, clock_fell_ps, clock_period_ps;
    int64_t clock_window_ps, window_length_ps;
    unsigned clocks;
    bool needs_reset;

    /* The serial line. */
    uint32_t word_out;
    bool disparity_out, disparity_in;
    uint64_t bits_in;
    unsigned alignment;
    bool aligned, status;
    unsigned bad_words;
    int64_t word_ps, word_period_ps, word_window_ps;
    uint32_t words;
    bool off_frequency;

    /* The video. */
    uint32_t pipeline[ISL_PIPELINE_SIZE];
    unsigned pipeline_head;
    bool has_latched;
    uint32_t sample; /* the last one that was framed or unframed */
    unsigned line_clocks, active_from, blank_clocks, blank_lines;
    bool has_been_active, line_is_active, vsync_passed;
    /* Tracking can begin anywhere in a line. These tell when line_clocks and active_from count. */
    bool has_seen_hsync, knows_active_from;
    isl_slot slot;
    unsigned slot_clocks;
    bool packet_in_slot;
    afe_delayed video_out, clock_out;
} isl_core;

typedef struct isl_chip {
    afe_model model;
    afe_8b10b code;
    unsigned tx_latency, rx_latency;
    int64_t data_skew_ps; /* tDV */
    afe_stream jitter;
    double amplitude_v; /* VOD at a TXCN of 0, peak to peak */
    isl_map map;

    bool powered, running;
    int64_t powered_ps;
    bool clock_seen; /* since power-up */
    bool supplies_reversed, test_enabled, contended;
    uint32_t video_pins;
    bool has_video; /* one of them has had a level */
    isl_core core;
} isl_chip;

/* The bits of isl_core.control: the one-bit settings, in the order of their fields. */
enum {
    ISL_TX_OFF = 1 << 0,
    ISL_RX_OFF = 1 << 1,
    ISL_PCLKPOL = 1 << 2,
    ISL_RANDOMIZER = 1 << 3,
    ISL_SLOW_SLEW = 1 << 4,
    ISL_SIDE_ON = 1 << 5
};

static inline bool isl_is_serializer(const isl_chip *chip)
{
    return afe_is_high(&chip->model, ISL_VIDEO_TX);
}

static inline unsigned isl_address(const isl_chip *chip)
{
    return ISL_BASE_ADDRESS | (unsigned)(chip->model.levels >> ISL_I2CA0 & ISL_STRAP_MASK);
}

/* The bits of a sample that are inverted between the pins and the inside. */
static inline uint32_t isl_polarity(const isl_chip *chip)
{
    return (afe_is_high(&chip->model, ISL_HSYNCPOL) ? ISL_H : 0) |
           (afe_is_high(&chip->model, ISL_VSYNCPOL) ? ISL_V : 0);
}

/* Pushes a sample in, and gives the one from `latency` clocks before. */
static inline uint32_t isl_delay(isl_core *core, uint32_t sample, unsigned latency)
{
    core->pipeline[++core->pipeline_head % ISL_PIPELINE_SIZE] = sample;
    return core->pipeline[(core->pipeline_head - latency) % ISL_PIPELINE_SIZE];
}

/* chip.c */
void afe_isl_power_on(afe_model *model);
afe_events afe_isl_step(afe_model *model, afe_events edges);

/* part.c */
extern const afe_interval afe_isl_clock_too_fast, afe_isl_clock_too_slow;

/* clock.c */
void afe_isl_track_clock(isl_chip *chip, afe_events edges);
void afe_isl_track_word_rate(isl_chip *chip);
bool afe_isl_is_locked(const isl_chip *chip);

/* map.c */
void afe_isl_load_map(isl_chip *chip);
bool afe_isl_is_read_at(const isl_map *map, isl_field field, unsigned address);
bool afe_isl_is_written_at(const isl_map *map, isl_field field, unsigned address);
uint8_t afe_isl_next_register(const isl_map *map, uint8_t address);
void afe_isl_explain(const isl_map *map, unsigned address, unsigned byte, bool is_read,
                     afe_phrases *text);

static inline unsigned isl_lowest_bit(isl_bits bits)
{
    return bits.mask & (0U - bits.mask);
}

/* registers.c */
extern const afe_i2c_device afe_isl_registers;
uint8_t afe_isl_status(const isl_chip *chip);
bool afe_isl_remote_access(isl_chip *chip, isl_buffer *buffer, size_t read_count);

/* framing.c */
void afe_isl_send_word(isl_chip *chip, isl_word word);
isl_word afe_isl_receive_word(isl_chip *chip, uint32_t bits);
unsigned afe_isl_turnaround_clocks(const isl_chip *chip, int64_t period_ps);

/* side_channel.c */
void afe_isl_send_packet_word(isl_chip *chip, unsigned index);
bool afe_isl_receive_packet_word(isl_chip *chip, isl_word word);
void afe_isl_step_request(isl_chip *chip);

/* serializer.c and deserializer.c */
void afe_isl_serialize(isl_chip *chip);
void afe_isl_frame_sample(isl_chip *chip, uint32_t sample);
void afe_isl_receive_reverse(isl_chip *chip, uint32_t bits);
void afe_isl_deserialize(isl_chip *chip, uint32_t bits);
void afe_isl_unframe_word(isl_chip *chip, uint32_t bits);

extern const afe_part afe_isl34341_part;

#endif
