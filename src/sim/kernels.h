/* The scanner's inner loops, in a table for each instruction set. */
#ifndef AFEKIT_SIM_KERNELS_H
#define AFEKIT_SIM_KERNELS_H

#include "model/cpu.h"

#include <afekit/shading.h>

typedef struct afe_sim_kernels {
    /* Splits RGB pixels into a row of light for each colour. `light_of` has 65536 entries. */
    void (*to_light)(const float *light_of, const uint16_t *pixels, float *const *rows,
                     size_t width);
    void (*interleave)(const uint16_t *const *rows, uint16_t *pixels, size_t width);
    /* As afe_shading_apply(). */
    void (*shade)(const afe_shading *shading, const uint16_t *codes, uint16_t *linear);
    /*
     * Encodes linear light through `srgb_of`, which has 65536 entries. Returns the sum of the
     * squared differences from `original`.
     */
    uint64_t (*to_srgb)(const uint16_t *srgb_of, const uint16_t *linear, const uint16_t *original,
                        uint16_t *output, size_t count);
} afe_sim_kernels;

AFE_EACH_CPU(AFE_DECLARE_TABLE, afe_sim_kernels)

static inline const afe_sim_kernels *afe_sim_kernels_for(afe_cpu cpu)
{
    static const afe_sim_kernels *const tables[] = {AFE_EACH_CPU(AFE_LIST_TABLE, afe_sim_kernels)};
    return tables[cpu];
}

#define AFE_SIM_KERNEL(name) (afe_sim_kernels_for(afe_chosen_cpu())->name)

#endif
