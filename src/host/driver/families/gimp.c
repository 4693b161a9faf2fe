/* The material point family: mpm, gimp, cpgimp and bspline. */
#include "../queue.h"
#include "../topology/parts.h"
#include "grid.h"

static bool averages_dilatation(const Simulation *sim) {
    for (const Body *body = sim->bodies; body < sim->bodies + sim->problem->body_count; body++)
        if (body->averages_dilatation && family_of(body->method) == FAMILY_GIMP)
            return true;
    return false;
}

static NodeArrays node_arrays(const Simulation *sim) {
    return NODE_BIT(GIMP_SUMS) |
           (averages_dilatation(sim) ? NODE_BIT(DILATATION) | NODE_BIT(MEAN_DILATATION) : 0);
}

static void update_particles(Simulation *sim, Update update) {
    if (update & UPDATE_STRAIN && sim->state.particles.material.hoop_increment)
        run_update(sim, STAGE_find_gimp_hoop, update, sim->state.particles.count);
    if (update & UPDATE_STRAIN && sim->state.grid.nodes[NODES_DILATATION]) {
        run_stage(sim, STAGE_clear_dilatation, node_count(sim));
        run_update(sim, STAGE_dilatation_scatter, update, sim->state.particles.count);
        share_at_welds_of(sim, FAMILY_GIMP, SHARE_DILATATION);
        run_stage(sim, STAGE_average_dilatation, node_count(sim));
    }
    run_update(sim, STAGE_gimp_gather, update, sim->state.particles.count);
    if (update & UPDATE_MOVE && sim->state.particles.loads.face_velocity)
        run_stage(sim, STAGE_note_face_velocity, sim->state.particles.count);
}

static void find_forces(Simulation *sim, Update update) {
    (void)update; /* one scatter gives both momentum and force */
    run_stage(sim, STAGE_gimp_clear, node_count(sim));
    run_stage(sim, STAGE_gimp_scatter, sim->state.particles.count);
    share_at_welds_of(sim, FAMILY_GIMP, SHARE_SUMS);
}

static void update_nodes(Simulation *sim, Update update) {
    run_update(sim, STAGE_gimp_update_node, update, node_count(sim));
}

static void strain_by_perturbation(Simulation *sim, Operands operands) {
    launch_stage(sim, (Launch){STAGE_perturb_node, node_count(sim), .operands = operands});
    update_particles(sim, UPDATE_STRAIN);
}

static void kick_perturbation(Simulation *sim, Operands operands) {
    find_forces(sim, WHOLE_UPDATE);
    share_at_welds_of(sim, FAMILY_GIMP, SHARE_FORCE);
    update_nodes(sim, WHOLE_UPDATE);
    launch_stage(sim, (Launch){STAGE_add_node_gain, node_count(sim), .operands = operands});
}

const MethodFamily gimp_family = {
    .seeding = {.fill = fill_interior,
                .estimate = estimate_interior,
                .cutting_walls = 1U << WALL_SYMMETRY,
                .needs_surface = true,
                .holds_surface = true},
    .shared = &grid_callbacks,
    .work_bytes = SORT_BYTES,
    .node_arrays = node_arrays,
    .update_particles = update_particles,
    .find_forces = find_forces,
    .update_nodes = update_nodes,
    .perturbing = {true, strain_by_perturbation, kick_perturbation},
};
