#include "frame_arrays.h"

#include "host/driver/history/columns.h"
#include "host/support/names.h"

#include <stdlib.h>
#include <string.h>

/* Defines the reader of an array whose component k, in `record`, is `value`. */
#define READER(name, Record, components, value)          \
    static void name(const void *item, double *values) { \
        const Record *record = item;                     \
        for (int k = 0; k < (components); k++)           \
            values[k] = (value);                         \
    }

READER(particle_id, Observation, 1, record->id)
READER(particle_body, Observation, 1, record->tag &TAG_BODY)
READER(particle_displacement, Observation, 3, record->displacement[k])
READER(particle_von_mises, Observation, 1, von_mises(record->stress))
READER(particle_failed, Observation, 1, (record->tag & TAG_FAILED) != 0)
READER(particle_normal, Observation, 3, record->normal[k])
READER(vertex_von_mises, SurfaceVertex, 1, von_mises(record->stress))

/* clang-format off */
#define STORED(name, components, Record, member) \
    {name, components, false, NULL, offsetof(Record, member), components}
#define DERIVED(name, components, is_integer, reader) {name, components, is_integer, reader, 0, 0}
/* clang-format on */

static const VtkArray particle_arrays[] = {
    STORED("position", 3, Observation, position),
    DERIVED("id", 1, true, particle_id),
    DERIVED("body", 1, true, particle_body),
    DERIVED("displacement", 3, false, particle_displacement),
    STORED("velocity", 3, Observation, velocity),
    STORED("stress", 6, Observation, stress),
    DERIVED("von_mises", 1, false, particle_von_mises),
    STORED("mass", 1, Observation, mass),
    STORED("J", 1, Observation, volume_ratio),
};

static const VtkArray surface_arrays[] = {
    STORED("position", 3, SurfaceVertex, position),
    STORED("velocity", 3, SurfaceVertex, velocity),
    STORED("stress", 6, SurfaceVertex, stress),
    DERIVED("von_mises", 1, false, vertex_von_mises),
    STORED("contact_pressure", 1, SurfaceVertex, contact_pressure),
};

static bool is_in_grid(const void *record) {
    return !(((const Observation *)record)->tag & TAG_GONE);
}

/* A tensor has all its components, as the stress does. */
static VtkArray variable_array(const StateVariable *variable) {
    return (VtkArray){.name = variable->declared.name,
                      .components = state_components(variable->declared.type, 3),
                      .offset = offsetof(Observation, state) + variable->first_row * sizeof(double),
                      .stored = variable->rows};
}

static int list_particle_arrays(const Simulation *sim, VtkArray *arrays) {
    const MaterialTables *materials = &sim->problem->materials;
    int count = sizeof particle_arrays / sizeof *particle_arrays;
    memcpy(arrays, particle_arrays, sizeof particle_arrays);
    for (int v = 0; v < materials->variable_count; v++)
        if (materials->variables[v].declared.is_reported)
            arrays[count++] = variable_array(&materials->variables[v]);
    if (can_fail(sim->problem))
        arrays[count++] = (VtkArray)DERIVED("failed", 1, true, particle_failed);
    if (sim->state.particles.exact.stress)
        arrays[count++] = (VtkArray)STORED("displacement_error", 1, Observation, error);
    if (has_family(sim->problem, FAMILY_RIGID))
        arrays[count++] = (VtkArray)DERIVED("normal", 3, false, particle_normal);
    return count;
}

VtkMesh describe_series(const Simulation *sim, Series series) {
    const Problem *problem = sim->problem;
    VtkArray *arrays =
        malloc(sizeof particle_arrays + (problem->materials.variable_count + 3) * sizeof *arrays);
    VtkMesh mesh = {.arrays = arrays, .is_single = problem->output.frames_are_single};
    if (!arrays)
        return mesh;
    int count = sizeof surface_arrays / sizeof *surface_arrays;
    if (series == SERIES_SURFACE) {
        memcpy(arrays, surface_arrays, sizeof surface_arrays);
        mesh.record_bytes = sizeof(SurfaceVertex);
        mesh.points_per_cell = problem->dimension;
    } else {
        count = list_particle_arrays(sim, arrays);
        mesh.record_bytes = observation_bytes(problem->materials.reported_rows);
        mesh.points_per_cell = 1;
        mesh.is_present = is_in_grid;
    }
    for (int i = 0; i < count; i++)
        if (i == 0 || !problem->output.frame_fields ||
            find_name(problem->output.frame_fields, arrays[i].name) >= 0)
            arrays[mesh.array_count++] = arrays[i];
    return mesh;
}
