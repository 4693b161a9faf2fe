#include "snapshot.h"

#include "particles.h"
#include "rows.h"

#include <string.h>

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
    const int dimension = sim->problem->dimension;
    Particle *all = allocate(guard, from->count + 1, sizeof *all);
#define DOWNLOAD(array, component, element) \
    copy_of_row(guard, sim, particle_row(sim, from->array, component, ELEMENT_##element))
    const double *gradient[3][3] = {{NULL}};
    for (int k = 0; k < dimension && k < 3; k++) {
        const double *reference = DOWNLOAD(reference, k, DOUBLE);
        const double *node = DOWNLOAD(node, k, INTEGER);
        const double *offset = DOWNLOAD(offset, k, REAL);
        const double *velocity = DOWNLOAD(velocity, k, REAL);
        const double *area = DOWNLOAD(area, k, REAL);
        for (int j = 0; j < dimension && j < 3; j++)
            gradient[k][j] = DOWNLOAD(displacement_gradient, k * dimension + j, REAL);
        for (int p = 0; p < from->count; p++) {
            all[p].at_rest.c[k] = reference[p] / sim->problem->grid.cell_size;
            all[p].now.c[k] = node[p] + offset[p];
            all[p].velocity.c[k] = velocity[p];
            all[p].area.c[k] = area[p];
        }
    }
    const double *id = DOWNLOAD(id, 0, INTEGER);
    const double *tag = DOWNLOAD(tag, 0, INTEGER);
    const double *part = DOWNLOAD(part, 0, INTEGER);
    const double *plastic_strain = DOWNLOAD(material.plastic_strain, 0, REAL);
    for (int p = 0; p < from->count; p++) {
        all[p].id = (int32_t)id[p];
        all[p].tag = (int32_t)tag[p];
        all[p].part = (int32_t)part[p];
        all[p].plastic_strain = plastic_strain[p];
        all[p].area = deformed(gradient, p, all[p].area);
    }
    return (Snapshot){from->count, from->count, all, false};
}

void add_to_snapshot(Guard *guard, Snapshot *snapshot, Particle particle) {
    if (snapshot->count == snapshot->room) {
        snapshot->room += snapshot->room / 16 + 16;
        snapshot->particles = memcpy(allocate(guard, snapshot->room, sizeof particle),
                                     snapshot->particles, snapshot->count * sizeof particle);
    }
    snapshot->particles[snapshot->count++] = particle;
}

void upload_snapshot(Guard *guard, Simulation *sim, const Snapshot *snapshot) {
    const Particles *to = &sim->state.particles;
    const int old = to->count;
    const int first_moved = snapshot->has_moved ? 0 : old;
    double *values = allocate(guard, snapshot->count + 1, sizeof *values);
    if (!append_particles(sim, snapshot->count - old, SURFACE_PARTICLES, NULL))
        return;
#define UPLOAD(array, component, element, first, value)                                           \
    for (const Particle *own = snapshot->particles + (first);                                     \
         own < snapshot->particles + snapshot->count; own++)                                      \
        values[own - snapshot->particles - (first)] = value;                                      \
    upload_row(                                                                                   \
        sim, rest_of_row(sim, particle_row(sim, to->array, component, ELEMENT_##element), first), \
        values);
    UPLOAD(tag, 0, INTEGER, 0, own->tag)
    UPLOAD(part, 0, INTEGER, 0, own->part)
    UPLOAD(id, 0, INTEGER, old, own->id)
    for (int k = 0; k < sim->problem->dimension && k < 3; k++) {
        UPLOAD(reference, k, DOUBLE, old, own->at_rest.c[k] * sim->problem->grid.cell_size)
        UPLOAD(node, k, INTEGER, first_moved, round(own->now.c[k]))
        UPLOAD(offset, k, REAL, first_moved, own->now.c[k] - round(own->now.c[k]))
        UPLOAD(velocity, k, REAL, old, own->velocity.c[k])
        UPLOAD(area, k, REAL, old, own->area.c[k])
    }
}
