#include "background.h"

static void *do_job(void *argument) {
    Background *background = argument;
    background->status = background->job(background->argument, &background->error);
    background->has_failed = background->status != WLSPIC_OK;
    return NULL;
}

void start_job(Background *background, Job *job, void *argument) {
    background->job = job;
    background->argument = argument;
    background->is_busy = pthread_create(&background->thread, NULL, do_job, background) == 0;
    if (!background->is_busy) /* a process at its limit of threads still gets its files */
        do_job(background);
}

wlspic_status finish_job(Background *background, wlspic_error *error) {
    if (background->is_busy)
        pthread_join(background->thread, NULL);
    background->is_busy = false;
    return background->status ? fail(error, background->status, "%s", background->error.message)
                              : WLSPIC_OK;
}

wlspic_status poll_job(Background *background, wlspic_error *error) {
    return background->has_failed ? finish_job(background, error) : WLSPIC_OK;
}
