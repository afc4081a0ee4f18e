/* Spreads batches of work over threads. Each thread takes one batch through every step. */
#ifndef AFEKIT_BASE_PIPELINE_H
#define AFEKIT_BASE_PIPELINE_H

#include "base/error.h"

#include <stddef.h>

enum { AFE_MOST_THREADS = 16, AFE_MOST_STEPS = 8 };

typedef struct afe_step {
    /* `worker` numbers the thread from 0, and is the same for all the steps of a batch. */
    bool (*run)(void *context, unsigned worker, size_t batch, afe_error *error);
    bool in_order; /* the batches pass this step one at a time, in order */
} afe_step;

/* The error is that of the lowest-numbered batch that fails, however the threads are scheduled. */
bool afe_run_pipeline(const afe_step *steps, size_t step_count, size_t batch_count,
                      unsigned threads, void *context, afe_error *error);

#endif
