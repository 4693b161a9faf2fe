/* The order of the stages in a step, for each method and scheme. */
#include "simulation.h"

static void run_part(Simulation *sim, Stage stage, int parts, int items) {
    sim->state.parts = parts;
    run_stage(sim, stage, items);
}

/* From the particles as they are to the nodes' motion or, with PART_PROJECTED, their velocity. */
static void update_nodes(Simulation *sim, int parts) {
    int particles = sim->state.particles.count;
    int nodes = node_count(sim);
    if (sim->problem.method != METHOD_WLS) {
        run_stage(sim, STAGE_gimp_clear, nodes);
        run_stage(sim, STAGE_gimp_scatter, particles);
        run_part(sim, STAGE_gimp_update_node, parts, nodes);
        return;
    }
    run_stage(sim, STAGE_wls_clear, nodes);
    run_stage(sim, STAGE_wls_scatter, particles);
    run_stage(sim, STAGE_wls_fit, nodes);
    run_stage(sim, STAGE_wls_extend, nodes);
    if (parts != PART_PROJECTED) {
        run_stage(sim, STAGE_wls_quadrature, nodes);
        run_stage(sim, STAGE_wls_assemble, nodes);
    }
    run_part(sim, STAGE_wls_update_node, parts, nodes);
}

static void gather(Simulation *sim, int parts) {
    run_part(sim, sim->problem.method == METHOD_WLS ? STAGE_wls_gather : STAGE_gimp_gather, parts,
             sim->state.particles.count);
}

void queue_particle_update(Simulation *sim) {
    switch (sim->problem.scheme) {
    case SCHEME_CD:
    case SCHEME_USL: gather(sim, WHOLE_UPDATE); break;
    case SCHEME_USF: /* the forces come from the stress that the old velocity leads to */
        gather(sim, PART_STRAIN | PART_PROJECTED);
        update_nodes(sim, WHOLE_UPDATE);
        gather(sim, PART_KICK | PART_MOVE);
        break;
    case SCHEME_MUSL: /* the strain comes from the new velocity, projected with the old weights */
        gather(sim, PART_KICK);
        update_nodes(sim, PART_PROJECTED);
        gather(sim, PART_MOVE | PART_STRAIN | PART_PROJECTED);
        break;
    }
    run_stage(sim, STAGE_advance_clock, 1);
}

void queue_grid_update(Simulation *sim) {
    const Particles *particles = &sim->state.particles;
    if (particles->body_acceleration || particles->exact_stress)
        run_stage(sim, STAGE_evaluate_fields, program_items(sim));
    if (particles->load_point)
        run_stage(sim, STAGE_attach_loads, program_items(sim));
    update_nodes(sim, WHOLE_UPDATE);
    if (sim->problem.scheme == SCHEME_USF)
        run_part(sim,
                 sim->problem.method == METHOD_WLS ? STAGE_wls_update_node : STAGE_gimp_update_node,
                 PART_PROJECTED, node_count(sim));
    run_stage(sim, STAGE_measure, particles->count);
    run_stage(sim, STAGE_record_step, 1);
}

bool uses_node_array(const Problem *problem, NodeArray array) {
    switch (array) {
    case NODES_MOTION: return true;
    case NODES_PROJECTED: return problem->scheme == SCHEME_USF || problem->scheme == SCHEME_MUSL;
    case NODES_GIMP_SUMS: return problem->method != METHOD_WLS;
    default: return problem->method == METHOD_WLS;
    }
}
