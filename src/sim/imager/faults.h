/* Faults to inject, each where it arises on a real board. They start after calibration. */
#ifndef AFEKIT_SIM_IMAGER_FAULTS_H
#define AFEKIT_SIM_IMAGER_FAULTS_H

#include "base/error.h"
#include "model/sensor/sensor.h"

#include <afekit/unpack.h>

/* In order along the signal path. */
typedef enum afe_fault {
    AFE_FAULT_CLIPPED_WHITE,
    AFE_FAULT_BAD_FIRST_LINE,
    AFE_FAULT_LAG,
    AFE_FAULT_ODD_EVEN,
    AFE_FAULT_CLIPPED_BLACK,
    AFE_FAULT_PERIODIC_NOISE,
    AFE_FAULT_MISSING_CODES,
    AFE_FAULT_STUCK_BIT,
    AFE_FAULT_NIBBLE_SLIP,
    AFE_FAULT_BYTE_SLIP,
    AFE_FAULT_BYTE_SWAP,
    AFE_FAULT_LINE_LENGTH,
    AFE_FAULT_COUNT
} afe_fault;

/* Each fault's name, and the default and range of its amount. */
extern const afe_param afe_fault_params[AFE_FAULT_COUNT];

/* A zeroed struct has no faults. */
typedef struct afe_faults {
    unsigned chosen; /* a bit for each afe_fault */
    double amounts[AFE_FAULT_COUNT];
} afe_faults;

/* Adds the fault that `text` gives as "NAME" or "NAME=AMOUNT". */
bool afe_faults_add(afe_faults *faults, const char *text, afe_error *error);

/* Fails if one of them cannot happen to codes of this format. */
bool afe_faults_check(const afe_faults *faults, const afe_format *format, afe_error *error);

void afe_faults_apply_to_sensor(const afe_faults *faults, afe_sensor *sensor);

/*
 * Applies the faults that arise between the ADC and the host's memory. `number` counts the lines
 * that have had faults applied so far.
 */
void afe_faults_apply_to_line(const afe_faults *faults, const afe_format *format, uint16_t *line,
                              const afe_sensor *sensor, size_t number);

#endif
