#include "reseeding.h"

#include "../particles/particles.h"
#include "../particles/sort.h"
#include "../queue.h"
#include "keeping.h"
#include "tracers.h"

/* Each reseeding spreads the material's state by a variance of about a sixth of a squared spacing.
 */
static bool may_blur_more(const Simulation *sim) {
    const double blur = RESEEDING_BLUR * sim->state.lattice.per_cell;
    return (double)sim->summary.reseedings < 6 * blur * blur;
}

/* A caller's forces, a hand-over and self-contact all need the particles themselves. */
static bool may_reseed(Simulation *sim) {
    const Clock *clock = &sim->clock;
    return !clock->needs_rebuilding && !clock->needs_parting && !clock->needs_hand_over &&
           clock->time < clock->hand_over_time && !sim->is_edited && may_blur_more(sim) &&
           !raises_flag(sim, STAGE_watch_tracer, sim->state.tracers.count,
                        &sim->state.clock->needs_rebuilding);
}

/* The old lattice's arrays serve as work space. */
static void fill_new_lattice(Simulation *sim, int per_cell) {
    Reseeding *work = &sim->state.reseeding;
    const int donors = sim->state.particles.count;
    const size_t per_node = (size_t)lround(pow(per_cell, sim->problem->dimension));
    const size_t sites = node_count(sim) * per_node;
    const size_t room = sites + BLOCK_NODES * per_node;
    if (room > MAX_ITEMS)
        device_fail(&sim->device, "the lattice would have over 2^30 sites");
    *work = (Reseeding){
        per_cell,
        sim->problem->materials.rows,
        reserve_zeros(sim, BUFFER_SITE_HOLDERS, room, sizeof(int32_t)),
        reserve_zeros(sim, BUFFER_SITE_VALUES, 2 * room, sizeof(int32_t)),
        NULL,
        reserve_zeros(sim, BUFFER_RESEEDING_SUMS, sim->problem->dimension + 1, sizeof(RunningSum))};
    if (device_failed(&sim->device))
        return;
    work->number = work->is_filled + room;
    run_stage(sim, STAGE_mark_depths, donors);
    run_stage(sim, STAGE_weigh_donor, donors);
    const int filled = sum_counts(sim, work->is_filled, work->number, (int)sites);
    if (!append_particles(sim, filled, REPLACING_PARTICLES, NULL))
        return;
    run_stage(sim, STAGE_fill_site, (int)sites);
    run_stage(sim, STAGE_retire_donor, donors);
}

bool reseed_if_due(Simulation *sim) {
    Clock *clock = &sim->clock;
    if (!clock->needs_reseeding)
        return false;
    clock->needs_reseeding = false;
    if (!may_reseed(sim)) {
        clock->needs_rebuilding = true;
        note_new_geometry(clock);
        return false;
    }
    clock->is_deformed = false;
    send_clock(sim);
    const int per_cell = sim->state.lattice.per_cell;
    if (sim->state.tracers.count > 0) {
        carry_tracers(sim);
    } else {
        open_tracers(sim);
        run_stage(sim, STAGE_leave_tracer, sim->state.particles.count);
    }
    run_stage(sim, STAGE_prepare_donor, sim->state.particles.count);
    settle_geometry(sim);
    sort_particles(sim);
    fill_new_lattice(sim, per_cell);
    sim->summary.reseedings++;
    return true;
}
