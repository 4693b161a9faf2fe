#ifndef SUPPORT_TIMER_H
#define SUPPORT_TIMER_H

#include <time.h>

/* Wall time, from an arbitrary start. */
static inline double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
