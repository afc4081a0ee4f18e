/* Results of the driver layer. The numbers never change. */
#ifndef AFEKIT_STATUS_H
#define AFEKIT_STATUS_H

#include <afekit/version.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum afe_status {
    AFE_OK = 0,
    AFE_ERROR_ARGUMENT = 1,     /* a missing callback or buffer; no such register or channel */
    AFE_ERROR_RANGE = 2,        /* the chip has no such value; nothing was written */
    AFE_ERROR_UNSUPPORTED = 3,  /* the chip, or this bus, has no such function */
    AFE_ERROR_CONFLICT = 4,     /* each setting exists, but together they make no defined mode */
    AFE_ERROR_BUS = 5,          /* a bus callback failed */
    AFE_ERROR_READBACK = 6,     /* a register does not hold what was written to it */
    AFE_ERROR_NO_DATA = 7,      /* the codes follow neither the light nor the registers */
    AFE_ERROR_TOO_DIM = 8,      /* white stays under its target at the highest gain */
    AFE_ERROR_SATURATED = 9,    /* white stays over its target at the lowest gain */
    AFE_ERROR_BLACK_LEVEL = 10, /* black lies beyond the offset range */
    AFE_ERROR_UNSTABLE = 11,    /* the levels keep moving between acquisitions */
    AFE_ERROR_NACK = 12,        /* an I2C slave did not acknowledge */
    AFE_ERROR_TIMEOUT = 13,     /* a held clock, a link or a reply took too long */
    AFE_ERROR_STUCK = 14,       /* an I2C line stays low */
    AFE_ERROR_BUSY = 15,        /* the last message has not left yet */
    AFE_ERROR_LOST = 16         /* a message was damaged, or not collected in time */
} afe_status;

/* A short phrase for a log. Never NULL. */
const char *afe_status_text(afe_status status);

#ifdef __cplusplus
}
#endif
#endif
