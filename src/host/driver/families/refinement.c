#include "refinement.h"

#include "../particles.h"
#include "../queue.h"
#include "../sort.h"

void refine_surface(Simulation *sim) {
    Device *device = &sim->device;
    Sorting *sorting = &sim->state.sorting;
    const int count = sim->state.particles.count;
    if (!has_family(&sim->problem, FAMILY_WLS) || sim->summary.surface_particles == 0)
        return;
    sorting->children = reserve(sim, BUFFER_KEYS, (size_t)2 * (count + 1), sizeof(int32_t));
    if (!sorting->children)
        return;
    sorting->first_child = sorting->children + count + 1;
    run_stage(sim, STAGE_count_children, count);
    int added = sum_counts(sim, sorting->children, sorting->first_child, count);
    if (added < 0 || added > MAX_ITEMS - count)
        device_fail(device, "the surface would have more particles than can be numbered");
    if (added == 0 || device_failed(device))
        return;
    sorting->order = reserve(sim, BUFFER_ORDER, count + added, sizeof(int32_t));
    run_stage(sim, STAGE_order_children, count);
    reorder_particles(sim, sorting->order, count + added);
    run_stage(sim, STAGE_split_particle, count);
    sim->state.particles.count += added;
    sim->summary.added_surface_particles += added;
}
