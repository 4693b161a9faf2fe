#include "snapshot.h"

#include "particles.h"

#include <string.h>

typedef enum { INTEGER, SINGLE, DOUBLE } Element;

/* One component of one of the device's arrays, from the particle `first` on. */
typedef struct {
    void *array;
    int component;
    Element element;
    int first;
} Row;

typedef struct {
    Simulation *sim;
    int count;
    void *staging; /* room for a row */
} Transfer;

static size_t row_bytes(const Transfer *transfer, Row row) {
    return (size_t)(transfer->count - row.first) * (row.element == DOUBLE ? 8 : 4);
}

static void *row_address(const Transfer *transfer, Row row) {
    return (char *)row.array + (row.component * transfer->sim->state.particles.stride + row.first) *
                                   (row.element == DOUBLE ? 8 : 4);
}

/* Zeros, if the case has no such array. */
static const double *download(Guard *guard, const Transfer *transfer, Row row) {
    Device *device = &transfer->sim->device;
    double *values = allocate(guard, transfer->count + 1, sizeof *values);
    if (!row.array)
        return values;
    device->backend->download(device, row.element == DOUBLE ? values : transfer->staging,
                              row_address(transfer, row), row_bytes(transfer, row));
    for (int p = 0; row.element != DOUBLE && p < transfer->count; p++)
        values[p] = row.element == SINGLE ? (double)((const float *)transfer->staging)[p]
                                          : ((const int32_t *)transfer->staging)[p];
    return values;
}

/* Nanson's relation, with F - I by rows. */
static Point deformed(const double *gradient[3][3], int p, Point area) {
    Point column[3];
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            column[j].c[i] = (i == j) + (gradient[i][j] ? gradient[i][j][p] : 0);
    Point result = {{0}};
    for (int j = 0; j < 3; j++)
        result =
            point_along(result, area.c[j], point_cross(column[(j + 1) % 3], column[(j + 2) % 3]));
    return result;
}

Snapshot take_snapshot(Guard *guard, Simulation *sim) {
    const Particles *from = &sim->state.particles;
    const int dimension = sim->problem.dimension;
    const Element real = sim->problem.single ? SINGLE : DOUBLE;
    const Transfer transfer = {sim, from->count, allocate(guard, from->count + 1, sizeof(double))};
    Particle *all = allocate(guard, from->count + 1, sizeof *all);
#define DOWNLOAD(array, component, element) \
    download(guard, &transfer, (Row){from->array, component, element, 0})
    const double *gradient[3][3] = {{NULL}};
    for (int k = 0; k < dimension && k < 3; k++) {
        const double *reference = DOWNLOAD(reference, k, DOUBLE);
        const double *node = DOWNLOAD(node, k, INTEGER);
        const double *offset = DOWNLOAD(offset, k, real);
        const double *velocity = DOWNLOAD(velocity, k, real);
        const double *area = DOWNLOAD(area, k, real);
        for (int j = 0; j < dimension && j < 3; j++)
            gradient[k][j] = DOWNLOAD(displacement_gradient, k * dimension + j, real);
        for (int p = 0; p < from->count; p++) {
            all[p].at_rest.c[k] = reference[p] / sim->problem.cell_size;
            all[p].now.c[k] = node[p] + offset[p];
            all[p].velocity.c[k] = velocity[p];
            all[p].area.c[k] = area[p];
        }
    }
    const double *id = DOWNLOAD(id, 0, INTEGER);
    const double *tag = DOWNLOAD(tag, 0, INTEGER);
    const double *part = DOWNLOAD(part, 0, INTEGER);
    const double *plastic_strain = DOWNLOAD(plastic_strain, 0, real);
    for (int p = 0; p < from->count; p++) {
        all[p].id = (int32_t)id[p];
        all[p].tag = (int32_t)tag[p];
        all[p].part = (int32_t)part[p];
        all[p].plastic_strain = plastic_strain[p];
        all[p].area = deformed(gradient, p, all[p].area);
    }
    return (Snapshot){device_failed(&sim->device) ? 0 : from->count, from->count, all};
}

void append_particle(Guard *guard, Snapshot *snapshot, Particle particle) {
    if (snapshot->count == snapshot->room) {
        snapshot->room += snapshot->room / 16 + 16;
        snapshot->particles = memcpy(allocate(guard, snapshot->room, sizeof particle),
                                     snapshot->particles, snapshot->count * sizeof particle);
    }
    snapshot->particles[snapshot->count++] = particle;
}

static void stage(const Transfer *transfer, Row row, int p, double value) {
    if (row.element == INTEGER)
        ((int32_t *)transfer->staging)[p - row.first] = (int32_t)value;
    else if (row.element == SINGLE)
        ((float *)transfer->staging)[p - row.first] = (float)value;
    else
        ((double *)transfer->staging)[p - row.first] = value;
}

/* Lengthens the arrays, with zeros. */
static void make_room(Guard *guard, Simulation *sim, int count) {
    Device *device = &sim->device;
    const int old = sim->state.particles.count;
    int32_t *order = allocate(guard, count, sizeof *order);
    for (int p = 0; p < old; p++)
        order[p] = p;
    int32_t *on_device = reserve(sim, BUFFER_ORDER, count, sizeof *order);
    device->backend->upload(device, on_device, order, count * sizeof *order);
    reorder_particles(sim, on_device, count);
    for (const ParticleArray *array = sim->arrays; array < sim->arrays + sim->array_count; array++)
        for (int c = 0; c < array->components && !device_failed(device); c++)
            device->backend->clear(
                device, (char *)array_component(sim, array, c) + old * array->element_bytes,
                (count - old) * array->element_bytes);
    sim->state.particles.count = count;
    sim->summary.added_surface_particles += count - old;
}

void upload_snapshot(Guard *guard, Simulation *sim, const Snapshot *snapshot) {
    const Particles *to = &sim->state.particles;
    const int old = to->count;
    const Element real = sim->problem.single ? SINGLE : DOUBLE;
    const Transfer transfer = {sim, snapshot->count,
                               allocate(guard, snapshot->count + 1, sizeof(double))};
    if (snapshot->count > old)
        make_room(guard, sim, snapshot->count);
#define UPLOAD(array, component, element, first, value)                                          \
    if (to->array && snapshot->count > (first)) {                                                \
        const Row row = {to->array, component, element, first};                                  \
        for (const Particle *own = snapshot->particles + (first);                                \
             own < snapshot->particles + snapshot->count; own++)                                 \
            stage(&transfer, row, (int)(own - snapshot->particles), value);                      \
        sim->device.backend->upload(&sim->device, row_address(&transfer, row), transfer.staging, \
                                    row_bytes(&transfer, row));                                  \
    }
    UPLOAD(tag, 0, INTEGER, 0, own->tag)
    UPLOAD(part, 0, INTEGER, 0, own->part)
    UPLOAD(id, 0, INTEGER, old, own->id)
    for (int k = 0; k < sim->problem.dimension && k < 3; k++) {
        UPLOAD(reference, k, DOUBLE, old, own->at_rest.c[k] * sim->problem.cell_size)
        UPLOAD(node, k, INTEGER, old, round(own->now.c[k]))
        UPLOAD(offset, k, real, old, own->now.c[k] - round(own->now.c[k]))
        UPLOAD(velocity, k, real, old, own->velocity.c[k])
        UPLOAD(area, k, real, old, own->area.c[k])
    }
}
