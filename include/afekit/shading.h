/*
 * Per-pixel dark and white correction in fixed point: removes lamp fall-off, dust and the
 * differences between pixels. Measure it after afe_calibrate(), and again after any change of
 * gain or offset.
 */
#ifndef AFEKIT_SHADING_H
#define AFEKIT_SHADING_H

#include <afekit/calibrate.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A gain of 1. The highest is just under 8. */
#define AFE_SHADING_UNITY 8192U

typedef struct afe_shading {
    /* Supplied by the caller, each with room for the source's sample_count. */
    uint16_t *dark; /* on a full scale of 65536, whatever the chip's bits */
    uint16_t *gain;

    /* Set by afe_shading_measure(). */
    size_t sample_count;
    size_t weak_samples; /* so dim that the highest gain does not bring them to white */
    uint8_t code_shift;  /* brings a code to 16 bits */

    void *reserved[2]; /* must be zero */
} afe_shading;

/*
 * Averages `line_count` dark lines and as many white ones; 16 leave a quarter of one line's
 * noise. AFE_ERROR_TOO_DIM if most samples are weak; the tables are filled even so.
 */
afe_status afe_shading_measure(afe_shading *shading, const afe_device *device,
                               const afe_line_source *source, uint8_t line_count);

/* Gives linear light, from 0 for dark to 65535 for white. `linear` may be `codes`. */
void afe_shading_apply(const afe_shading *shading, const uint16_t *codes, uint16_t *linear);

#ifdef __cplusplus
}
#endif
#endif
