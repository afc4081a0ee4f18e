/* Faults between a simulated board and its host. */
#ifndef AFEKIT_TOOLS_EMULATE_WIRE_FAULTS_H
#define AFEKIT_TOOLS_EMULATE_WIRE_FAULTS_H

#include "sim/imager/faults.h"

typedef enum afe_wire_fault {
    AFE_DROP_BYTE,
    AFE_ADD_BYTE,
    AFE_FLIP_BIT,
    AFE_LOST_LINE,
    AFE_UNPLUG,
    AFE_SILENT,
    AFE_WRONG_BAUD,
    AFE_OLD_FIRMWARE,
    AFE_WIRE_FAULT_COUNT
} afe_wire_fault;

/* Zeroed, it has none. */
typedef struct afe_emulated_faults {
    afe_faults board;
    uint64_t wire[AFE_WIRE_FAULT_COUNT]; /* its number of lines, or 1 if it has none; 0 if it is not
                                            chosen */
} afe_emulated_faults;

/* Adds a fault of either kind, as "NAME" or "NAME=AMOUNT". */
bool afe_emulated_faults_add(afe_emulated_faults *faults, const char *text, afe_error *error);

/* Damages the bytes of the line with this number, from 1. They may grow by one. Returns their
 * count. */
size_t afe_damage_line(const afe_emulated_faults *faults, uint64_t seed, uint64_t number,
                       uint8_t *bytes, size_t count);

/* The same for the faults that hit every byte. */
size_t afe_damage_all(const afe_emulated_faults *faults, uint8_t *bytes, size_t count);

#endif
