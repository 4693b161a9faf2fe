#include "tracers.h"

#include "../particles/particles.h"
#include "../queue.h"

static size_t tracer_bytes(const Simulation *sim) {
    return tracer_numbers(sim->problem->dimension) * sizeof(double);
}

void open_tracers(Simulation *sim) {
    const int count = (int)(sim->summary.particles - sim->summary.surface_particles);
    double *records = reserve_zeros(sim, BUFFER_TRACERS, count, tracer_bytes(sim));
    int32_t *carrier = reserve_zeros(sim, BUFFER_CARRIERS, count, sizeof *carrier);
    if (!device_failed(&sim->device))
        sim->state.tracers = (Tracers){count, records, carrier};
}

bool find_carriers(Simulation *sim) {
    return is_on_lattice(&sim->state) &&
           !raises_flag(sim, STAGE_find_carrier, sim->state.tracers.count,
                        &sim->state.clock->is_off_lattice);
}

static void carry_into(Simulation *sim, void *records) {
    launch_stage(
        sim, (Launch){STAGE_carry_tracer, sim->state.tracers.count, .operands = {.out = records}});
}

void carry_tracers(Simulation *sim) {
    carry_into(sim, sim->state.tracers.records);
}

typedef struct {
    Guard *guard;
    Simulation *sim;
    const double *volume;
} Exchange;

/* Tracers only sample the lattice. This gives a row the integral that it had there, by a factor if
 * it `is_amount`, and otherwise by an addition. */
static void keep_integral(const Exchange *exchange, void *array, int component, bool is_amount) {
    const int first = exchange->sim->state.sorting.first_added;
    const Row row = particle_row(exchange->sim, array, component, ELEMENT_REAL);
    double *values = copy_of_row(exchange->guard, exchange->sim, row);
    double before = 0, after = 0, volume = 0;
    for (int p = 0; p < first; p++)
        before += exchange->volume[p] * values[p];
    for (int p = first; p < row.count; p++) {
        after += exchange->volume[p] * values[p];
        volume += exchange->volume[p];
    }
    for (int p = first; p < row.count; p++)
        values[p] += (before - after) * (is_amount && after > 0 ? values[p] / after : 1 / volume);
    upload_row(exchange->sim, row, values);
}

static void keep_totals(Guard *guard, void *argument) {
    Simulation *sim = argument;
    const Particles *particles = &sim->state.particles;
    const Exchange exchange = {
        guard, sim, copy_of_row(guard, sim, particle_row(sim, particles->volume, 0, ELEMENT_REAL))};
    for (int k = 0; k < sim->problem->dimension; k++)
        keep_integral(&exchange, particles->velocity, k, false);
    keep_integral(&exchange, particles->material.plastic_strain, 0, true);
    keep_integral(&exchange, particles->material.dissipation, 0, true);
    keep_integral(&exchange, particles->damped, 0, true);
}

void restore_tracers(Simulation *sim) {
    const Tracers tracers = sim->state.tracers;
    if (tracers.count == 0 ||
        !append_particles(sim, tracers.count, REPLACING_PARTICLES, tracers.carrier))
        return;
    run_stage(sim, STAGE_restore_tracer, tracers.count);
    Arena scratch = {0};
    wlspic_error error;
    if (guarded_call(&scratch, &error, keep_totals, sim) != WLSPIC_OK)
        device_fail(&sim->device, "%s", error.message);
    arena_free(&scratch);
    run_stage(sim, STAGE_retire_donor, sim->state.sorting.first_added);
    sim->state.tracers = (Tracers){0};
    sim->keeping.has_left_lattice = true;
}

double *traced_gradient(Guard *guard, Simulation *sim, int component) {
    const int dimension = sim->problem->dimension;
    const int count = sim->state.tracers.count;
    const size_t numbers = tracer_numbers(dimension);
    double *values = allocate(guard, count, tracer_bytes(sim));
    void *present = reserve(sim, BUFFER_REPORT, count, tracer_bytes(sim));
    carry_into(sim, present);
    sim->device.backend->download(&sim->device, values, present, count * tracer_bytes(sim));
    for (int id = 0; id < count; id++)
        values[id] = values[id * numbers + dimension + component];
    return values;
}

double *carried_row(Guard *guard, Simulation *sim, Row row) {
    const Tracers *tracers = &sim->state.tracers;
    const double *carried = copy_of_row(guard, sim, row);
    double *values =
        copy_of_row(guard, sim, (Row){(char *)tracers->carrier, tracers->count, ELEMENT_INTEGER});
    for (int id = 0; id < tracers->count; id++)
        values[id] = carried[(int)values[id]];
    return values;
}
