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

/* What shapes the signal. */
typedef struct afe_serio_settings {
    uint8_t txcn;
    uint8_t equalizer;
} afe_serio_settings;

afe_serio_settings afe_isl34341_serio_settings(const afe_model *model);

#endif
