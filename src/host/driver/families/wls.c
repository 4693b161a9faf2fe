/* The weighted least squares method, with the adjoint transfer. */
#include "../queue.h"
#include "../topology/parts.h"
#include "planes.h"

static bool has_grips(const Problem *problem) {
    return has_condition(problem, CONDITION_VELOCITY);
}

static bool has_axis(const Problem *problem) {
    return problem->geometry == GEOMETRY_AXISYMMETRIC;
}

static unsigned node_arrays(const Problem *problem) {
    const unsigned grips = 1U << NODES_GRIP_SUMS | 1U << NODES_CELL_SLIP;
    return PLANE_ARRAYS | 1U << NODES_FIT | 1U << NODES_CHANGE | 1U << NODES_KICK |
           1U << NODES_POOLED_RESULT | 1U << NODES_CELL_MOMENTS | (has_grips(problem) ? grips : 0) |
           (unsigned)has_axis(problem) << NODES_RING_MOMENTS |
           (unsigned)has_surface_contact(problem) << NODES_CONTACT;
}

/* With UPDATE_KICK, the particles first take their new velocity. */
static void scatter_momentum(Simulation *sim, Update update) {
    run_stage(sim, STAGE_adjoint_clear_momentum, node_count(sim));
    run_update(sim, STAGE_momentum_scatter, update, sim->state.particles.count);
    share_at_welds_of(sim, FAMILY_WLS, SHARE_MOMENTUM);
}

static void fit_strain(Simulation *sim, Update update) {
    run_update(sim, has_axis(&sim->problem) ? STAGE_ring_fit_strain : STAGE_adjoint_fit_strain,
               update, node_count(sim));
    run_stage(sim, STAGE_adjoint_unpool_strain, node_count(sim));
    share_at_welds_of(sim, FAMILY_WLS, SHARE_STRAIN);
}

/* Of the velocity or, with UPDATE_DISPLACEMENT, of the displacement. */
static void fit_gradient(Simulation *sim, Update update) {
    const int nodes = node_count(sim);
    run_stage(sim, STAGE_adjoint_fit_velocity, nodes);
    run_stage(sim, STAGE_adjoint_move_node, nodes);
    share_at_welds_of(sim, FAMILY_WLS, SHARE_MOTION);
    if (has_grips(&sim->problem) && update != UPDATE_DISPLACEMENT)
        run_stage(sim, STAGE_adjoint_find_slip, nodes);
    if (has_surface_contact(&sim->problem) && update & UPDATE_STRAIN)
        run_stage(sim, STAGE_strain_by_contact, sim->state.particles.count);
    if (has_axis(&sim->problem) && update & UPDATE_STRAIN) {
        fit_strain(sim, UPDATE_HOOP);
        run_stage(sim, STAGE_find_wls_hoop, sim->state.particles.count);
    }
    fit_strain(sim, update);
}

/* Particles always move and strain by a new fit of their velocity, so UPDATE_PROJECTED changes
 * nothing. */
static void update_particles(Simulation *sim, Update update) {
    const int particles = sim->state.particles.count;
    if (sim->state.particles.refit && update & UPDATE_STRAIN) {
        scatter_momentum(sim, UPDATE_DISPLACEMENT);
        fit_gradient(sim, UPDATE_DISPLACEMENT);
        run_stage(sim, STAGE_adjoint_refit_gradient, particles);
    }
    scatter_momentum(sim, update & UPDATE_KICK);
    if (!(update & (UPDATE_MOVE | UPDATE_STRAIN)))
        return;
    fit_gradient(sim, update & UPDATE_STRAIN);
    run_update(sim, STAGE_adjoint_gather, update & (UPDATE_MOVE | UPDATE_STRAIN), particles);
}

static void find_forces(Simulation *sim, Update update) {
    const int particles = sim->state.particles.count;
    const int nodes = node_count(sim);
    if (update == UPDATE_PROJECTED)
        return;
    run_stage(sim, STAGE_wls_clear, nodes);
    run_stage(sim, STAGE_wls_scatter, particles);
    share_at_welds_of(sim, FAMILY_WLS, SHARE_SUMS);
    run_stage(sim, STAGE_adjoint_weigh, nodes);
    share_at_welds_of(sim, FAMILY_WLS, SHARE_DISTANCE);
    if (sim->problem.parts > 1)
        run_stage(sim, STAGE_assign_cell, nodes);
    run_stage(sim, STAGE_adjoint_fit, nodes);
    if (has_grips(&sim->problem)) {
        run_stage(sim, STAGE_adjoint_clear_grips, nodes);
        for (int axis = 0; axis < sim->problem.dimension; axis++)
            launch_stage(sim, (Launch){STAGE_grip_scatter, particles, .axis = axis});
        share_at_welds_of(sim, FAMILY_WLS, SHARE_GRIPS);
    }
    run_update(sim, has_axis(&sim->problem) ? STAGE_ring_quadrature : STAGE_adjoint_quadrature,
               update, nodes);
    run_update(sim, STAGE_adjoint_assemble, update, nodes);
    if (has_surface_contact(&sim->problem)) {
        run_stage(sim, STAGE_prepare_contact_node, nodes);
        run_update(sim, STAGE_press_particle, update, particles);
        run_stage(sim, STAGE_apply_contact, nodes);
    }
}

static void update_nodes(Simulation *sim, Update update) {
    const int nodes = node_count(sim);
    if (update == UPDATE_PROJECTED)
        return;
    run_stage(sim, STAGE_adjoint_update_node, nodes);
    run_stage(sim, STAGE_adjoint_spread_force, nodes);
    run_stage(sim, STAGE_adjoint_unpool_force, nodes);
    share_at_welds_of(sim, FAMILY_WLS, SHARE_KICK);
    if (has_grips(&sim->problem) && update & UPDATE_SUM_REACTIONS)
        run_stage(sim, STAGE_adjoint_sum_holds, sim->state.particles.count);
}

const MethodFamily wls_family = {
    .seeding = PLANE_SEEDING,
    .shared = &grid_callbacks,
    .work_bytes = SORT_BYTES,
    .filter_courant = FILTER_COURANT,
    .node_arrays = node_arrays,
    .update_particles = update_particles,
    .find_forces = find_forces,
    .update_nodes = update_nodes,
};
