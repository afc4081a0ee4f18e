/*
 * Decodes a captured data bus into codes. The capture gives the bits, and the model tells which
 * conversion each bus word belongs to. That accounts for byte order, colour order and pipeline
 * delay with no knowledge of the chip here.
 */
#ifndef AFEKIT_TOOLS_CHECK_BUS_DECODER_H
#define AFEKIT_TOOLS_CHECK_BUS_DECODER_H

#include "tools/check/code_log.h"
#include "tools/check/lines.h"
#include "tools/common/sample.h"

enum { AFE_CONVERSIONS_IN_FLIGHT = 64, AFE_WORDS_IN_FLIGHT = 8 };

/* One word on the data bus: a whole code, or a byte or nibble of one. */
typedef struct afe_bus_word {
    afe_observation launch;
    uint64_t line;
    bool is_captured; /* `wires` has been read while the chip drove the bus */
    bool is_released; /* the chip has since stopped driving, so `wires` is final */
    bool is_settled;  /* it was read long enough after it was due, even for a slow analyser */
    afe_pins wires;
} afe_bus_word;

typedef struct afe_bus_decoder {
    afe_model *chip;
    afe_lines *lines;
    afe_sample_sink sink;
    uint64_t bus;     /* the data pins */
    uint64_t present; /* those of them in the capture */

    afe_sample sampled; /* the time and place of the last video sample */
    bool has_sampled, has_new_sample;
    bool has_pixel_mark; /* the pin that marks the first channel is captured */
    /* Conversions that are still in the pipeline, by their number. */
    struct {
        uint32_t number;
        bool is_pending;
        afe_sample sample;
    } conversions[AFE_CONVERSIONS_IN_FLIGHT];

    /* A queue of the words that have been launched and not yet consumed. */
    afe_bus_word words[AFE_WORDS_IN_FLIGHT];
    unsigned first_word, next_word;
    /* The code that is being put together from words. */
    bool is_assembling, is_undefined, is_settled;
    unsigned code, assembled_bits;
    afe_bus_code code_words;
    afe_code_log log;

    uint64_t conversion_count;
    uint64_t count; /* of the codes passed to the sink */
    unsigned code_bits;
    bool was_unsynchronized, was_blanking;
} afe_bus_decoder;

void afe_bus_decoder_observe(afe_bus_decoder *decoder, const afe_observation *event);

/* Reads the bus, which has held `wires` until `time_ps`. Call it before the model gets there. */
void afe_bus_decoder_watch(afe_bus_decoder *decoder, int64_t time_ps, afe_pins wires);
void afe_bus_decoder_finish(afe_bus_decoder *decoder);

/* video.c: decodes the ISL34341's video pins, given their levels before and after a change. */
void afe_bus_decoder_follow_video(afe_bus_decoder *decoder, int64_t time_ps, afe_pins before,
                                  afe_pins after, unsigned clock);

#endif
