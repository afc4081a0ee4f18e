/* Programs a real chip through a Linux device, which `spec` names as afe_linux_open() takes it. */
#ifndef AFEKIT_TOOLS_REGS_DEVICE_H
#define AFEKIT_TOOLS_REGS_DEVICE_H

#include "sim/board.h"

/* The board has had the same config. If the chip can be read, its model then gets the real words.
 */
bool afe_program_real_chip(const char *spec, const afe_config *config, afe_board *board,
                           bool *was_read, afe_error *error);

typedef struct afe_link_word {
    uint8_t address;
    uint8_t value;
    bool is_written;
} afe_link_word;

/* Writes each ADDR=VALUE and reads it back into `words`. A bare address is only read. */
bool afe_program_real_link_chip(const char *spec, uint8_t straps, const afe_assignments *texts,
                                afe_link_word *words, afe_error *error);

#endif
