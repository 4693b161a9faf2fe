/* The order of the stages in a step. */
#include "simulation.h"

static void wls_update_particles(Simulation *sim) {
    run_stage(sim, STAGE_wls_gather, sim->state.particles.count);
}

static void wls_update_grid(Simulation *sim) {
    run_stage(sim, STAGE_wls_scatter, sim->state.particles.count);
    run_stage(sim, STAGE_wls_fit, node_count(sim));
    run_stage(sim, STAGE_wls_extend, node_count(sim));
    run_stage(sim, STAGE_wls_quadrature, node_count(sim));
    run_stage(sim, STAGE_wls_assemble, node_count(sim));
    run_stage(sim, STAGE_wls_update_node, node_count(sim));
}

void queue_particle_update(Simulation *sim) {
    wls_update_particles(sim);
    run_stage(sim, STAGE_advance_clock, 1);
}

void queue_grid_update(Simulation *sim) {
    const Particles *particles = &sim->state.particles;
    if (particles->body_acceleration || particles->exact_stress)
        run_stage(sim, STAGE_evaluate_fields, program_items(sim));
    wls_update_grid(sim);
    run_stage(sim, STAGE_measure, particles->count);
    run_stage(sim, STAGE_record_step, 1);
}
