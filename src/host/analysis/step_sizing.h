/* What a dynamic run knows of its step, and the signs that it has gone unstable. */
#ifndef ANALYSIS_STEP_SIZING_H
#define ANALYSIS_STEP_SIZING_H

#include "host/driver/simulation.h"

/* Checkpoints hold all of it. Those of earlier releases have none, so their runs stay cautious. */
typedef struct {
    int32_t is_on;
    int32_t arrangement;   /* for which the Courant number was measured */
    double measured;       /* that number, or 0 */
    double path;           /* Clock.path when it was */
    double ceiling;        /* on that number, once a run has gone unstable */
    double cautious_until; /* the time at which it did */
    double highest_error;  /* in energy, at any check */
    double energy_scale;   /* as of the last */
    int64_t excess_since;  /* the step from which all rows have had too much more, or 0 */
} StepSizing;

static inline StepSizing *sizing_of(const Simulation *sim) {
    return sim->analysis_data;
}

/* When a run was first seen to be unstable. It does not depend on where batches end. */
typedef struct {
    int64_t step; /* -1 if it was not */
    double time;
} Alarm;

/* alarms.c */
/* The newest row. A check has one even if the history does not keep it, unless its step failed. */
int64_t last_row(const Simulation *sim);
/* The largest energy or work, at a row or at a check before it. */
double energy_scale(const Simulation *sim, int64_t row);
/* After a batch, which began with these counts of rows and hand-overs. */
Alarm find_alarm(Simulation *sim, int64_t first_row, int first_hand_over);

#endif
