/* Particles in and on shapes, against their exact volumes and areas. */
#include "harness.h"
#include "host/driver/families/table.h"

#include <stdio.h>
#include <stdlib.h>

static Seeds seed_shape(int dimension, const char *shape, const char *layout, const char *walls) {
    char text[1024];
    const char *more = dimension == 3 ? ", 1" : "";
    snprintf(text, sizeof text,
             "dimension: %d\ngrid: {min: [-1, -1%s], max: [1, 1%s], cell_size: %s}\nwalls: {%s}\n"
             "time: {end: 1}\nmaterials: {m: {model: neo_hookean, youngs_modulus: 1, "
             "poisson_ratio: 0, density: 1}}\nbodies: [{material: m, layout: %s, shape: {%s}}]",
             dimension, dimension == 3 ? ", -1" : "", more, dimension == 3 ? "1/16" : "1/64", walls,
             layout, shape);
    wlspic_error error = {""};
    wlspic_case *input;
    Problem problem = {0};
    Seeds seeds = {0};
    bool seeded = wlspic_case_parse(text, "case", &input, &error) == WLSPIC_OK &&
                  read_problem(input, &problem, &error) == WLSPIC_OK &&
                  seed_problem(&problem, seeding_of, &seeds, &error) == WLSPIC_OK;
    ck_assert_msg(seeded, "%s", error.message);
    arena_free(&problem.arena);
    wlspic_case_free(input);
    return seeds;
}

#define SQUARE "{box: {min: [-0.5, -0.5], max: [0.5, 0.5]}}"
static const struct {
    int dimension;
    const char *shape, *layout;
    double volume, area;
} shapes[] = {
    {2, "box: {min: [-0.33, -0.2], max: [0.4, 0.51]}", "fitted", 0.73 * 0.71, 2.88},
    {2, "disk: {center: [0.1, 0], radius: 0.7}", "cartesian", 0.49 * M_PI, 1.4 * M_PI},
    {2, "disk: {center: [0.1, 0], radius: 0.7}", "fitted", 0.49 * M_PI, 1.4 * M_PI},
    {2, "ring: {center: [0, 0], inner_radius: 0.4, outer_radius: 0.9}", "fitted", 0.65 * M_PI,
     2.6 * M_PI},
    {2, "polygon: {points: [[0, 0], [0, 0.6], [0.8, 0]]}", "cartesian", 0.24, 2.4},
    {2, "implicit: X^2 + Y^2 - 0.64", "cartesian", 0.64 * M_PI, 1.6 * M_PI},
    {2, "implicit: abs(X) + abs(Y) - 0.707", "cartesian", 2 * 0.707 * 0.707, 4 * 0.707 * M_SQRT2},
    {2, "difference: [" SQUARE ", {disk: {center: [0.5, 0.5], radius: 0.6}}]", "cartesian",
     1 - 0.09 * M_PI, 2.8 + 0.3 * M_PI},
    {2, "union: [" SQUARE ", {box: {min: [0, -0.5], max: [0.75, 0.5]}}]", "cartesian", 1.25, 4.5},
    {2, "union: [" SQUARE ", {box: {min: [0.5, -0.5], max: [0.75, 0]}}]", "cartesian", 1.125, 4.5},
    {2,
     "intersection: [{disk: {center: [0, 0], radius: 0.8}}, {box: {min: [0, -1e6], max: [1e6, "
     "1e6]}}]",
     "cartesian", 0.32 * M_PI, 1.6 + 0.8 * M_PI},
    {3, "box: {min: [-0.3, -0.2, 0], max: [0.4, 0.5, 0.33]}", "fitted", 0.49 * 0.33,
     0.98 + 2.8 * 0.33},
    {3, "sphere: {center: [0, 0, 0.1], radius: 0.6}", "cartesian", 0.288 * M_PI, 1.44 * M_PI},
    {3, "ring: {center: [0, 0, 0], inner_radius: 0.3, outer_radius: 0.6}", "fitted", 0.252 * M_PI,
     1.8 * M_PI},
    {3, "cylinder: {from: [-0.2, -0.4, -0.4], to: [0.2, 0.4, 0.4], radius: 0.3}", "cartesian",
     0.108 * M_PI, 0.9 * M_PI},
    {3, "implicit: X^2 + Y^2 + Z^2 - 0.36", "cartesian", 0.288 * M_PI, 1.44 * M_PI},
};

/* The flux of position through the surface is the volume again, if normals point outwards. */
LOOP_TEST(HOST, particles_measure_volume_and_surface, COUNT(shapes)) {
    Seeds seeds = seed_shape(shapes[_i].dimension, shapes[_i].shape, shapes[_i].layout, "");
    double volume = 0;
    double area = 0;
    double flux = 0;
    for (int p = 0; p < seeds.count; p++) {
        const Sample *sample = &seeds.seeds[p].sample;
        volume += sample->volume;
        area += point_length(sample->area);
        flux += point_dot(sample->position, sample->area) / shapes[_i].dimension;
    }
    free(seeds.seeds);
    bool fitted = strcmp(shapes[_i].layout, "fitted") == 0;
    ASSERT_NEAR(volume / shapes[_i].volume, 1, fitted ? 1e-11 : 1e-2);
    ASSERT_NEAR(area / shapes[_i].area, 1, 6e-3);
    ASSERT_NEAR(flux / shapes[_i].volume, 1, 6e-3);
}

/* A notch in a square: each normal is exactly that of a face, and both faces reach the corner. */
TEST(HOST, corners_stay_sharp) {
    Seeds seeds = seed_shape(
        2, "difference: [" SQUARE ", {box: {min: [0.1, 0.2], max: [0.9, 0.9]}}]", "cartesian", "");
    double nearest[2] = {1, 1};
    for (int p = seeds.count - seeds.surface_count; p < seeds.count; p++) {
        const Sample *sample = &seeds.seeds[p].sample;
        ck_assert(sample->area.c[0] * sample->area.c[1] == 0);
        int axis = sample->area.c[1] != 0;
        nearest[axis] =
            fmin(nearest[axis], hypot(sample->position.c[0] - 0.1, sample->position.c[1] - 0.2));
    }
    free(seeds.seeds);
    ASSERT_BETWEEN(fmax(nearest[0], nearest[1]), 0, 0.25 / 64);
}

TEST(HOST, symmetry_walls_trim_a_body_and_leave_it_no_surface_there) {
    Seeds seeds = seed_shape(2, "disk: {center: [-1, -1], radius: 0.5}", "fitted",
                             "x_min: symmetry, y_min: symmetry");
    double volume = 0;
    double area = 0;
    for (int p = 0; p < seeds.count; p++) {
        volume += seeds.seeds[p].sample.volume;
        area += point_length(seeds.seeds[p].sample.area);
    }
    free(seeds.seeds);
    ASSERT_NEAR(volume, M_PI / 16, 1e-13);
    ASSERT_NEAR(area, M_PI / 4, 1e-13);
}
