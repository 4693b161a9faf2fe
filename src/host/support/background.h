/* A thread for one job at a time, so that jobs end in the order in which they start. */
#ifndef SUPPORT_BACKGROUND_H
#define SUPPORT_BACKGROUND_H

#include "error.h"

#include <pthread.h>
#include <stdatomic.h>

/* It frees its argument, whatever the status. */
typedef wlspic_status Job(void *argument, wlspic_error *error);

/* All zeros is an idle one. */
typedef struct {
    pthread_t thread;
    bool is_busy;
    atomic_bool has_failed;
    Job *job;
    void *argument;
    wlspic_status status;
    wlspic_error error;
} Background;

/* Only after finish_job has succeeded. */
void start_job(Background *background, Job *job, void *argument);
/* Waits for the job, if there is one. Once a job has failed, it returns that failure for good. */
wlspic_status finish_job(Background *background, wlspic_error *error);
/* Returns a failure without waiting. */
wlspic_status poll_job(Background *background, wlspic_error *error);

#endif
