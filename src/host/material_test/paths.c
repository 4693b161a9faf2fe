/* It runs the CPU's own code for the model, in 3D and double precision. */
#undef DIM
#undef PRECISION
#define DIM 3
#define PRECISION 64

#include "paths.h"

#include "host/driver/setup/devices.h"
#include "kernels/cpu/material.h"
#include "kernels/stages/materials/failure.h"

#include <string.h>

enum {
    STEPS_TO_A_READING = 50,
    STEPS = STEPS_TO_A_READING * (MOST_READINGS - 1),
    CONFINING_STEPS = 200
};

/* Sets of axes, as bits. */
typedef struct {
    const char *name;
    int driven, free; /* the free ones keep the confining pressure */
    bool shears;
} PathRule;

static const PathRule rules[PATHS] = {{"uniaxial", 1, 6, false},
                                      {"biaxial", 3, 4, false},
                                      {"shear", 0, 0, true},
                                      {"confined", 1, 0, false}};

typedef struct {
    State state;
    const CpuMaterial *model;
    size_t bytes;
    double *values, *saved; /* F - I, and then the state variables */
    double last_free;       /* the last step's stretch of the free axes, less 1 */
} Specimen;

static double *row_named(const Specimen *specimen, const MaterialTables *tables, const char *name) {
    for (int v = 0; v < tables->variable_count; v++)
        if (strcmp(tables->variables[v].declared.name, name) == 0)
            return specimen->values + 9 + tables->variables[v].first_row;
    return NULL;
}

static Specimen make_specimen(Guard *guard, const Problem *problem) {
    const MaterialTables *tables = &problem->materials;
    require_success(guard, check_variant(3, false, guard->error));
    Specimen specimen = {.model =
                             cpu_backend()->material_kernels(problem->bodies->model, 3, false)->cpu,
                         .bytes = (9 + tables->rows) * sizeof(double)};
    specimen.values = allocate(guard, specimen.bytes, 1);
    specimen.saved = allocate(guard, specimen.bytes, 1);
    State *s = &specimen.state;
    describe_materials(problem, s);
    s->bodies = &problem->bodies->body;
    s->materials.parameters = tables->parameters;
    s->materials.variable_rows = tables->variable_rows;
    s->programs.code = problem->bodies->formula.instructions;
    s->particles =
        (Particles){.count = 1,
                    .stride = 1,
                    .displacement_gradient = specimen.values,
                    .material.state = specimen.values + 9,
                    .material.plastic_strain = row_named(&specimen, tables, "plastic_strain"),
                    .material.dissipation = row_named(&specimen, tables, "dissipation")};
    return specimen;
}

static Symmetric stress_of(const Specimen *specimen) {
    Symmetric stress;
    specimen->model->find_stress(&specimen->state, &specimen->state.bodies->material, 0, &stress);
    return stress;
}

/* One step, in which the free axes stretch so that their stress is minus the pressure. That is
 * found by the secant method. Returns false if the model's state is no longer a number. */
static bool take_step(Specimen *specimen, Tensor increment, int free_axes, double pressure,
                      double dt) {
    const Body *body = specimen->state.bodies;
    const double elastic = 3 * body->material.lambda.f64 + 2 * body->material.mu.f64;
    double slope = elastic;
    double last[2] = {0, 0};
    double *change = &specimen->last_free;
    memcpy(specimen->saved, specimen->values, specimen->bytes);
    for (int trial = 0;; trial++) {
        memcpy(specimen->values, specimen->saved, specimen->bytes);
        FOR_AXES(k)
            increment.c[k][k] = free_axes >> k & 1 ? *change : increment.c[k][k];
        const double speed =
            specimen->model->strain_point(&specimen->state, body, 0, &increment, dt);
        const Symmetric stress = stress_of(specimen);
        const double miss = free_axes ? stress.c[2] + pressure : 0;
        if (!(fabs(miss) > 1e-10 * sqrt(contraction(stress, stress)) + 1e-15 * elastic) ||
            trial == 50)
            return isfinite(speed + miss);
        if (trial > 0 && *change != last[0])
            slope = fmax((miss - last[1]) / (*change - last[0]), slope / 10);
        last[0] = *change;
        last[1] = miss;
        *change -= fmax(-0.01, fmin(0.01, miss / slope));
    }
}

static void take_reading(Guard *guard, const Specimen *specimen, double time, double strain,
                         PathResult *result) {
    const State *s = &specimen->state;
    double *reading = result->reading[result->count++] =
        allocate(guard, READING_STATE * sizeof(double) + specimen->bytes, 1);
    const Tensor h = whole_gradient(s, 0);
    const Symmetric stress = stress_of(specimen);
    reading[READING_TIME] = time;
    reading[READING_STRAIN] = strain;
    FOR_AXES(k)
        reading[READING_STRETCH + k] = 1 + h.c[k][k];
    memcpy(reading + READING_STRESS, stress.c, sizeof stress.c);
    reading[READING_VOLUME_RATIO] = 1 + jacobian_excess(h);
    reading[READING_ENERGY] = specimen->model->find_energy(s, &s->bodies->material, 0);
    reading[READING_DISSIPATION] = value_or_zero(s, s->particles.material.dissipation, 0);
    memcpy(reading + READING_STATE, s->particles.material.state,
           specimen->bytes - 9 * sizeof(double));
}

static void drive_path(Guard *guard, const MaterialTest *test, const PathRule *rule,
                       PathResult *result) {
    const Loading *loading = &test->loading;
    const double strain = loading->strain / STEPS;
    const double dt = fabs(strain) / loading->rate;
    Specimen specimen = make_specimen(guard, &test->problem);
    const Body *body = specimen.state.bodies;
    Tensor increment = ZERO;
    bool is_whole = take_step(&specimen, increment, 0, 0, 0);
    for (int step = 1; step <= CONFINING_STEPS && loading->pressure > 0; step++)
        is_whole &=
            take_step(&specimen, increment, 7, loading->pressure * step / CONFINING_STEPS, dt);
    FOR_AXES(k)
        increment.c[k][k] = rule->driven >> k & 1 ? expm1(strain) : 0;
    increment.c[0][1] = rule->shears ? strain : 0;
    specimen.last_free = 0;
    *result = (PathResult){.name = rule->name, .stress = rule->shears ? 3 : 0};
    for (int step = 0; step <= STEPS && is_whole; step++) {
        if (step > 0 && !take_step(&specimen, increment, rule->free, loading->pressure, dt))
            break;
        is_whole = !body->can_fail || !has_broken(&specimen.state, body, 0, stress_of(&specimen));
        if (step % STEPS_TO_A_READING == 0 || !is_whole)
            take_reading(guard, &specimen, step * dt, step * strain, result);
    }
}

void drive_paths(Guard *guard, MaterialTest *test) {
    for (int i = 0; i < PATHS; i++)
        drive_path(guard, test, &rules[i], &test->path[i]);
}
