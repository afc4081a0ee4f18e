#include "base/queue.h"

#include <stdlib.h>

enum { BATCHES = 4, BATCH_ITEMS = 8192 };

static char *batch_at(const afe_queue *queue, size_t number)
{
    return queue->batches + number % BATCHES * BATCH_ITEMS * queue->item_size;
}

static void *use_batches(void *state)
{
    afe_queue *r = state;

    pthread_mutex_lock(&r->lock);
    while (r->used < r->filled || !r->is_closing) {
        if (r->used == r->filled) {
            pthread_cond_wait(&r->moved, &r->lock);
            continue;
        }
        const size_t count =
            r->is_closing && r->used + 1 == r->filled ? r->last_count : BATCH_ITEMS;
        pthread_mutex_unlock(&r->lock);
        r->use(r->context, batch_at(r, r->used), count);
        pthread_mutex_lock(&r->lock);
        r->used++;
        pthread_cond_broadcast(&r->moved);
    }
    pthread_mutex_unlock(&r->lock);
    return NULL;
}

bool afe_queue_open(afe_queue *queue, size_t item_size, afe_batch_fn *use, void *context,
                    afe_error *error)
{
    *queue = (afe_queue){.item_size = item_size,
                         .batches = calloc((size_t)BATCHES * BATCH_ITEMS, item_size),
                         .use = use,
                         .context = context,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .moved = PTHREAD_COND_INITIALIZER};
    if (!queue->batches)
        return afe_fail_memory(error);
    queue->next = queue->batches;
    queue->end = queue->next + BATCH_ITEMS * item_size;
    queue->has_thread = pthread_create(&queue->thread, NULL, use_batches, queue) == 0;
    return true;
}

static void hand_over(afe_queue *r, bool is_last)
{
    const size_t count = (size_t)(r->next - batch_at(r, r->filled)) / r->item_size;

    if (!r->has_thread)
        r->use(r->context, batch_at(r, r->used++), count);
    pthread_mutex_lock(&r->lock);
    r->filled++;
    r->last_count = count;
    r->is_closing = is_last;
    pthread_cond_broadcast(&r->moved);
    while (r->filled - r->used == BATCHES)
        pthread_cond_wait(&r->moved, &r->lock);
    pthread_mutex_unlock(&r->lock);

    r->next = batch_at(r, r->filled);
    r->end = r->next + BATCH_ITEMS * r->item_size;
}

void afe_queue_hand_over(afe_queue *queue)
{
    hand_over(queue, false);
}

void afe_queue_close(afe_queue *queue)
{
    hand_over(queue, true);
    if (queue->has_thread)
        pthread_join(queue->thread, NULL);
    free(queue->batches);
}
