/* A value that follows its changes after a propagation delay. */
#ifndef AFEKIT_MODEL_DELAY_H
#define AFEKIT_MODEL_DELAY_H

#include <stdint.h>

#define AFE_DELAY_DEPTH 4U

/* A queue of changes. A zeroed one holds 0, and has no change pending. */
typedef struct afe_delayed {
    uint32_t value;
    unsigned head;
    unsigned tail;
    int64_t due_ps[AFE_DELAY_DEPTH];
    uint32_t pending[AFE_DELAY_DEPTH];
} afe_delayed;

static inline int64_t afe_delayed_next_ps(const afe_delayed *delayed)
{
    return delayed->head == delayed->tail ? INT64_MAX
                                          : delayed->due_ps[delayed->head % AFE_DELAY_DEPTH];
}

static inline uint32_t afe_delayed_at(afe_delayed *delayed, int64_t time_ps)
{
    while (delayed->head != delayed->tail && afe_delayed_next_ps(delayed) <= time_ps)
        delayed->value = delayed->pending[delayed->head++ % AFE_DELAY_DEPTH];
    return delayed->value;
}

/* A clock far too fast for the chip fills the queue. The oldest change then comes early. */
static inline void afe_delayed_set(afe_delayed *delayed, int64_t due_ps, uint32_t value)
{
    if (delayed->tail - delayed->head == AFE_DELAY_DEPTH)
        delayed->value = delayed->pending[delayed->head++ % AFE_DELAY_DEPTH];
    delayed->due_ps[delayed->tail % AFE_DELAY_DEPTH] = due_ps;
    delayed->pending[delayed->tail++ % AFE_DELAY_DEPTH] = value;
}

#endif
