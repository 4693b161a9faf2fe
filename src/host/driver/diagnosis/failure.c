#include "failure.h"

#include "../analysis.h"
#include "../particles/observe.h"
#include "host/seeding/seeding.h"
#include "verdict.h"

#include <stdio.h>

typedef struct {
    char text[480];
} Phrase;

PRINTF_LIKE(1)
static Phrase phrase(const char *format, ...) {
    Phrase result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

static WallType wall_at(const Problem *problem, int face) {
    return problem->grid.walls.wall[face / 2][face % 2];
}

/* The face that a position is furthest beyond. A particle may sink a cell into a solid wall. */
static int exit_face(const Problem *problem, const double *position) {
    int face = 0;
    double furthest = -INFINITY;
    for (int f = 0; f < 2 * problem->dimension; f++) {
        const bool is_solid =
            wall_at(problem, f) != WALL_OPEN && wall_at(problem, f) != WALL_OUTFLOW;
        const int slack = is_solid + problem->grid.walls.slack[f / 2];
        const double beyond = beyond_face(problem, position, f) - slack;
        if (beyond > furthest) {
            furthest = beyond;
            face = f;
        }
    }
    return face;
}

static bool has_created_energy(const Simulation *sim) {
    return is_imbalanced(sim) && energy_imbalance(sim) > 0;
}

static const char *remedy_for_distortion(const Problem *problem, const Body *body) {
    if (family_of(body->method) == FAMILY_NET)
        return "Refine the grid or use method gimp";
    if (!problem->refinement)
        return "Set refinement to true, or raise particles_per_cell";
    if (!fits_planes(body->method))
        return "Raise particles_per_cell or refine the grid";
    return problem->wls.hand_over.when_unresolved
               ? "Lower time.cfl, raise particles_per_cell or use method gimp"
               : "Set wls.hand_over.when_unresolved, raise particles_per_cell or use method gimp";
}

/* The likeliest cause, by what the run had shown before it failed, and what to do about it. */
static Phrase diagnose(const Simulation *sim, const Body *body) {
    const double safe_courant_number = 0.6; /* the default is less, with room for stiffening */
    const double widest_spacing = 1;        /* in cells: any wider, and some cells are empty */
    const Problem *problem = sim->problem;
    const Clock *clock = &sim->clock;
    if (clock->step == 0)
        return phrase("Check the body's displacement and velocity there");
    if (body->method == METHOD_MPM &&
        (problem->time.scheme == SCHEME_CD || problem->time.scheme == SCHEME_USL))
        return phrase("With this scheme MPM is unstable at nodes of small mass: set time.scheme to "
                      "musl, lower time.cfl a long way, or use method gimp");
    if (clock->first_dt * clock->first_signal_speed > safe_courant_number * problem->grid.cell_size)
        return phrase("The step is probably too long: lower time.cfl, or time.step if it is a "
                      "number");
    Phrase stretch = {""}, energy = {""};
    const double pieces = body->splits ? 1 << MAX_HALVINGS : 1;
    if (sim->verdict.stretch * body->spacing.f64 > widest_spacing * pieces)
        stretch = phrase("Material had stretched up to %.3g-fold, which is more than its particles "
                         "resolve. ",
                         sim->verdict.stretch);
    if (has_created_energy(sim))
        energy = phrase("The method had been creating energy since time %.4g. ",
                        sim->history[sim->verdict.first_imbalanced].time);
    if (*stretch.text || *energy.text)
        return phrase("%s%s%s", energy.text, stretch.text, remedy_for_distortion(problem, body));
    return phrase("The step began well under the stable one, so look for a load or speed that is "
                  "too large, or material that is crushed there. %s",
                  remedy_for_distortion(problem, body));
}

static Phrase describe_exit(const Simulation *sim, const Body *body, const double *position) {
    const double calm_move = 0.5; /* in cells; a particle that went further has run away */
    const int face = exit_face(sim->problem, position);
    if (wall_at(sim->problem, face) == WALL_ABSORBING && !has_created_energy(sim))
        return phrase("has moved a cell beyond the absorbing wall %s. Such a wall does not hold it "
                      "against a steady force, or follow a ground motion so large",
                      wall_names[face]);
    if (sim->analysis->relaxes && sim->clock.step > 0 && wall_at(sim->problem, face) == WALL_OPEN)
        return phrase("left the grid through %s, so that load had no equilibrium in it. Hold the "
                      "body if nothing does, or else enlarge the grid",
                      wall_names[face]);
    const bool has_travelled = sim->clock.step > 0 && wall_at(sim->problem, face) == WALL_OPEN &&
                               sim->clock.last_move < calm_move;
    if (has_travelled && !has_created_energy(sim))
        return phrase("left the grid through %s. Enlarge the grid, or give that face a wall: "
                      "outflow, contact, symmetry or fixed",
                      wall_names[face]);
    return phrase("left the grid through %s. %s%s", wall_names[face], diagnose(sim, body).text,
                  has_travelled ? ". A larger grid helps only if the body belongs there" : "");
}

static Phrase describe_cause(const Simulation *sim, Failure failure, const Observation *particle) {
    const Body *body = &sim->bodies[particle->tag & TAG_BODY];
    switch (failure) {
    case FAILURE_FIELD_NOT_FINITE:
        return phrase("has a load, constraint, body force or exact solution that is not a number. "
                      "Look for a division by zero, a root or logarithm of a negative number, or a "
                      "field with J <= 0");
    case FAILURE_STRESS_NOT_HELD:
        return phrase("cannot hold its initial_stress: that is beyond its strength, or is not a "
                      "number, or is more than a pressure in a liquid. For soil, look at k0");
    case FAILURE_LEFT_GRID: return describe_exit(sim, body, particle->position);
    case FAILURE_INVERTED: return phrase("is inverted (J <= 0). %s", diagnose(sim, body).text);
    default: return phrase("has a state that is not a number (NaN). %s", diagnose(sim, body).text);
    }
}

static Phrase describe_place(const Observation *particle, int dimension) {
    if (!isfinite(particle->position[0] + particle->position[1] + particle->position[2]))
        return phrase("seeded at %s", point_text(particle->reference, dimension).text);
    return phrase("seeded at %s and now at %s", point_text(particle->reference, dimension).text,
                  point_text(particle->position, dimension).text);
}

wlspic_status explain_failure(Simulation *sim, wlspic_error *error) {
    const Clock *clock = &sim->clock;
    const BodyInput *input = sim->problem->bodies;
    if (!clock->extremes.failure) {
        while (input->body.method == METHOD_RIGID &&
               input + 1 < sim->problem->bodies + sim->problem->body_count)
            input++;
        return fail(error, WLSPIC_SIMULATION_FAILED,
                    "step %lld, time %.6g: the adaptive step has shrunk from %.3g to %.3g, as some "
                    "particle is being crushed or has run away. %s",
                    (long long)clock->step, clock->time, clock->first_dt, clock->dt.f64,
                    diagnose(sim, &input->body).text);
    }
    const uint64_t code = ~clock->extremes.failure;
    const Failure failure = (Failure)(code % (1U << FAILURE_BITS));
    sim->observed_step = -1;
    Observation particle = {0};
    TRY(observe_one(sim, (int)((code >> FAILURE_BITS) % (1U << FAILURE_INDEX_BITS)), &particle,
                    error));
    input += particle.tag & TAG_BODY;
    wlspic_error what;
    fail(&what, WLSPIC_OK, "step %lld, time %.6g: %sparticle %d of body '%.100s', %s, %s",
         (long long)clock->step, clock->time, particle.tag & TAG_ADDED ? "a piece of " : "",
         particle.id, input->name, describe_place(&particle, sim->problem->dimension).text,
         describe_cause(sim, failure, &particle).text);
    /* Before the first step, only the case can be at fault. */
    return clock->step == 0 ? fail_at(error, input->where, "%s", what.message)
                            : fail(error, WLSPIC_SIMULATION_FAILED, "%s", what.message);
}
