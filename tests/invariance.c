/* Properties that hold for any case: the answer does not depend on where the body is, which way its
 * axes point, the order of its particles or the units. Each loop draws a case of its own, from a
 * seed that is its number. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 16, STEPS = 12 };
static const char *const methods[] = {"wls", "gimp", "cpgimp", "bspline", "mpm"};

/* Two balls that meet each other, above a rough floor, in units of a cell. */
typedef struct {
    int dimension;
    const char *method;
    double centre[2][3], radius[2], velocity[2][3], gravity[3], phase;
} Drawn;

/* Axis k of the case is axis `from[k]` of what was drawn, mirrored if `sign[k]` is -1. */
typedef struct {
    int from[3], sign[3];
    double shift[3];
    double length, time, mass;
    bool is_reversed; /* the order of the bodies, and so of the particles */
} Frame;

static const Frame plain = {{0, 1, 2}, {1, 1, 1}, {0}, 1, 1, 1, false};

static Drawn draw(int seed) {
    for (int i = 0; i < 100 * seed; i++)
        random_number();
    Drawn drawn = {.dimension = seed % 3 == 2 ? 3 : 2,
                   .method = methods[seed % COUNT(methods)],
                   .phase = 3 * random_number()};
    for (int b = 0; b < 2; b++) {
        drawn.radius[b] = 2.2 + 0.3 * random_number();
        for (int k = 0; k < drawn.dimension; k++) {
            drawn.centre[b][k] = 7 + 0.3 * random_number();
            drawn.velocity[b][k] = 0.1 * random_number();
            drawn.gravity[k] = 0.01 * random_number();
        }
        drawn.centre[b][0] += (2 * b - 1) * (drawn.radius[b] + 0.35);
        drawn.velocity[b][0] -= (2 * b - 1) * 0.3;
        drawn.centre[b][1] = drawn.radius[b] + 0.15 + 0.1 * random_number();
        drawn.velocity[b][1] -= 0.2;
    }
    return drawn;
}

static double place(const Frame *frame, const double *point, int k) {
    const double along = point[frame->from[k]];
    return frame->length * (frame->sign[k] > 0 ? along : CELLS - along) + frame->shift[k];
}

static void print_vector(FILE *text, const Drawn *drawn, const Frame *frame, const double *vector,
                         double unit) {
    for (int k = 0; k < drawn->dimension; k++)
        fprintf(text, "%c%.17g", k ? ',' : '[',
                unit ? unit * frame->sign[k] * vector[frame->from[k]] : place(frame, vector, k));
    fputc(']', text);
}

static void print_body(FILE *text, const Drawn *drawn, const Frame *frame, int b) {
    fprintf(text, "- material: m%d\n  shape: {sphere: {radius: %.17g, center: ", b,
            frame->length * drawn->radius[b]);
    print_vector(text, drawn, frame, drawn->centre[b], 0);
    fputs("}}\n  velocity: ", text);
    print_vector(text, drawn, frame, drawn->velocity[b], frame->length / frame->time);
    fprintf(text, "\n  loads: [{pressure: %.17g * sin(%.17g * t + %.17g)}]\n",
            0.01 * frame->mass / frame->length / pow(frame->time, 2), 1 / frame->time,
            drawn->phase);
}

static Run *run_in_frame(const Drawn *drawn, const Frame *frame) {
    enum { ROOM = 4096 };
    char *source = test_memory(ROOM);
    FILE *text = fmemopen(source, ROOM, "w");
    const double stress = frame->mass / frame->length / pow(frame->time, 2);
    const int d = drawn->dimension;
    fprintf(text,
            "dimension: %d\nmethod: %s\ncontact: {friction: 0.3}\ntime: {end: %.17g, scheme: "
            "%s}\ngravity: ",
            d, drawn->method, 100 * frame->time, strcmp(drawn->method, "mpm") == 0 ? "musl" : "cd");
    print_vector(text, drawn, frame, drawn->gravity, frame->length / pow(frame->time, 2));
    for (int k = 0; k < d; k++)
        if (frame->from[k] == 1)
            fprintf(text, "\nwalls: {%c_%s: {type: contact, friction: 0.2}}", 'x' + k,
                    frame->sign[k] > 0 ? "min" : "max");
    Frame upright = *frame;
    upright.sign[0] = upright.sign[1] = upright.sign[2] = 1;
    fprintf(text, "\ngrid: {cell_size: %.17g, min: ", frame->length);
    print_vector(text, drawn, &upright, (double[]){0, 0, 0}, 0);
    fputs(", max: ", text);
    print_vector(text, drawn, &upright, (double[]){CELLS, CELLS, CELLS}, 0);
    fprintf(text,
            "}\nmaterials:\n  m0: &m {model: neo_hookean, youngs_modulus: %.17g, poisson_ratio: "
            "0.3, density: %.17g}\n"
            "  m1: {<<: *m, model: j2_plastic, yield_stress: %.17g}\nbodies:\n",
            stress, frame->mass / pow(frame->length, 3), 0.03 * stress);
    print_body(text, drawn, frame, frame->is_reversed);
    print_body(text, drawn, frame, !frame->is_reversed);
    fclose(text);
    Run *run = start_case(source, AS_WRITTEN);
    step_case(run, STEPS);
    return run;
}

typedef struct {
    const double *reference[3], *velocity[3], *mass, *stress;
} FitValues;

