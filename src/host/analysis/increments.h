/* What a quasi-static run keeps, and how it goes on. */
#ifndef ANALYSIS_INCREMENTS_H
#define ANALYSIS_INCREMENTS_H

#include "host/driver/analysis.h"

enum { MOST_HALVINGS_OF_LOAD = 8, MOST_CROSSINGS = 100 };

/* Checkpoints hold all of this but its first member. */
typedef struct {
    double size_of_bodies;
    LoadLevel before; /* from which the last attempt that held set out */
    double force;     /* the largest that residuals have been measured against */
    double moved,
        all_moved; /* the most that any particle did in that attempt, and the sum of all such */
    double load, work, work_of_loads, dissipation; /* up to its end */
    int32_t was_lasting;                           /* whether it changed the material for good */
    double crossings; /* that a ramp of prescribed motion takes, for a whole increment */
    double trust;     /* the share of the last move that the next attempt is to repeat */
    /* Whether the last move leaves out what bodies were carried by. In a checkpoint of version
     * 0.2.0 it does not, so it must not be repeated as well. */
    int32_t was_carried;
    int32_t halvings; /* of the increment, for the next attempt */
    int32_t wariness; /* attempts that must hold before it is doubled again */
} Increments;

typedef struct {
    double steps, energy; /* since the last stop, and the stray energy then */
} Look;

/* A ramp of the loads, and the wait for equilibrium after it. Its steps are a Trial. */
typedef struct {
    int all_warnings; /* the summary shows the new ones only once it has held */
    LoadLevel from;
    int64_t stride; /* the most steps between two looks, and the least that a residual is the mean
                       over */
    int64_t last_step;   /* that it may take */
    double patience;     /* how long faint motion is left alone */
    double work_of_ramp; /* all that had been done when the ramp ended; NaN until then */
    double *sums;        /* the running sums when the velocities were last pushed or stopped */
    int64_t stop_step;
    Look looks[3]; /* the last since then, the latest first */
    bool has_peaked;
    int idle_stops; /* since one of the next two last halved */
    double least_residual, least_energy;
    bool is_forced;            /* a prescribed force changes in it */
    double roughness;          /* the most so far; over 1 is too much */
    double inertia_over_limit; /* likewise; see find_inertia_over_limit */
} Attempt;

typedef struct {
    Increments increments;
    Attempt attempt;
} QuasiStatic;

static inline Increments *increments_of(const Simulation *sim) {
    return &((QuasiStatic *)sim->analysis_data)->increments;
}

static inline Attempt *attempt_of(const Simulation *sim) {
    return &((QuasiStatic *)sim->analysis_data)->attempt;
}

/* Analysis.advance. It also stops whenever it is in equilibrium. */
wlspic_status continue_increment(Simulation *sim, int64_t steps, double until, wlspic_error *error);

#endif
