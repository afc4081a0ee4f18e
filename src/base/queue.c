#include "base/queue.h"

#include <stdlib.h>

enum { BATCHES = 4, BATCH_ITEMS = 8192 };

static char *batch_at(const afe_queue *queue, size_t number)
{
    return queue->batches + number % BATCHES * BATCH_ITEMS * queue->item_size;
}

static void *run_consumer(void *state)
{
    afe_queue *queue = state;

    uselocale(queue->locale);
    pthread_mutex_lock(&queue->lock);
    while (queue->consumed < queue->filled || !queue->is_closing) {
        if (queue->consumed == queue->filled) {
            pthread_cond_wait(&queue->progress, &queue->lock);
            continue;
        }
        const size_t count = queue->is_closing && queue->consumed + 1 == queue->filled
                                 ? queue->last_count
                                 : BATCH_ITEMS;
        pthread_mutex_unlock(&queue->lock);
        queue->consume(queue->context, batch_at(queue, queue->consumed), count);
        pthread_mutex_lock(&queue->lock);
        queue->consumed++;
        pthread_cond_broadcast(&queue->progress);
    }
    pthread_mutex_unlock(&queue->lock);
    return NULL;
}

bool afe_queue_open(afe_queue *queue, size_t item_size, afe_batch_fn *consume, void *context,
                    afe_error *error)
{
    *queue = (afe_queue){.item_size = item_size,
                         .batches = calloc((size_t)BATCHES * BATCH_ITEMS, item_size),
                         .consume = consume,
                         .locale = uselocale((locale_t)0),
                         .context = context,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .progress = PTHREAD_COND_INITIALIZER};
    if (!queue->batches)
        return afe_fail_memory(error);
    queue->next = queue->batches;
    queue->end = queue->next + BATCH_ITEMS * item_size;
    queue->has_thread = pthread_create(&queue->thread, NULL, run_consumer, queue) == 0;
    return true;
}

static void submit_batch(afe_queue *queue, bool is_last)
{
    const size_t count = (size_t)(queue->next - batch_at(queue, queue->filled)) / queue->item_size;

    if (!queue->has_thread)
        queue->consume(queue->context, batch_at(queue, queue->consumed++), count);
    pthread_mutex_lock(&queue->lock);
    queue->filled++;
    queue->last_count = count;
    queue->is_closing = is_last;
    pthread_cond_broadcast(&queue->progress);
    while (queue->filled - queue->consumed == BATCHES)
        pthread_cond_wait(&queue->progress, &queue->lock);
    pthread_mutex_unlock(&queue->lock);

    queue->next = batch_at(queue, queue->filled);
    queue->end = queue->next + BATCH_ITEMS * queue->item_size;
}

/* For afe_queue_next(): passes the full batch on, and waits for a free one. */
void afe_queue_submit(afe_queue *queue)
{
    submit_batch(queue, false);
}

void afe_queue_close(afe_queue *queue)
{
    submit_batch(queue, true);
    if (queue->has_thread)
        pthread_join(queue->thread, NULL);
    free(queue->batches);
}