static FitValues fit_values_of(Run *run, int dimension) {
    FitValues fields = {.mass = particle_column(run, "mass"),
                        .stress = particle_column(run, "von_mises")};
    const double *zeros = test_memory(particle_count(run) * sizeof *zeros);
    for (int k = 0; k < 3; k++) {
        fields.reference[k] =
            k < dimension ? particle_column(run, (const char *[]){"X", "Y", "Z"}[k]) : zeros;
        fields.velocity[k] =
            k < dimension ? particle_column(run, (const char *[]){"vx", "vy", "vz"}[k]) : zeros;
    }
    return fields;
}

/* The particle of `fields` that lay at this point of what was drawn. */
static int counterpart(const FitValues *fields, int count, int dimension, const Frame *frame,
                       const double *point) {
    for (int q = 0; q < count; q++) {
        double distance = 0;
        for (int k = 0; k < dimension; k++)
            distance += fabs(fields->reference[k][q] - place(frame, point, k));
        if (distance < 1e-6 * frame->length && fields->mass[q] > 0)
            return q;
    }
    ck_abort_msg("a particle has no counterpart");
    return 0;
}

static void assert_invariant(const Drawn *drawn, const Frame *frame) {
    const double tolerance = 1e-9;
    const int d = drawn->dimension;
    Run *first = run_in_frame(drawn, &plain);
    Run *second = run_in_frame(drawn, frame);
    ck_assert_int_eq(particle_count(second), particle_count(first));
    ck_assert(last_in_history(first, "contact_dissipation") != 0 &&
              last_in_history(first, "material_dissipation") > 0);
    const FitValues a = fit_values_of(first, d);
    const FitValues b = fit_values_of(second, d);
    for (int p = 0; p < particle_count(first); p += 3) {
        const double point[3] = {a.reference[0][p], a.reference[1][p], a.reference[2][p]};
        if (!(a.mass[p] > 0))
            continue;
        const int q = counterpart(&b, particle_count(second), d, frame, point);
        for (int k = 0; k < d; k++)
            ASSERT_NEAR(frame->sign[k] * b.velocity[k][q] * frame->time / frame->length,
                        a.velocity[frame->from[k]][p], tolerance);
        ASSERT_NEAR(b.stress[q] * frame->length * pow(frame->time, 2) / frame->mass, a.stress[p],
                    tolerance);
    }
}

enum { DRAWS = 15 }; /* each method, twice in 2D and once in 3D */

LOOP_TEST(HOST, moving_everything_changes_nothing, DRAWS) {
    const Drawn drawn = draw(_i);
    Frame frame = plain;
    for (int k = 0; k < 3; k++)
        frame.shift[k] = 100 * random_number();
    assert_invariant(&drawn, &frame);
}

LOOP_TEST(HOST, a_mirror_image_moves_as_the_mirror_image, DRAWS) {
    const Drawn drawn = draw(_i);
    Frame frame = plain;
    frame.sign[_i / 3 % drawn.dimension] = -1;
    assert_invariant(&drawn, &frame);
}

LOOP_TEST(HOST, swapping_two_axes_swaps_the_answer, DRAWS) {
    const Drawn drawn = draw(_i);
    Frame frame = plain;
    const int k = _i / 3 % drawn.dimension;
    const int next = (k + 1) % drawn.dimension;
    frame.from[k] = next;
    frame.from[next] = k;
    assert_invariant(&drawn, &frame);
}

LOOP_TEST(HOST, the_order_of_bodies_changes_nothing, DRAWS) {
    const Drawn drawn = draw(_i);
    Frame frame = plain;
    frame.is_reversed = true;
    assert_invariant(&drawn, &frame);
}

LOOP_TEST(HOST, other_units_give_the_same_answer, DRAWS) {
    const Drawn drawn = draw(_i);
    Frame frame = plain;
    frame.length = pow(10, 6 * random_number());
    frame.time = pow(10, 6 * random_number());
    frame.mass = pow(10, 9 * random_number());
    assert_invariant(&drawn, &frame);
}

enum { SIDE = 10, POINTS = SIDE * SIDE };

static Run *run_listed(double points[POINTS][4], const int *order, const char *method) {
    FILE *file = fopen(scratch_file(), "w");
    fputs("x,y,vx,vy\n", file);
    for (int i = 0; i < POINTS; i++)
        for (int c = 0; c < 4; c++)
            fprintf(file, "%.17g%c", points[order[i]][c], c < 3 ? ',' : '\n');
    fclose(file);
    Run *run = start_case(
        "two_disks_coarse",
        "method=%s; grid={min: [0, 0], max: [16, 16], cell_size: 1}; walls={}; time={end: 100, "
        "scheme: musl};"
        "materials={m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}};"
        "bodies=[{material: m, shape: {points: {file: %s, volume: 0.25}}}]",
        method, scratch_file());
    step_case(run, STEPS);
    return run;
}

LOOP_TEST(HOST, the_order_of_listed_particles_changes_nothing, COUNT(methods)) {
    double points[POINTS][4];
    int order[POINTS];
    draw(_i);
    for (int i = 0; i < POINTS; i++) {
        const int cell[2] = {i % SIDE, i / SIDE};
        for (int k = 0; k < 2; k++) {
            points[i][k] = 5.25 + 0.5 * cell[k] + 0.1 * random_number();
            points[i][2 + k] = 0.3 + 0.05 * random_number();
        }
        order[i] = i;
    }
    const double *in_order = particle_column(run_listed(points, order, methods[_i]), "vx");
    for (int i = POINTS - 1; i > 0; i--) {
        const int other = (int)((i + 1) * (random_number() + 1) / 2);
        const int held = order[i];
        order[i] = order[other];
        order[other] = held;
    }
    const double *shuffled = particle_column(run_listed(points, order, methods[_i]), "vx");
    for (int i = 0; i < POINTS; i++)
        ASSERT_NEAR(shuffled[i], in_order[order[i]], 1e-12);
}
