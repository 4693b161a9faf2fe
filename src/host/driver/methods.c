/* The order of the stages in a step, for each method and scheme. */
#include "simulation.h"

static void run_part(Simulation *sim, Stage stage, int parts, int items) {
    sim->state.parts = parts;
    run_stage(sim, stage, items);
}

static void find_wls_forces(Simulation *sim, int parts) {
    int nodes = node_count(sim);
    run_stage(sim, STAGE_wls_clear, nodes);
    run_stage(sim, STAGE_wls_scatter, sim->state.particles.count);
    run_stage(sim, STAGE_wls_fit, nodes);
    run_stage(sim, STAGE_wls_extend, nodes);
    if (parts == PART_PROJECTED)
        return;
    run_stage(sim, STAGE_wls_quadrature, nodes);
    run_stage(sim, STAGE_wls_assemble, nodes);
}

static void finish_nodes(Simulation *sim, int parts) {
    if (has_family(&sim->problem, FAMILY_WLS)) {
        run_part(sim, STAGE_wls_update_node, parts, node_count(sim));
        run_part(sim, STAGE_wls_find_slopes, parts, node_count(sim));
    }
    if (has_family(&sim->problem, FAMILY_GIMP))
        run_part(sim, STAGE_gimp_update_node, parts, node_count(sim));
}

/* From the particles as they are to the nodes' motion or, with PART_PROJECTED, their velocity. */
static void update_nodes(Simulation *sim, int parts) {
    const Problem *problem = &sim->problem;
    int nodes = node_count(sim);
    if (has_family(problem, FAMILY_WLS))
        find_wls_forces(sim, parts);
    if (has_family(problem, FAMILY_GIMP)) {
        run_stage(sim, STAGE_gimp_clear, nodes);
        run_stage(sim, STAGE_gimp_scatter, sim->state.particles.count);
    }
    if (parts != PART_PROJECTED && problem->node_sets > 1)
        run_part(sim, STAGE_contact_bodies, parts, nodes);
    if (parts != PART_PROJECTED && has_supports(problem))
        run_part(sim, STAGE_support_node, parts, nodes);
    finish_nodes(sim, parts);
}

/* Below this many points, waking the other threads costs more than it saves. */
static int net_threads(const Simulation *sim) {
    return sim->problem.net->points < 500 ? 1 : sim->device.threads;
}

static void update_net(Simulation *sim) {
    const State *state = &sim->state;
    Net *net = sim->problem.net;
    if (!sim->problem.is_static) {
        sim->net_solver->accelerate(state, net, net_threads(sim));
    } else {
        sim->net_solver->solve(state, net, &sim->device);
        if (state->particles.exact_stress)
            run_stage(sim, STAGE_evaluate_fields, program_items(sim));
    }
    if (state->clock->halt == RUNNING && state->clock->row_is_due)
        sim->net_solver->project(state, net, net_threads(sim));
}

static void gather(Simulation *sim, int parts) {
    int particles = sim->state.particles.count;
    if (has_family(&sim->problem, FAMILY_WLS))
        run_part(sim, STAGE_wls_gather, parts, particles);
    if (has_family(&sim->problem, FAMILY_GIMP))
        run_part(sim, STAGE_gimp_gather, parts, particles);
    if (sim->net_solver)
        sim->net_solver->move(&sim->state, sim->problem.net, net_threads(sim));
    if (has_family(&sim->problem, FAMILY_RIGID) && parts & PART_MOVE)
        run_part(sim, STAGE_move_rigid, parts, particles);
}

static bool watches_wls(const Problem *problem) {
    return problem->hand_over.when_unresolved && has_family(problem, FAMILY_WLS);
}

void queue_particle_update(Simulation *sim) {
    const Problem *problem = &sim->problem;
    switch (problem->scheme) {
    case SCHEME_CD:
    case SCHEME_USL: gather(sim, WHOLE_UPDATE); break;
    case SCHEME_USF: /* the forces come from the stress that the old velocity leads to */
        gather(sim, PART_STRAIN | PART_PROJECTED);
        update_nodes(sim, WHOLE_UPDATE | PART_SUM_REACTIONS);
        gather(sim, PART_KICK | PART_MOVE);
        break;
    case SCHEME_MUSL: /* the strain comes from the new velocity, projected with the old weights */
        gather(sim, PART_KICK);
        update_nodes(sim, PART_PROJECTED);
        gather(sim, PART_MOVE | PART_STRAIN | PART_PROJECTED);
        break;
    }
    if (!sim->net_solver && (problem->damping > 0 || can_fail(problem) || watches_wls(problem)))
        run_stage(sim, STAGE_age_particle, sim->state.particles.count);
    run_stage(sim, STAGE_advance_clock, 1);
}

/* What the case prescribes at the clock's time. */
static void prepare_particles(Simulation *sim) {
    const Particles *particles = &sim->state.particles;
    if (particles->body_acceleration || particles->exact_stress)
        run_stage(sim, STAGE_evaluate_fields, program_items(sim));
    if (particles->surface_point && particles->exact_stress)
        run_stage(sim, STAGE_attach_loads, program_items(sim));
    if (particles->selection)
        run_stage(sim, STAGE_apply_conditions, program_items(sim));
}

/* `summing` is PART_SUM_REACTIONS or 0. */
static void update_grid(Simulation *sim, int summing) {
    const bool stress_first = sim->problem.scheme == SCHEME_USF;
    if (uses_node_array(&sim->problem, NODES_BOUNDARY_SUMS)) {
        run_stage(sim, STAGE_boundary_clear, node_count(sim));
        run_stage(sim, STAGE_boundary_scatter, sim->state.particles.count);
    }
    update_nodes(sim, WHOLE_UPDATE | (stress_first ? 0 : summing));
    if (stress_first)
        finish_nodes(sim, PART_PROJECTED);
}

void queue_node_recovery(Simulation *sim) {
    update_grid(sim, 0);
}

void queue_grid_update(Simulation *sim) {
    prepare_particles(sim);
    if (sim->net_solver)
        update_net(sim);
    else
        update_grid(sim, PART_SUM_REACTIONS);
    if (watches_wls(&sim->problem))
        run_stage(sim, STAGE_watch_surface, node_count(sim));
    if (sim->state.reports.row_width > 0)
        run_stage(sim, STAGE_update_running_sum, sim->state.reports.row_width);
    run_stage(sim, STAGE_measure, sim->state.particles.count);
    run_stage(sim, STAGE_record_step, 1);
}

static bool has_wall(const Problem *problem, WallType type) {
    for (int face = 0; face < 2 * problem->dimension; face++)
        if (problem->walls.wall[face / 2][face % 2] == type)
            return true;
    return false;
}

bool has_supports(const Problem *problem) {
    return has_wall(problem, WALL_FIXED) || has_wall(problem, WALL_SYMMETRY) ||
           uses_node_array(problem, NODES_BOUNDARY_SUMS);
}

bool uses_node_array(const Problem *problem, NodeArray array) {
    switch (array) {
    case NODES_MOTION: return true;
    case NODES_PROJECTED: return problem->scheme == SCHEME_USF || problem->scheme == SCHEME_MUSL;
    case NODES_BOUNDARY_SUMS:
        return problem->node_sets > 1 || has_wall(problem, WALL_CONTACT) ||
               has_condition(problem, CONDITION_VELOCITY);
    case NODES_GIMP_SUMS: return has_family(problem, FAMILY_GIMP);
    default: return has_family(problem, FAMILY_WLS);
    }
}
