#include "model/cpu.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define NAME(unused, target) #target,

const char *const afe_cpu_names[AFE_CPU_COUNT] = {AFE_EACH_CPU(NAME, )};

afe_cpu afe_best_cpu(void)
{
#if defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2"))
        return AFE_CPU_c;
    if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512dq") ||
        !__builtin_cpu_supports("avx512vl"))
        return AFE_CPU_avx2;
#endif
    return AFE_CPU_COUNT - 1;
}

static afe_cpu choose(void)
{
    const char *wanted = getenv("AFEKIT_CPU");
    afe_cpu cpu = AFE_CPU_c;

    while (cpu < afe_best_cpu() && !(wanted && strcmp(wanted, afe_cpu_names[cpu]) == 0))
        cpu++;
    return cpu;
}

afe_cpu afe_chosen_cpu(void)
{
    static _Atomic afe_cpu chosen = AFE_CPU_COUNT;

    if (atomic_load_explicit(&chosen, memory_order_relaxed) == AFE_CPU_COUNT)
        atomic_store_explicit(&chosen, choose(), memory_order_relaxed);
    return atomic_load_explicit(&chosen, memory_order_relaxed);
}
