/* Random polygons and rings collide on a floor, at a tenth of their wave speed. Every other set is
 * plastic, and is crushed by a platen. Their corners are too sharp for the grid, so a few bodies
 * are handed over; but each run must end, and keep its energy but for what the filter takes. */
#include "harness.h"
#include "samples.h"

#include <stdio.h>

typedef struct {
    char text[3000];
} Text;

#define APPEND(to, ...) \
    snprintf((to)->text + strlen((to)->text), sizeof(to)->text - strlen((to)->text), __VA_ARGS__)

static void add_body(Text *bodies, int index, bool is_ring) {
    const double centre[2] = {0.55 + 0.9 * index + 0.02 * random_number(),
                              0.6 + 0.1 * random_number()};
    const int corners = 5 + (int)lround(2 * random_number());
    const double first = 3 * random_number();
    APPEND(bodies, "{material: %s, velocity: [%g, ", index == 1 ? "other" : "soft",
           0.1 * (1 - index) + 0.03 * random_number());
    APPEND(bodies, "%g], shape: ", -0.05 + 0.05 * random_number());
    if (is_ring) {
        APPEND(bodies, "{ring: {center: [%g, %g], inner_radius: 0.25, outer_radius: 0.42}}},",
               centre[0], centre[1]);
        return;
    }
    APPEND(bodies, "{polygon: {points: [");
    for (int c = 0; c < corners; c++) {
        const double angle = first + (c + 0.25 * random_number()) * 2 * M_PI / corners;
        const double radius = 0.36 + 0.06 * random_number();
        APPEND(bodies, "[%g, %g],", centre[0] + radius * cos(angle),
               centre[1] + radius * sin(angle));
    }
    APPEND(bodies, "]}}},");
}

/* The energy balance must stay between minus `most_lost` and `most_made` of all the energy. */
static void collide(int set, const char *overrides, double most_lost, double most_made) {
    for (int skipped = 0; skipped < 100 * set; skipped++)
        random_number();
    const bool is_plastic = set % 2;
    const double friction = (double[]){0, 0.3, 0.8, 0.3}[set / 2 % 4];
    const char *model =
        is_plastic ? "j2_plastic, yield_stress: 0.02, hardening_modulus: 0.05" : "neo_hookean";
    Text bodies = {""};
    for (int index = 0; index < 3; index++)
        add_body(&bodies, index, index == 1 && set % 3 == 0);
    if (is_plastic)
        APPEND(
            &bodies,
            "{shape: {box: {min: [-0.3, 1.15], max: [3.3, 1.35]}}, rigid: {velocity: [0, -0.07]}}");
    Run *run = run_case(
        BLOCK_CASE,
        "grid={min: [-1.47, 0], max: [4.53, 2.52], cell_size: 0.06}; time.end=10; gravity=[0, "
        "-0.02];"
        "walls={y_min: {type: contact, friction: %g}, x_min: contact, x_max: contact, y_max: "
        "contact}; contact={friction: %g};"
        "materials={soft: {model: %s, youngs_modulus: 1, poisson_ratio: 0.2, density: 1},"
        " other: {model: %s, youngs_modulus: 3, poisson_ratio: 0.4, density: 1}}; bodies=[%s]; %s",
        friction, friction, model, model, bodies.text, overrides);
    const double *balance = history_column(run, "energy_balance");
    const double scale =
        history_column(run, "total_energy")[0] + fabs(last_in_history(run, "external_work"));
    for (int row = 0; row < row_count(run); row++)
        ASSERT_BETWEEN(balance[row] / scale, -most_lost, most_made);
}

/* Elastic bodies ring after each blow, at waves of a few cells, and the filter takes up to 26%. */
LOOP_TEST(STUDY, random_bodies_collide_without_failing, 24) {
    collide(_i, AS_WRITTEN, _i % 2 ? 0.1 : 0.33, 0.1);
}

LOOP_TEST(STUDY, with_no_filter_elastic_ones_keep_their_energy, 3) {
    collide(2 * _i, "wls.filter=0", 0.06, 0.06);
}
