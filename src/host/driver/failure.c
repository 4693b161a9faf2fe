#include "failure.h"

#include "host/seeding/seeding.h"
#include "observe.h"

#include <stdio.h>

typedef struct {
    char text[480];
} Phrase;

/* The face that a position is furthest beyond. */
static int exit_face(const Problem *problem, const double *position) {
    int face = 0;
    double furthest = -INFINITY;
    for (int f = 0; f < 2 * problem->dimension; f++) {
        double beyond = beyond_face(problem, position, f);
        if (beyond > furthest) {
            furthest = beyond;
            face = f;
        }
    }
    return face;
}

static const char *remedy_for_instability(const Problem *problem, Method method) {
    if (method == METHOD_MPM && (problem->scheme == SCHEME_CD || problem->scheme == SCHEME_USL))
        return "With this scheme MPM is unstable at nodes of small mass: set time.scheme to musl, "
               "lower "
               "time.cfl a long way, or use method gimp";
    return "The step is probably too long: lower time.cfl, or time.step if it is a number. If that "
           "does "
           "not help, the material has deformed more than the particles resolve: raise "
           "particles_per_cell, refine the grid or, under WLS, set wls.hand_over.when_unresolved";
}

static Phrase describe_cause(const Simulation *sim, Failure failure, const Observation *particle) {
    const Problem *problem = &sim->problem;
    bool at_start = sim->clock.step == 0;
    Method method = problem->bodies[particle->tag & TAG_BODY].body.method;
    const char *remedy = at_start ? "Check the body's displacement and velocity there"
                                  : remedy_for_instability(problem, method);
    Phrase cause;
    if (failure == FAILURE_FIELD_NOT_FINITE) {
        snprintf(cause.text, sizeof cause.text,
                 "has a load, constraint, body force or exact solution that is not a number. Look "
                 "for a division by "
                 "zero, a root or logarithm of a negative number, or a field with J <= 0");
    } else if (failure == FAILURE_LEFT_GRID) {
        const double calm_move = 0.5; /* in cells; a particle that went further has run away */
        int face = exit_face(problem, particle->position);
        if (!at_start && problem->walls.wall[face / 2][face % 2] == WALL_OPEN &&
            sim->clock.last_move < calm_move)
            remedy =
                "Enlarge the grid, or give that face a wall: outflow, contact, symmetry or fixed";
        snprintf(cause.text, sizeof cause.text, "left the grid through %s. %s", wall_names[face],
                 remedy);
    } else {
        snprintf(cause.text, sizeof cause.text, "%s. %s",
                 failure == FAILURE_INVERTED ? "is inverted (J <= 0)"
                                             : "has a state that is not a number (NaN)",
                 remedy);
    }
    return cause;
}

wlspic_status explain_failure(Simulation *sim, wlspic_error *error) {
    const Clock *clock = &sim->clock;
    if (!clock->extremes.failure)
        return fail(error, WLSPIC_SIMULATION_FAILED,
                    "step %lld, time %.6g: the adaptive step has shrunk from %.3g to %.3g, as some "
                    "particle is being crushed or has run away. %s",
                    (long long)clock->step, clock->time, clock->first_dt, clock->dt.f64,
                    remedy_for_instability(&sim->problem, sim->problem.method));
    uint64_t code = ~clock->extremes.failure;
    sim->observed_step = -1;
    TRY(observe_particles(sim, error));
    const Observation *particle = observation_of(sim, (int64_t)(code >> 8));
    const BodyInput *body = &sim->problem.bodies[particle->tag & TAG_BODY];
    int dimension = sim->problem.dimension;
    wlspic_error what;
    fail(&what, WLSPIC_OK,
         "step %lld, time %.6g: particle %d of body '%.100s', seeded at %s and now at %s, %s",
         (long long)clock->step, clock->time, particle->id, body->name,
         point_text(particle->reference, dimension).text,
         point_text(particle->position, dimension).text,
         describe_cause(sim, (Failure)(code & 0xff), particle).text);
    /* Before the first step, only the case can be at fault. */
    return clock->step == 0 ? fail_at(error, body->where, "%s", what.message)
                            : fail(error, WLSPIC_SIMULATION_FAILED, "%s", what.message);
}
