#include "rows.h"

#include "../setup/devices.h"

static size_t real_bytes(const Simulation *sim) {
    return sim->problem.single ? sizeof(float) : sizeof(double);
}

static void *download_row(Guard *guard, Simulation *sim, const void *array, int component,
                          size_t bytes) {
    const Particles *particles = &sim->state.particles;
    void *row = allocate(guard, particles->count + 1, bytes);
    if (array)
        sim->device.backend->download(&sim->device, row,
                                      (const char *)array + component * particles->stride * bytes,
                                      particles->count * bytes);
    require_success(guard, device_status(&sim->device, guard->error));
    return row;
}

static void upload_row(Simulation *sim, void *array, int component, const void *row, size_t bytes) {
    const Particles *particles = &sim->state.particles;
    sim->device.backend->upload(&sim->device, (char *)array + component * particles->stride * bytes,
                                row, particles->count * bytes);
}

double *download_reals(Guard *guard, Simulation *sim, const void *array, int component) {
    void *row = download_row(guard, sim, array, component, real_bytes(sim));
    if (!sim->problem.single)
        return row;
    double *values = allocate(guard, sim->state.particles.count + 1, sizeof *values);
    for (int p = 0; p < sim->state.particles.count; p++)
        values[p] = ((const float *)row)[p];
    return values;
}

void upload_reals(Guard *guard, Simulation *sim, void *array, int component, const double *values) {
    float *narrow = sim->problem.single
                        ? allocate(guard, sim->state.particles.count + 1, sizeof *narrow)
                        : NULL;
    for (int p = 0; narrow && p < sim->state.particles.count; p++)
        narrow[p] = (float)values[p];
    upload_row(sim, array, component, narrow ? (const void *)narrow : values, real_bytes(sim));
}

int32_t *download_integers(Guard *guard, Simulation *sim, const int32_t *array, int component) {
    return download_row(guard, sim, array, component, sizeof *array);
}

void upload_integers(Simulation *sim, int32_t *array, int component, const int32_t *values) {
    upload_row(sim, array, component, values, sizeof *array);
}
