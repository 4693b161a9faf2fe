#include "rows.h"

#include "../setup/devices.h"

#include <stdlib.h>
#include <string.h>

size_t element_bytes(const Simulation *sim, Element element) {
    const bool is_double =
        element == ELEMENT_DOUBLE || (element == ELEMENT_REAL && !sim->problem->single);
    return is_double ? sizeof(double) : sizeof(int32_t);
}

Row particle_row(const Simulation *sim, const void *array, int component, Element element) {
    const Particles *particles = &sim->state.particles;
    const size_t offset = component * particles->stride * element_bytes(sim, element);
    return (Row){array ? (char *)array + offset : NULL, particles->count, element};
}

Row rest_of_row(const Simulation *sim, Row row, int first) {
    return (Row){row.data ? row.data + first * element_bytes(sim, row.element) : NULL,
                 row.count - first, row.element};
}

typedef union {
    int32_t integer;
    float single;
} Narrow;

/* Room for a row of them; or NULL, and then the device has failed. */
static Narrow *narrow_row(Simulation *sim, Row row) {
    Narrow *narrow = calloc(row.count + 1, sizeof *narrow);
    if (!narrow)
        device_fail(&sim->device, "out of memory");
    return narrow;
}

void download_row(Simulation *sim, Row row, double *values) {
    Device *device = &sim->device;
    memset(values, 0, row.count * sizeof *values);
    if (!row.data)
        return;
    if (element_bytes(sim, row.element) == sizeof *values) {
        device->backend->download(device, values, row.data, row.count * sizeof *values);
        return;
    }
    Narrow *narrow = narrow_row(sim, row);
    device->backend->download(device, narrow, row.data, row.count * sizeof *narrow);
    for (int i = 0; narrow && i < row.count; i++)
        values[i] = row.element == ELEMENT_INTEGER ? narrow[i].integer : (double)narrow[i].single;
    free(narrow);
}

void upload_row(Simulation *sim, Row row, const double *values) {
    Device *device = &sim->device;
    if (!row.data || row.count == 0)
        return;
    if (element_bytes(sim, row.element) == sizeof *values) {
        device->backend->upload(device, row.data, values, row.count * sizeof *values);
        return;
    }
    Narrow *narrow = narrow_row(sim, row);
    for (int i = 0; narrow && i < row.count; i++)
        narrow[i] = row.element == ELEMENT_INTEGER ? (Narrow){.integer = (int32_t)values[i]}
                                                   : (Narrow){.single = (float)values[i]};
    device->backend->upload(device, row.data, narrow, row.count * sizeof *narrow);
    free(narrow);
}

double *copy_of_row(Guard *guard, Simulation *sim, Row row) {
    double *values = allocate(guard, row.count + 1, sizeof *values);
    download_row(sim, row, values);
    require_success(guard, device_status(&sim->device, guard->error));
    return values;
}
