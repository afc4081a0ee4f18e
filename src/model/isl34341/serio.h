/* The ISL34341's serial pins. They run at 30 times the pixel clock, so they go a word at a time. */
#ifndef AFEKIT_MODEL_ISL34341_SERIO_H
#define AFEKIT_MODEL_ISL34341_SERIO_H

#include "model/cable.h"

#include <afekit/model.h>

/*
 * For each pixel clock: step the serializer through its active edge, pass what it sends to the
 * deserializer, and then what that sends back to the serializer. Pass silence too.
 */
uint32_t afe_isl34341_serio_out(const afe_model *model);
void afe_isl34341_serio_in(afe_model *model, int64_t time_ps, uint32_t word);

/*
 * The same for many clocks, without their edges. Each call turns its array, in place, from samples
 * to words or back. The side channel must not fall due. Afterward, pass the time that the chip's
 * own clock and the words have taken, each in whole periods.
 */
enum { AFE_BURST_CLOCKS = 512 };
bool afe_isl34341_can_burst(const afe_model *model);
void afe_isl34341_send_burst(afe_model *model, uint32_t *samples, size_t count);
void afe_isl34341_receive_burst(afe_model *model, uint32_t *words, uint32_t *answers, size_t count);
void afe_isl34341_pass_time(afe_model *model, int64_t clock_ps, int64_t word_ps);

/* What shapes the signal. */
typedef struct afe_serio_settings {
    uint8_t txcn;
    uint8_t equalizer;
} afe_serio_settings;

afe_serio_settings afe_isl34341_serio_settings(const afe_model *model);

#endif
