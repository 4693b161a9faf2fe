/* WLS as it was published: particles take the nodes' motion by tent functions. */
#include "../queue.h"
#include "planes.h"

static NodeArrays node_arrays(const Simulation *sim) {
    (void)sim;
    return PLANE_ARRAYS | NODE_BIT(VELOCITY_SLOPES);
}

static void update_particles(Simulation *sim, Update update) {
    run_update(sim, STAGE_direct_gather, update, sim->state.particles.count);
}

static void find_forces(Simulation *sim, Update update) {
    const int nodes = node_count(sim);
    run_stage(sim, STAGE_wls_clear, nodes);
    run_stage(sim, STAGE_wls_scatter, sim->state.particles.count);
    run_stage(sim, STAGE_direct_fit, nodes);
    run_stage(sim, STAGE_direct_extend, nodes);
    if (update == UPDATE_PROJECTED)
        return;
    run_stage(sim, STAGE_direct_quadrature, nodes);
    run_stage(sim, STAGE_direct_assemble, nodes);
}

static void update_nodes(Simulation *sim, Update update) {
    run_update(sim, STAGE_direct_update_node, update, node_count(sim));
    run_update(sim, STAGE_direct_find_slopes, update, node_count(sim));
}

const MethodFamily direct_family = {
    .seeding = PLANE_SEEDING,
    .shared = &grid_callbacks,
    .work_bytes = SORT_BYTES,
    .node_arrays = node_arrays,
    .update_particles = update_particles,
    .find_forces = find_forces,
    .update_nodes = update_nodes,
};
