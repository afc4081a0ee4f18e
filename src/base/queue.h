/* Hands items from the thread that makes them to one that uses them, in order and in batches. */
#ifndef AFEKIT_BASE_QUEUE_H
#define AFEKIT_BASE_QUEUE_H

#include "base/error.h"

#include <pthread.h>
#include <stddef.h>

typedef void afe_batch_fn(void *context, const void *items, size_t count);

typedef struct afe_queue {
    /* The maker's. */
    char *next, *end;
    size_t item_size;

    char *batches;
    afe_batch_fn *use;
    void *context;
    bool has_thread; /* without one, the maker uses each batch itself */
    pthread_t thread;

    pthread_mutex_t lock; /* over the rest */
    pthread_cond_t moved;
    size_t filled, used;
    size_t last_count;
    bool is_closing;
} afe_queue;

/* It must not move. Close it only if this succeeds. */
bool afe_queue_open(afe_queue *queue, size_t item_size, afe_batch_fn *use, void *context,
                    afe_error *error);

/* Returns once every item has been used. */
void afe_queue_close(afe_queue *queue);

void afe_queue_hand_over(afe_queue *queue);

/* Room for the next item, to be filled before the next call. */
static inline void *afe_queue_next(afe_queue *queue)
{
    if (queue->next == queue->end)
        afe_queue_hand_over(queue);
    queue->next += queue->item_size;
    return queue->next - queue->item_size;
}

#endif
