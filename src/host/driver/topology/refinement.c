#include "refinement.h"

#include "../particles/particles.h"
#include "../particles/sort.h"
#include "../queue.h"

/* Splits the particles that `counting` finds, and returns how many that adds. */
static int split_counted(Simulation *sim, Stage counting, ParticleKind kind) {
    Sorting *sorting = &sim->state.sorting;
    const int count = sim->state.particles.count;
    sorting->children = reserve(sim, BUFFER_KEYS, (size_t)2 * (count + 1), sizeof(int32_t));
    if (!sorting->children)
        return 0;
    sorting->first_child = sorting->children + count + 1;
    run_stage(sim, counting, count);
    int added = sum_counts(sim, sorting->children, sorting->first_child, count);
    if (added < 0)
        device_fail(&sim->device, "there would be more particles than can be numbered");
    if (added <= 0)
        return 0;
    sorting->parents = reserve(sim, BUFFER_SPARE_ORDER, added, sizeof(int32_t));
    run_stage(sim, STAGE_list_parents, count);
    if (!append_particles(sim, added, kind, sorting->parents))
        return 0;
    run_stage(sim, STAGE_split_particle, count);
    return added;
}

void split_surface(Simulation *sim) {
    if (runs_wls(sim) && sim->summary.surface_particles > 0)
        split_counted(sim, STAGE_count_surface_pieces, SURFACE_PARTICLES);
}

void split_overdue(Simulation *sim) {
    while (split_counted(sim, STAGE_count_surface_pieces, SURFACE_PARTICLES) > 0)
        continue;
    sim->state.sorting.has_stale_nodes = true;
    if (sim->state.particles.halvings)
        split_interior(sim);
    sim->state.sorting.has_stale_nodes = false;
}

void split_interior(Simulation *sim) {
    for (int added = 1; added > 0;) /* a half may be too long along another axis */
        added = split_counted(sim, STAGE_count_halves, INTERIOR_PARTICLES);
}
