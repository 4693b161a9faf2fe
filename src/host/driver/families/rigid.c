/* Rigid bodies: surface particles alone, with a prescribed motion. */
#include "../queue.h"
#include "grid.h"

static wlspic_status fill(Problem *problem, int body, int first, const Sampler *sampler,
                          wlspic_error *error) {
    (void)problem, (void)body, (void)first, (void)error;
    sample_surface(sampler);
    return WLSPIC_OK;
}

/* The grid holds one face of it at least. */
static double estimate(const Problem *problem, int body) {
    return pow(estimate_interior(problem, body), (problem->dimension - 1.0) / problem->dimension);
}

static void update_particles(Simulation *sim, int parts) {
    if (parts & PART_MOVE)
        run_stage(sim, STAGE_move_rigid, sim->state.particles.count);
}

const MethodFamily rigid_family = {
    .seeding = {.fill = fill,
                .estimate = estimate,
                .cutting_walls = ~0U,
                .holds_surface = true,
                .thinnest_wall = 1.5}, /* as for WLS, whose surface particles it has */
    .work_bytes = SORT_BYTES,
    .update_particles = update_particles,
};
