#include "particles.h"

#include "../setup/devices.h"

#include "../family.h"
#include "../queue.h"
#include "host/support/names.h"

#include <stdlib.h>
#include <string.h>

/* What the case has, that only some arrays are for. */
typedef struct {
    bool areas, loads, constraints, conditions, body_forces, exact, manufactured, own_results,
        halves, margins;
    int placed_values;
} Features;

static Features find_features(const Simulation *sim, const Seeds *seeds) {
    const Problem *problem = &sim->problem;
    Features has = {.areas = seeds->surface_count > 0 || seeds->has_attached,
                    .loads = has_condition(problem, CONDITION_TRACTION) ||
                             has_condition(problem, CONDITION_PRESSURE) ||
                             has_condition(problem, CONDITION_ABSORBING),
                    .constraints = has_condition(problem, CONDITION_VELOCITY)};
    for (int b = 0; b < problem->body_count; b++) {
        const Body *body = &problem->bodies[b].body;
        has.body_forces |= body->has_body_force || body->is_manufactured;
        has.placed_values =
            body->placed_values > has.placed_values ? body->placed_values : has.placed_values;
        has.exact |= body->has_exact;
        has.manufactured |= body->is_manufactured;
        has.halves |= body->splits;
        has.margins |= problem->bodies[b].has_margins;
        has.conditions |= body->conditions > 0;
    }
    has.body_forces |= problem->is_edited;
    has.loads |= has.manufactured && has.areas;
    FOR_FAMILIES(sim, family)
        has.own_results |= family->keeps_results;
    return has;
}

/* An array that the case does not need is left out, and its pointer stays NULL. */
static void add_array(Simulation *sim, const char *name, void *member, int components,
                      size_t element_bytes, ArrayKind kind) {
    if (components == 0)
        return;
    ParticleArray *arrays = grow_array(sim->arrays, sim->array_count, sizeof *arrays);
    if (!arrays) {
        device_fail(&sim->device, "out of memory");
        return;
    }
    sim->arrays = arrays;
    arrays[sim->array_count++] =
        (ParticleArray){name, member, components, element_bytes, kind, NULL};
}

/* They follow each other in memory, so the stages can find any row from the first. */
static void list_material_state(Simulation *sim, size_t real) {
    Particles *p = &sim->state.particles;
    const char *const *known = NAMES("plastic_strain", "dissipation", "opening");
    void *members[] = {&p->plastic_strain, &p->dissipation, &p->opening};
    const MaterialTables *materials = &sim->problem.materials;
    for (int i = 0; i < materials->variable_count; i++) {
        const StateVariable *variable = &materials->variables[i];
        const int index = find_name(known, variable->declared.name);
        add_array(sim, variable->declared.name, index >= 0 ? members[index] : NULL, variable->rows,
                  real, ARRAY_STATE);
    }
}

static void forget_arrays(Simulation *sim) {
    for (int i = 0; i < sim->array_count; i++)
        if (sim->arrays[i].member)
            memset(sim->arrays[i].member, 0, sizeof(void *));
    sim->array_count = 0;
}

