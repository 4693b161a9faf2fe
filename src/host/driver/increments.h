/* What a simulation keeps of a quasi-static run, which analysis/ conducts. */
#ifndef DRIVER_INCREMENTS_H
#define DRIVER_INCREMENTS_H

#include "kernels/records.h"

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
    int32_t halvings; /* of the increment, for the next attempt */
    int32_t wariness; /* attempts that must hold before it is doubled again */
    int32_t is_at_limit;
} Increments;

typedef struct {
    double steps, energy; /* since the last stop, and the stray energy then */
} Look;

/* A ramp of the loads, and the wait for equilibrium after it. */
typedef struct {
    char *start; /* a checkpoint of where it began, malloc'ed; NULL between attempts */
    size_t start_bytes;
    int warning_count,
        all_warnings; /* there, and now; the summary shows the new ones only once it has held */
    LoadLevel from;
    int64_t stride; /* the most steps between two looks, and the least that a residual is the mean
                       over */
    int64_t last_step;   /* that it may take */
    double patience;     /* how long faint motion is left alone */
    double work_of_ramp; /* all that had been done when the ramp ended; NaN until then */
    double *sums; /* the running sums when the velocities were last pushed or stopped, malloc'ed */
    int64_t stop_step;
    Look looks[3]; /* the last since then, the latest first */
    bool has_peaked;
    int idle_stops; /* since one of the next two last halved */
    double least_residual, least_energy;
    bool is_forced;            /* a prescribed force changes in it */
    double roughness;          /* the most so far; over 1 is too much */
    double inertia_over_limit; /* likewise; see find_inertia_over_limit */
} Attempt;

#endif
