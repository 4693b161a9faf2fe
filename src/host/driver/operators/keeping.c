#include "keeping.h"

#include "../particles/rows.h"
#include "../queue.h"

static bool has_body_forces(const Problem *problem) {
    for (const BodyInput *b = problem->bodies; b < problem->bodies + problem->body_count; b++)
        if (b->body.has_body_force || b->body.is_manufactured)
            return true;
    return false;
}

/* Other families, and the parts of a body, meet at nodes that must stay in one place. A tool
 * extends its cut at each sort, and a crack opens within one cell. For body forces in 3D, see
 * FIT_BODY_ACCELERATION. */
bool can_keep_geometry(const Simulation *sim) {
    const Problem *problem = sim->problem;
    return problem->wls.keeps_geometry && problem->time.scheme == SCHEME_CD &&
           (sim->family_bits & ~(1U << FAMILY_RIGID)) == 1U << FAMILY_WLS && sim->parts == 1 &&
           !sim->state.has_cutting_edge && !can_fail(problem) && problem->wls.refit_share == 0 &&
           !(problem->dimension == 3 && has_body_forces(problem));
}

static bool has_hoop(const Problem *problem) {
    return problem->geometry == GEOMETRY_AXISYMMETRIC;
}

size_t kept_particle_bytes(const Simulation *sim) {
    const size_t dimension = sim->problem->dimension;
    return (dimension * (1 + dimension) + has_hoop(sim->problem)) *
           element_bytes(sim, ELEMENT_REAL);
}

void open_kept_arrays(Simulation *sim) {
    const int dimension = sim->problem->dimension;
    const size_t real = element_bytes(sim, ELEMENT_REAL);
    const size_t row = sim->state.particles.stride * real;
    const size_t nodes = (size_t)node_count(sim) + BLOCK_NODES;
    char *memory = reserve_zeros(sim, BUFFER_KEPT_PARTICLES, sim->state.particles.stride,
                                 kept_particle_bytes(sim));
    void *on_nodes =
        reserve_zeros(sim, BUFFER_KEPT_NODES, nodes, kept_node_reals(dimension) * real);
    if (!device_failed(&sim->device))
        sim->state.kept = (KeptGeometry){
            memory, memory + dimension * row,
            has_hoop(sim->problem) ? memory + dimension * (1 + dimension) * row : NULL, on_nodes,
            false};
}

void close_kept_arrays(Simulation *sim) {
    sim->state.kept = (KeptGeometry){0};
}

void keep_geometry_if_worthwhile(Simulation *sim) {
    if (!can_keep_geometry(sim) || sim->clock.step < sim->keeping.first_step ||
        sim->clock.needs_splitting)
        return;
    open_kept_arrays(sim);
    sim->keeping.kept_step = sim->clock.step;
}

void give_up_geometry(Simulation *sim) {
    Clock *clock = &sim->clock;
    if (keeps_geometry(&sim->state))
        run_stage(sim, STAGE_settle_particle, sim->state.particles.count);
    close_kept_arrays(sim);
    if (!clock->needs_rebuilding)
        return;
    if (clock->step < sim->keeping.kept_step + (int64_t)LEAST_KEPT_STEPS)
        sim->keeping.first_step = clock->step + (int64_t)(LEAST_KEPT_STEPS * LEAST_KEPT_STEPS);
    clock->needs_rebuilding = false;
    send_clock(sim);
}
