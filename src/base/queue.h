/* Passes items from a producer to a consumer thread, in order and in batches. */
#ifndef AFEKIT_BASE_QUEUE_H
#define AFEKIT_BASE_QUEUE_H

#include "base/error.h"

#include <locale.h>
#include <pthread.h>
#include <stddef.h>

typedef void afe_batch_fn(void *context, const void *items, size_t count);

typedef struct afe_queue {
    /* The free part of the batch that the producer is filling. */
    char *next, *end;
    size_t item_size;

    char *batches;
    afe_batch_fn *consume;
    void *context;
    bool has_thread; /* without one, the producer consumes each batch itself */
    pthread_t thread;
    locale_t locale; /* the caller's, in which the thread writes numbers */

    pthread_mutex_t lock; /* guards the members below */
    pthread_cond_t progress;
    size_t filled, consumed; /* counts of batches */
    size_t last_count;
    bool is_closing;
} afe_queue;

/* Do not move the struct afterward. Close it only if this succeeds. */
bool afe_queue_open(afe_queue *queue, size_t item_size, afe_batch_fn *consume, void *context,
                    afe_error *error);

/* Returns once every item has been consumed. */
void afe_queue_close(afe_queue *queue);

/* For afe_queue_next(): passes the full batch on, and waits for a free one. */
void afe_queue_submit(afe_queue *queue);

/* Room for the next item, to be filled before the next call. */
static inline void *afe_queue_next(afe_queue *queue)
{
    if (queue->next == queue->end)
        afe_queue_submit(queue);
    queue->next += queue->item_size;
    return queue->next - queue->item_size;
}

#endif
