/* afekit regs --device: the same words, to a real chip. */
#ifndef AFEKIT_CLI_REGS_DEVICE_H
#define AFEKIT_CLI_REGS_DEVICE_H

#include "cli/cli.h"
#include "sim/board.h"

/* The board has had the request. If the chip can be read, its model then gets the real words. */
bool cli_program_device(const char *spec, const afe_config *request, afe_board *board,
                        bool *was_read, afe_error *error);

/* Raw registers, since their meanings are not published. A bare address is only read. */
int cli_program_link_device(const char *spec, uint8_t straps, const afe_assignments *words,
                            bool json, afe_error *error);

#endif
