/*
 * The instruction sets that kernels are compiled for. The build compiles each file in a kernels/
 * folder once for each, with AFE_TARGET naming it. All give the same results, bit for bit.
 */
#ifndef AFEKIT_MODEL_CPU_H
#define AFEKIT_MODEL_CPU_H

#include <stdbool.h>

/* From plain C to the best. */
#if defined(__x86_64__)
#define AFE_EACH_CPU(X, name) X(name, c) X(name, avx2) X(name, avx512)
#elif defined(__aarch64__)
#define AFE_EACH_CPU(X, name) X(name, c) X(name, neon)
#else
#define AFE_EACH_CPU(X, name) X(name, c)
#endif

#define AFE_JOIN(name, target) name##_##target
#define AFE_JOIN_EXPANDED(name, target) AFE_JOIN(name, target)
#define AFE_FOR_TARGET(name) AFE_JOIN_EXPANDED(name, AFE_TARGET)

/* For AFE_EACH_CPU: declare a table of kernels, and list them. */
#define AFE_DECLARE_TABLE(type, target) extern const type type##_##target;
#define AFE_LIST_TABLE(type, target) &type##_##target,

#define AFE_CPU_NUMBER(name, target) name##_##target,
typedef enum afe_cpu { AFE_EACH_CPU(AFE_CPU_NUMBER, AFE_CPU) AFE_CPU_COUNT } afe_cpu;

extern const char *const afe_cpu_names[AFE_CPU_COUNT];

/* The best instruction set of this machine, which can also run all those listed before it. */
afe_cpu afe_best_cpu(void);

/* The best, unless $AFEKIT_CPU names an earlier one. */
afe_cpu afe_chosen_cpu(void);

#endif
