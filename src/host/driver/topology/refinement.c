#include "refinement.h"

#include "../particles/particles.h"
#include "../particles/sort.h"
#include "../queue.h"

/* Splits the particles that `counting` finds, and returns how many that adds. */
static int split_counted(Simulation *sim, Stage counting) {
    Device *device = &sim->device;
    Sorting *sorting = &sim->state.sorting;
    const int count = sim->state.particles.count;
    sorting->children = reserve(sim, BUFFER_KEYS, (size_t)2 * (count + 1), sizeof(int32_t));
    if (!sorting->children)
        return 0;
    sorting->first_child = sorting->children + count + 1;
    run_stage(sim, counting, count);
    int added = sum_counts(sim, sorting->children, sorting->first_child, count);
    if (added < 0 || added > MAX_ITEMS - count || added > MAX_ITEMS - particle_ids(sim))
        device_fail(device, "there would be more particles than can be numbered");
    if (added == 0 || device_failed(device))
        return 0;
    sorting->order = reserve(sim, BUFFER_ORDER, count + added, sizeof(int32_t));
    run_stage(sim, STAGE_order_children, count);
    reorder_particles(sim, sorting->order, count + added);
    sorting->next_id = (int32_t)particle_ids(sim);
    run_stage(sim, STAGE_split_particle, count);
    sim->state.particles.count += added;
    return added;
}

void split_surface(Simulation *sim) {
    if (has_wls(&sim->problem) && sim->summary.surface_particles > 0)
        sim->summary.added_surface_particles += split_counted(sim, STAGE_count_surface_pieces);
}

void split_interior(Simulation *sim) {
    for (int added = 1; added > 0;) { /* a half may be too long along another axis */
        added = split_counted(sim, STAGE_count_halves);
        sim->summary.added_particles += added;
    }
}
