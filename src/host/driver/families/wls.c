/* The weighted least squares method. */
#include "../queue.h"
#include "adjoint.h"
#include "grid.h"

static unsigned node_arrays(const Problem *problem) {
    return adjoint_node_arrays(problem) | 1U << NODES_WLS_SUMS | 1U << NODES_SURFACE_SUMS |
           1U << NODES_SHAPE | 1U << NODES_CELL_FORCES | 1U << NODES_FORCE |
           (unsigned)!problem->adjoint << NODES_VELOCITY_SLOPES;
}

static void update_particles(Simulation *sim, Update update) {
    if (sim->state.adjoint)
        adjoint_update_particles(sim, update);
    else
        run_update(sim, STAGE_wls_gather, update, sim->state.particles.count);
}

static void find_forces(Simulation *sim, Update update) {
    if (sim->state.adjoint) {
        adjoint_find_forces(sim, update);
        return;
    }
    int nodes = node_count(sim);
    run_stage(sim, STAGE_wls_clear, nodes);
    run_stage(sim, STAGE_wls_scatter, sim->state.particles.count);
    run_stage(sim, STAGE_wls_fit, nodes);
    run_stage(sim, STAGE_wls_extend, nodes);
    if (update == UPDATE_PROJECTED)
        return;
    run_stage(sim, STAGE_wls_quadrature, nodes);
    run_stage(sim, STAGE_wls_assemble, nodes);
}

static void update_nodes(Simulation *sim, Update update) {
    if (sim->state.adjoint) {
        adjoint_update_nodes(sim, update);
        return;
    }
    run_update(sim, STAGE_wls_update_node, update, node_count(sim));
    run_update(sim, STAGE_wls_find_slopes, update, node_count(sim));
}

static void finish_step(Simulation *sim) {
    if (sim->problem.hand_over.when_unresolved)
        run_stage(sim, STAGE_watch_surface, node_count(sim));
}

const MethodFamily wls_family = {
    .seeding = {.fill = fill_interior,
                .estimate = estimate_interior,
                .cutting_walls = 1U << WALL_SYMMETRY,
                .needs_surface = true,
                .holds_surface = true,
                .thinnest_wall = 1.5, /* a node's reach: any closer, and it sees both faces */
                .narrowest_gap = 1},  /* a narrower one may hold no node */
    .shared = &grid_callbacks,
    .work_bytes = SORT_BYTES,
    .node_arrays = node_arrays,
    .update_particles = update_particles,
    .find_forces = find_forces,
    .update_nodes = update_nodes,
    .finish_step = finish_step,
};
