/*
 * The ISL34341's serial pins. They run at 30 times the pixel clock, so they are modelled a 30-bit
 * word at a time.
 */
#ifndef AFEKIT_MODEL_ISL34341_SERIO_H
#define AFEKIT_MODEL_ISL34341_SERIO_H

#include "model/cable.h"

#include <afekit/model.h>

/* VOD at a TXCN of 0, peak to peak: the datasheet's least, typical and most. */
#define AFE_SERIO_LEAST_V 0.600
#define AFE_SERIO_TYPICAL_V 0.825
#define AFE_SERIO_MOST_V 0.990

/* In series round the cable's loop: two 100 ohm terminations, and the coupling capacitors. */
#define AFE_SERIO_LOOP_OHMS 200.0
#define AFE_SERIO_CAPACITORS 4

/*
 * For each pixel clock: step the serializer through its active edge, pass its word to the
 * deserializer, and then pass the deserializer's word back. Pass AFE_SILENCE like any other word.
 */
uint32_t afe_isl34341_serio_out(const afe_model *model);
void afe_isl34341_serio_in(afe_model *model, int64_t time_ps, uint32_t word);

/*
 * A burst is up to AFE_BURST_CLOCKS pixel clocks, done without their edges. Sending turns the array
 * from samples into words, and receiving turns it back; `answers` gets the deserializer's words. No
 * side-channel slot may start in a burst. Afterward, call afe_isl34341_pass_time() with the time
 * that the chip's own clock and the words have taken, each in whole periods.
 */
enum { AFE_BURST_CLOCKS = 512 };
bool afe_isl34341_can_burst(const afe_model *model);
void afe_isl34341_send_burst(afe_model *model, uint32_t *samples, size_t count);
void afe_isl34341_receive_burst(afe_model *model, uint32_t *words, uint32_t *answers, size_t count);
void afe_isl34341_pass_time(afe_model *model, int64_t clock_ps, int64_t word_ps);

/* The registers that shape the signal. TXCN holds the amplitude and the pre-emphasis. */
typedef struct afe_serio_settings {
    uint8_t txcn;
    uint8_t equalizer;
} afe_serio_settings;

afe_serio_settings afe_isl34341_serio_settings(const afe_model *model);

#endif