size_t list_arrays(Simulation *sim, const Seeds *seeds) {
    const Problem *problem = &sim->problem;
    const Features has = find_features(sim, seeds);
    const int vector = problem->dimension;
    const int matrix = vector * vector;
    const int symmetric = state_components(STATE_Symmetric, vector);
    const size_t real = problem->single ? sizeof(float) : sizeof(double);
    const bool needs_stress = has.exact || has.own_results || problem->probe_count > 0;
    const bool has_axis = problem->geometry == GEOMETRY_AXISYMMETRIC;
    forget_arrays(sim);
/* The member's name is also that of its records in checkpoints. */
#define ARRAY(member, components, element_bytes, kind) \
    add_array(sim, #member, &sim->state.particles.member, components, element_bytes, ARRAY_##kind)
    ARRAY(id, 1, sizeof(int32_t), ESSENTIAL);
    ARRAY(tag, 1, sizeof(int32_t), ESSENTIAL);
    ARRAY(home, 1, sizeof(int32_t), ESSENTIAL);
    ARRAY(node, vector, sizeof(int32_t), ESSENTIAL);
    ARRAY(halvings, has.halves, sizeof(int32_t), OPTIONAL);
    ARRAY(part, problem->parts > 1, sizeof(int32_t), ESSENTIAL);
    ARRAY(laps, has_wall(problem, WALL_PERIODIC) * vector, sizeof(int32_t), ESSENTIAL);
    ARRAY(reference, vector, sizeof(double), ESSENTIAL);
    ARRAY(offset, vector, real, ESSENTIAL);
    ARRAY(velocity, vector, real, ESSENTIAL);
    add_array(sim, "gradient", &sim->state.particles.displacement_gradient, matrix, real,
              ARRAY_ESSENTIAL);
    ARRAY(volume, 1, real, ESSENTIAL);
    list_material_state(sim, real);
    ARRAY(damped, problem->damping > 0 || problem->is_quasi_static, real, OPTIONAL);
    ARRAY(moved, problem->is_quasi_static * vector, real, ESSENTIAL);
    ARRAY(drift, problem->is_quasi_static * vector, real, ESSENTIAL);
    ARRAY(borne, has_wall(problem, WALL_ABSORBING) * symmetric, real, ESSENTIAL);
    ARRAY(face_velocity, has_wall(problem, WALL_ABSORBING) * vector, real, ESSENTIAL);
    ARRAY(selection, has.conditions, sizeof(uint64_t), ESSENTIAL);
    ARRAY(held_velocity, has.constraints * vector, real, ESSENTIAL);
    ARRAY(slip, (has.constraints && problem->wls_method == METHOD_WLS && has.areas) * vector, real,
          OPTIONAL);
    ARRAY(stick,
          ((has_surface_contact(problem) || problem->free_bodies > 0) && has_friction(problem)) *
              vector,
          real, OPTIONAL);
    ARRAY(margin, has.margins, real, OPTIONAL);
    ARRAY(recess, has_surface_contact(problem), real, OPTIONAL);
    ARRAY(bearing, has_contact(problem) * BEARING_REALS(vector), real, SCRATCH);
    ARRAY(touched, has_contact(problem), sizeof(int32_t), SCRATCH);
    ARRAY(next_link, has_contact(problem), sizeof(int32_t), SCRATCH);
    ARRAY(constraint, has.constraints * vector, real, ESSENTIAL);
    ARRAY(acceleration, has.own_results * vector, real, ESSENTIAL);
    ARRAY(work_offset, has.loads || has.body_forces, real, OPTIONAL);
    ARRAY(velocity_gradient, problem->gradient_enhanced * matrix, real, OPTIONAL);
    ARRAY(area, has.areas * vector, real, ESSENTIAL);
    ARRAY(surface_point, seeds->has_attached * vector, sizeof(double), ESSENTIAL);
    ARRAY(load, has.loads * vector, real, ESSENTIAL);
    ARRAY(body_acceleration, has.body_forces * vector, real, ESSENTIAL);
    ARRAY(applied, problem->is_edited * vector, real, OPTIONAL);
    ARRAY(error, has.exact, real, OPTIONAL);
    ARRAY(placed, has.placed_values, sizeof(double), SCRATCH);
    ARRAY(exact_stress, has.exact * symmetric, real, SCRATCH);
    ARRAY(exact_gradient, has.exact * matrix, real, SCRATCH);
    ARRAY(exact_surface_gradient, (has.manufactured && seeds->has_attached) * matrix, real,
          SCRATCH);
    ARRAY(exact_acceleration, has.manufactured * vector, real, SCRATCH);
    ARRAY(exact_curvature, has.manufactured * vector * matrix, real, SCRATCH);
    ARRAY(increment, (problem->materials.has_staged && !has.own_results) * matrix, real, SCRATCH);
    ARRAY(hoop_increment, has_axis, real, SCRATCH);
    ARRAY(exact_hoop, (has_axis && has.exact) * HOOP_COMPONENTS, real, SCRATCH);
    ARRAY(displacement, (problem->refit_share > 0) * vector, real, SCRATCH);
    ARRAY(refit, (problem->refit_share > 0) * matrix, real, SCRATCH);
    ARRAY(stress, needs_stress * symmetric, real, SCRATCH);
    ARRAY(energy, 1, real, SCRATCH);
    size_t bytes = 0;
    for (int i = 0; i < sim->array_count; i++)
        bytes += sim->arrays[i].components * sim->arrays[i].element_bytes;
    return bytes;
}

/* Whole warps, so that every component starts on a cache line; and an odd number of them, so that a
 * particle's components do not compete for one cache set. */
static size_t stride_for(int count) {
    enum { WARP = 32 };
    return (((size_t)count + WARP - 1) / WARP | 1) * WARP;
}

/* They lie one after another in BUFFER_PARTICLES. */
void allocate_arrays(Simulation *sim, int count) {
    const size_t stride = sim->state.particles.stride = stride_for(count);
    size_t bytes = 0;
    for (int i = 0; i < sim->array_count; i++)
        bytes += stride * sim->arrays[i].components * sim->arrays[i].element_bytes;
    char *memory = reserve(sim, BUFFER_PARTICLES, bytes, 1);
    sim->device.backend->clear(&sim->device, memory, bytes);
    sim->state.particles.material_state = NULL;
    for (ParticleArray *array = sim->arrays; memory && array < sim->arrays + sim->array_count;
         array++) {
        array->data = memory;
        if (array->member)
            memcpy(array->member, &memory, sizeof memory);
        if (array->kind == ARRAY_STATE && !sim->state.particles.material_state)
            sim->state.particles.material_state = memory;
        memory += stride * array->components * array->element_bytes;
    }
}

static const ParticleArray *find_array(const ParticleArray *arrays, int count,
                                       const ParticleArray *like) {
    for (const ParticleArray *array = arrays; array < arrays + count; array++)
        if (array->kind == like->kind && strcmp(array->name, like->name) == 0)
            return array;
    return NULL;
}

void add_arrays(Simulation *sim) {
    Particles *particles = &sim->state.particles;
    const Seeds features = {.surface_count = particles->area != NULL,
                            .has_attached = particles->surface_point != NULL};
    const size_t old_stride = particles->stride;
    const int old_count = sim->array_count;
    ParticleArray *old_arrays = sim->arrays;
    Buffer old_memory = sim->buffers[BUFFER_PARTICLES];
    forget_arrays(sim);
    sim->arrays = NULL;
    sim->buffers[BUFFER_PARTICLES] = (Buffer){0};
    list_arrays(sim, &features);
    allocate_arrays(sim, particles->count);
    for (int i = 0; i < sim->array_count && !device_failed(&sim->device); i++) {
        const ParticleArray *array = &sim->arrays[i];
        const ParticleArray *old = find_array(old_arrays, old_count, array);
        for (int c = 0; old && c < array->components; c++)
            sim->device.backend->copy(&sim->device, array_component(sim, array, c),
                                      old->data + c * old_stride * array->element_bytes,
                                      particles->count * array->element_bytes);
    }
    buffer_release(&sim->device, &old_memory);
    free(old_arrays);
}

void allow_edits(Simulation *sim) {
    if (sim->problem.is_edited)
        return;
    sim->problem.is_edited = true;
    add_arrays(sim);
    sim->sorts_at_last_batch = -1; /* the arrays have moved */
}

void *array_component(const Simulation *sim, const ParticleArray *array, int component) {
    return array->data + component * sim->state.particles.stride * array->element_bytes;
}

static void permute_from(Simulation *sim, const char *from, size_t from_stride,
                         const int32_t *order, int count) {
    Device *device = &sim->device;
    int row_count = 0;
    for (int i = 0; i < sim->array_count; i++)
        row_count += sim->arrays[i].components;
    ArrayRow *rows = malloc((row_count + 1) * sizeof *rows);
    if (!rows)
        device_fail(device, "out of memory");
    row_count = 0;
    for (const ParticleArray *array = sim->arrays; rows && array < sim->arrays + sim->array_count;
         array++)
        for (int c = 0; c < array->components; c++, from += from_stride * array->element_bytes)
            if (array->kind != ARRAY_SCRATCH)
                rows[row_count++] =
                    (ArrayRow){array_component(sim, array, c), from, array->element_bytes};
    device->backend->permute(device, rows, row_count, order, count,
                             sim->buffers[BUFFER_SPARE_KEYS].data);
    free(rows);
}

void reorder_particles(Simulation *sim, const int32_t *order, int count) {
    const size_t stride = sim->state.particles.stride;
    Buffer old = sim->buffers[BUFFER_PARTICLES];
    reserve(sim, BUFFER_SPARE_KEYS, count, sizeof(uint64_t));
    if ((size_t)count <= stride) {
        permute_from(sim, old.data, stride, order, count);
        return;
    }
    sim->buffers[BUFFER_PARTICLES] = (Buffer){0};
    allocate_arrays(sim, count + count / 16); /* what grew once will grow again */
    permute_from(sim, old.data, stride, order, count);
    buffer_release(&sim->device, &old);
}

static void clear_particles(Simulation *sim, int first, int count) {
    for (const ParticleArray *array = sim->arrays; array < sim->arrays + sim->array_count; array++)
        for (int c = 0; c < array->components && !device_failed(&sim->device); c++)
            sim->device.backend->clear(
                &sim->device, (char *)array_component(sim, array, c) + first * array->element_bytes,
                count * array->element_bytes);
}

bool append_particles(Simulation *sim, int added, ParticleKind kind, int32_t *parents) {
    Sorting *sorting = &sim->state.sorting;
    const int count = sim->state.particles.count;
    if (added > MAX_ITEMS - count || added > MAX_ITEMS - sim->particle_ids)
        device_fail(&sim->device, "there would be more particles than can be numbered");
    if (added == 0 || device_failed(&sim->device))
        return !device_failed(&sim->device);
    sorting->first_added = count;
    sorting->next_id = (int32_t)sim->particle_ids;
    sorting->order = reserve(sim, BUFFER_ORDER, count + added, sizeof(int32_t));
    sorting->parents = parents;
    run_stage(sim, STAGE_order_appended, count + added);
    reorder_particles(sim, sorting->order, count + added);
    if (!parents)
        clear_particles(sim, count, added);
    sim->state.particles.count += added;
    if (kind == SURFACE_PARTICLES) {
        sim->summary.added_surface_particles += added;
    } else {
        sim->summary.added_particles += added;
        sim->particle_ids += added;
    }
    return !device_failed(&sim->device);
}
