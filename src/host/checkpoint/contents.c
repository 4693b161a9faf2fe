/* What a checkpoint holds. The names and sizes here are its format: see CHECKPOINT_FORMAT. */
#include "checkpoint.h"
#include "host/driver/family.h"
#include "host/driver/particles.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(HistoryRow) == 144 && sizeof(HandOver) == 32 && FIXED_SUMS == 21 &&
                   PROBE_VALUES == 12 && FLAGGED_CAUSES == 3 && BLOCK_NODE_BITS == 6 &&
                   GHOST_BLOCKS == 1,
               "format 1 depends on these");

#define FIELD(path) transfer(archive, #path, &sim->path, sizeof sim->path)
#define SCALAR(path) transfer(archive, #path, &sim->path, sizeof(double) + sizeof(float))

static void transfer_clock(Simulation *sim, Archive *archive) {
    FIELD(clock.step);
    FIELD(clock.time);
    FIELD(clock.origin_step);
    FIELD(clock.origin_time);
    FIELD(clock.previous_dt);
    FIELD(clock.first_dt);
    FIELD(clock.first_signal_speed);
    SCALAR(clock.dt);
    SCALAR(clock.kick);
    SCALAR(clock.lag);
    SCALAR(clock.filter);
    FIELD(clock.travel);
    FIELD(clock.last_move);
    FIELD(clock.max_error);
    FIELD(clock.next_row_time);
    FIELD(clock.hand_over_time);
    transfer(archive, "clock.retired", &sim->clock.removed_surface, sizeof(int64_t));
    SCALAR(clock.extremes.signal_speed);
    SCALAR(clock.extremes.move);
    SCALAR(clock.extremes.error);
    FIELD(clock.is_last_step);
    FIELD(clock.row_is_due);
    transfer(archive, "clock.is_troubled", &sim->clock.needs_hand_over, sizeof(int32_t));
}

/* For an array that grow_array extends; returns it. When loading, `*count` is found from the record
 * unless the elements are empty. */
static void *transfer_list(Archive *archive, const char *name, void *array, int64_t *count,
                           size_t element_bytes) {
    if (archive->is_loading) {
        if (element_bytes > 0)
            find_list(archive, name, element_bytes, count);
        size_t capacity = 1;
        while (capacity < (size_t)*count)
            capacity *= 2;
        free(array);
        array = calloc(capacity, element_bytes + 1);
        if (!array)
            archive_fault(archive, "there is not enough memory");
    }
    transfer(archive, name, array, *count * element_bytes);
    return array;
}

void transfer_progress(Simulation *sim, Archive *archive) {
    transfer_clock(sim, archive);
    FIELD(summary.sorts);
    FIELD(summary.step_seconds);
    FIELD(summary.outflow_particles);
    FIELD(summary.added_surface_particles);
    FIELD(summary.l2_displacement_error);
    FIELD(summary.max_stress_error);
    FIELD(summary.l2_stress_error);
    FIELD(state.particles.count);
    sim->frame_times =
        transfer_list(archive, "frame_times", sim->frame_times, &sim->frames, sizeof(double));
    sim->history = transfer_list(archive, "history", sim->history, &sim->summary.history_rows,
                                 sizeof(HistoryRow));
    int64_t rows = sim->summary.history_rows;
    sim->history_values = transfer_list(archive, "history_values", sim->history_values, &rows,
                                        sim->state.reports.row_width * sizeof(double));
    if (rows != sim->summary.history_rows)
        archive_fault(archive, "the parts of its history differ in length");
    if (archive->fault[0])
        sim->summary.history_rows = 0;
}

static void copy_device(Simulation *sim, const Archive *archive, void *record, void *memory,
                        size_t bytes) {
    if (record && archive->is_loading)
        sim->device.backend->upload(&sim->device, memory, record, bytes);
    else if (record)
        sim->device.backend->download(&sim->device, record, memory, bytes);
}

void *particle_record(const Simulation *sim, Archive *archive, const char *name, int component,
                      size_t element_bytes) {
    return archive_record(archive, make_path("particles.%s.%d", name, component).text,
                          sim->state.particles.count * element_bytes);
}

/* Between steps, a running sum is its total alone. */
static void transfer_running_sums(Simulation *sim, Archive *archive) {
    const Reports *reports = &sim->state.reports;
    double *balance =
        archive_record(archive, "balances", reports->running_sum_count * sizeof *balance);
    for (int i = 0; balance && i < reports->running_sum_count; i++)
        copy_device(sim, archive, balance + i, &reports->running_sums[i].total, sizeof *balance);
}

static void transfer_memory(void *archive, const char *name, void *memory, size_t bytes) {
    transfer(archive, name, memory, bytes);
}

void transfer_device(Simulation *sim, Archive *archive) {
    for (const ParticleArray *array = sim->arrays; array < sim->arrays + sim->array_count; array++)
        for (int c = 0; c < array->components; c++)
            copy_device(
                sim, archive, particle_record(sim, archive, array->name, c, array->element_bytes),
                array_component(sim, array, c), sim->state.particles.count * array->element_bytes);
    transfer_running_sums(sim, archive);
    const size_t flag_bytes = (size_t)sim->problem.node_sets * FLAGGED_CAUSES * sizeof(int32_t);
    copy_device(sim, archive, archive_record(archive, "troubles", flag_bytes),
                sim->state.hand_over_flags, flag_bytes);
    CALL_FAMILIES(visit_memory, sim, transfer_memory, archive);
}
