#include "base/pipeline.h"

#include <pthread.h>
#include <stdint.h>

typedef struct pipeline {
    const afe_step *steps;
    size_t step_count;
    void *context;

    pthread_mutex_t lock; /* guards the members below */
    pthread_cond_t progress;
    size_t next_batch;
    size_t end_batch; /* lowered to the first batch that fails */
    size_t batches_done[AFE_MOST_STEPS];
    afe_error *error;
} pipeline;

typedef struct worker {
    pipeline *pipeline;
    unsigned number;
    pthread_t thread;
} worker;

/* The lock is held on entry and on return. */
static void run_batch(pipeline *p, unsigned number, size_t batch)
{
    for (size_t i = 0; i < p->step_count; i++) {
        afe_error error;

        while (p->steps[i].in_order && p->batches_done[i] != batch && batch < p->end_batch)
            pthread_cond_wait(&p->progress, &p->lock);
        if (batch >= p->end_batch)
            return;
        pthread_mutex_unlock(&p->lock);
        const bool done = p->steps[i].run(p->context, number, batch, &error);
        pthread_mutex_lock(&p->lock);

        if (!done && batch < p->end_batch) {
            p->end_batch = batch;
            *p->error = error;
        }
        p->batches_done[i]++;
        pthread_cond_broadcast(&p->progress);
    }
}

static void *run_worker(void *state)
{
    const worker *w = state;
    pipeline *p = w->pipeline;

    pthread_mutex_lock(&p->lock);
    while (p->next_batch < p->end_batch)
        run_batch(p, w->number, p->next_batch++);
    pthread_mutex_unlock(&p->lock);
    return NULL;
}

bool afe_run_pipeline(const afe_step *steps, size_t step_count, size_t batch_count,
                      unsigned threads, void *context, afe_error *error)
{
    pipeline p = {steps,
                  step_count,
                  context,
                  PTHREAD_MUTEX_INITIALIZER,
                  PTHREAD_COND_INITIALIZER,
                  .end_batch = batch_count,
                  .error = error};
    worker workers[AFE_MOST_THREADS] = {{.pipeline = &p}};
    unsigned started = 1;

    /* If a thread cannot be created, the others do its share. */
    for (; started < threads && started < AFE_MOST_THREADS && started < batch_count; started++) {
        workers[started] = (worker){.pipeline = &p, .number = started};
        if (pthread_create(&workers[started].thread, NULL, run_worker, &workers[started]) != 0)
            break;
    }
    run_worker(&workers[0]);
    while (--started > 0)
        pthread_join(workers[started].thread, NULL);
    return p.end_batch == batch_count;
}
