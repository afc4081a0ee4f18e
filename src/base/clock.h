#ifndef AFEKIT_BASE_CLOCK_H
#define AFEKIT_BASE_CLOCK_H

#include <time.h>

/* Seconds on a clock that is never set. */
static inline double afe_monotonic_s(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

#endif
