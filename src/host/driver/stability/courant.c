#include "courant.h"

#include "gain.h"

/* The stiffness's part of the gain goes as the square of the step. The rest changes less, as the
 * springs on the surface soften. So it is safe to scale a step up by the root of the gain, but one
 * that has been scaled far down must be tried again. */
double measure_courant_number(Simulation *sim, double last) {
    const double cautious = sim->state.timing.cfl;
    const double aim = UNSTABLE_GAIN * (1 - GAIN_MARGIN);
    const double most = runs_family(sim, FAMILY_GIMP) ? MOST_GIMP_COURANT : MOST_COURANT;
    const double close_enough = 0.95;
    const double grain = 1.0 / 64; /* so that round-off in the gain does not change the step */
    if (!can_find_gain(sim) || sim->state.has_cutting_edge)
        return cautious;
    for (double cfl = last > 0 ? last : 2 * cautious;;) {
        const double scale = sqrt(aim / find_gain(sim, cfl));
        if (scale >= close_enough)
            return fmax(cautious, floor(fmin(scale * cfl, most) / grain) * grain);
        if (cfl <= cautious)
            return cautious;
        cfl = fmax(cautious, cfl * scale * scale);
    }
}

void set_courant_number(Simulation *sim, double cfl) {
    if (cfl != sim->state.timing.measured_cfl)
        sim->sorts_at_last_batch = -1; /* a recorded step has the old one */
    sim->state.timing.measured_cfl = cfl;
}
