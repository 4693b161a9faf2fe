/* The loops that read particles for the history and for output. */
#ifndef CPU_REPORT_H
#define CPU_REPORT_H

#include "loops.h"
#include "prefetch.h"

typedef struct {
    int block; /* -1 before the first particle */
    Lookahead nodes;
} ReadAhead;

/* Asks for a little of what read_particle will need in the block after particle p's. */
INLINE void read_ahead(const State *s, int p, bool fits_stress, ReadAhead *ahead) {
    if (!s->adjoint || has_tag(s, p, TAG_GONE) || body_of(s, p)->method != METHOD_WLS ||
        s->clock->extremes.failure)
        return;
    if (ahead->block != s->particles.home[p])
        look_beyond(s, ahead->block = s->particles.home[p], &ahead->nodes);
    const int later = node_ahead(&ahead->nodes);
    if (later < 0)
        return;
    prefetch_entry(kick_plane(s, later), sizeof(VectorRows));
    if (fits_stress)
        prefetch_entry(node_planes(s, later), sizeof(Planes));
}

static void run_measure(Device *device, const State *s, Launch launch) {
    const int particles = launch.items;
    if (!s->clock->row_is_due)
        return;
    const int shares = MEASURED_SHARES(particles);
#pragma omp parallel for num_threads(threads_for(device, s)) schedule(dynamic, 4)
    for (int share = 0; share < shares; share++) {
        Totals totals = ZERO;
        ReadAhead ahead = {.block = -1};
        int end = (int)((int64_t)particles * (share + 1) / shares);
        for (int p = (int)((int64_t)particles * share / shares); p < end; p++) {
            read_ahead(s, p, body_of(s, p)->has_exact, &ahead);
            add_to_totals(s, p, &totals);
        }
        s->reports.partial_totals[share] = totals;
    }
}

static void run_observe_particle(Device *device, const State *s, Launch launch) {
#pragma omp parallel num_threads(threads_for(device, s)) if (launch.items > SHARE)
    {
        ReadAhead ahead = {.block = -1};
#pragma omp for schedule(static)
        for (int item = 0; item < launch.items; item++) {
            read_ahead(s, s->reports.first_particle + item, true, &ahead);
            observe_particle(s, item);
        }
    }
}

#endif
