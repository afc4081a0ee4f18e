/* Explains register words: the driver writes them over pins, and the model says what they mean. */
#ifndef AFEKIT_TOOLS_REGS_REGS_H
#define AFEKIT_TOOLS_REGS_REGS_H

#include "sim/config.h"
#include "tools/common/job.h"

typedef struct afe_regs_request {
    const char *chip;
    /* A register's entry may also be a whole SPI frame or, for a link chip, an address to read. */
    afe_config config;
    afe_optional signal_v; /* above black */
    const char *device;    /* a real chip to program too, as afe_linux_open() takes it */
    unsigned straps;       /* of a link chip's I2C address */
} afe_regs_request;

bool afe_tool_regs(const afe_regs_request *request, afe_job *job, afe_error *error);

#endif
