#include "courant.h"

#include "gain.h"

/* The gain is of the moduli at rest, so a step is sized for their speed, which is less than that of
 * the signals unless the stiffest material has failed or gone. */
static double crossing_time(const Simulation *sim) {
    double speed = 0;
    for (const Body *body = sim->bodies; body < sim->bodies + sim->problem->body_count; body++)
        if (body->method != METHOD_RIGID)
            speed = fmax(speed, sqrt((body->material.lambda.f64 + 3 * body->material.mu.f64) /
                                     body->material.density.f64));
    return sim->problem->grid.cell_size / fmin(speed, sim->clock.signal_speed);
}

/* The stiffness's part of the gain goes as the square of the step. The rest changes less, as the
 * springs on the surface soften. So it is safe to scale a step up by the root of the gain, but one
 * that has been scaled far down must be tried again. */
double measure_courant_number(Simulation *sim, double last) {
    const double cautious = sim->state.timing.cfl;
    const double aim = UNSTABLE_GAIN * (1 - GAIN_MARGIN);
    const double close_enough = 0.95;
    const double grain = 1.0 / 64; /* so that round-off in the gain does not change the step */
    if (!can_find_gain(sim) || sim->state.has_cutting_edge)
        return cautious;
    for (double cfl = last > 0 ? last : 2 * cautious; cfl >= cautious;) {
        const double scale = sqrt(aim / find_gain(sim, cfl * crossing_time(sim)));
        if (scale >= close_enough)
            return fmax(cautious, floor(fmin(scale * cfl, MOST_COURANT) / grain) * grain);
        cfl *= scale * scale;
    }
    return cautious;
}

void set_courant_number(Simulation *sim, double cfl) {
    if (cfl != sim->state.timing.measured_cfl)
        sim->sorts_at_last_batch = -1; /* a recorded step has the old one */
    sim->state.timing.measured_cfl = cfl;
}
