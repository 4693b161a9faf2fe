/* Bodies that nobody chose: random shapes and materials, anywhere in the grid, spun or pulled at
 * default settings. Each must end sound. */
#include "harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Cells, modulus and density are all 1. Each body fits in a ball of radius `size`. */
#define ANY_BODY                                                            \
    "version: 1\n"                                                          \
    "grid: {min: [-40, -40], max: [40, 40], cell_size: 1}\n"                \
    "materials: {m: {model: neo_hookean, youngs_modulus: 1, density: 1}}\n" \
    "bodies: [{material: m}]\n"

static char overrides[2048];

__attribute__((format(printf, 1, 2))) static void add(const char *format, ...) {
    const size_t used = strlen(overrides);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(overrides + used, sizeof overrides - used, format, arguments);
    va_end(arguments);
}

static double between(double low, double high) {
    return low + (high - low) * (random_number() + 1) / 2;
}

/* From a triangle to a star of nine points. */
static void add_polygon(double size) {
    const int corners = (int)between(3, 10);
    const double turn = between(0, 1);
    add("bodies.0.shape={polygon: {points: [");
    for (int i = 0; i < corners; i++) {
        const double angle = 2 * M_PI * (i + turn + between(-0.2, 0.2)) / corners;
        const double radius = size * between(0.6, 1);
        add("[%g, %g], ", radius * cos(angle), radius * sin(angle));
    }
    add("]}};");
}

static void add_plane_shape(double size) {
    const double kind = between(0, 4);
    const double a = between(0.2, 0.3) * size;
    const double angle = between(0, 2 * M_PI);
    if (kind < 2)
        add_polygon(size);
    else if (kind < 3)
        add("bodies.0.shape={difference: [{disk: {center: [0, 0], radius: %g}}, {disk: {center: "
            "[%g, %g], radius: %g}}]};",
            size, a * cos(angle), a * sin(angle), 1.2 * a);
    else
        add("bodies.0.shape={union: [{box: {min: [%g, %g], max: [%g, %g]}}, {disk: {center: [%g, "
            "%g], radius: %g}}]};",
            -0.8 * size, -1.5 * a, 0.8 * size, 1.5 * a, 1.5 * a * cos(angle), 1.5 * a * sin(angle),
            1.8 * a);
}

static void add_solid_shape(double size) {
    double a[3];
    for (int k = 0; k < 3; k++)
        a[k] = size * between(0.4, 0.57);
    add("dimension=3; grid.max=[40, 40, 40];");
    if (between(0, 1) < 0.5)
        add("bodies.0.shape={box: {min: [%g, %g, %g], max: [%g, %g, %g]}};", -1.3 * a[0], -a[1],
            -a[2], 1.3 * a[0], a[1], a[2]);
    else
        add("bodies.0.shape={cylinder: {from: [%g, %g, %g], to: [%g, %g, %g], radius: %g}};", -a[0],
            -a[1] / 2, -a[2] / 3, a[0], a[1] / 2, a[2] / 3, a[1]);
}

/* Up to a sixth of the speed of sound at the rim, for a turn or so, with a drift and a ringing. */
static void add_spin(double size, bool solid) {
    const double rate = between(0.08, 0.16) / size;
    const double ringing = between(-0.02, 0.02) / size;
    const double drift = between(-0.02, 0.02);
    add("time.end=%g; bodies.0.velocity=[%g + %g*X - %g*Y, %g*X", (solid ? 3 : 6) / rate, drift,
        ringing, rate, rate);
    add(solid ? " - %g*Z, %g*Y];" : "];", rate / 3, rate / 3);
}

/* The two ends are gripped, on the surface alone or through and through, and drawn apart or
 * sideways. */
static void add_pull(double size, bool solid) {
    const double end = 20 * size;
    const double along = between(0.2, 0.6) * size / end;
    const double across = between(-0.2, 0.2) * size / end;
    add("time.end=%g; bodies.0.constraints=[", end);
    for (int side = -1; side <= 1; side += 2)
        add("{where: %d*X >= %g, velocity: [%g*t/%g, %g*t/%g%s]}, ", side, 0.35 * size,
            2 * side * along, end, 2 * side * across, end, solid ? ", free" : "");
    add("];");
}

static Run *check_random_body(int seed, const char *settings) {
    for (int i = 0; i < 100 * seed; i++) /* each test starts from the same numbers */
        random_number();
    const bool solid = seed % 10 >= 8;
    const double size = solid ? between(4, 5) : between(6, 9);
    add("materials.m.poisson_ratio=%g; grid.min=[", between(0, 0.45));
    for (int k = 0; k < 2 + solid; k++)
        add("%g, ", between(-41, -40));
    add("];");
    if (between(0, 1) < 0.3)
        add("materials.m.model=j2_plastic; materials.m.yield_stress=%g; "
            "materials.m.hardening_modulus=0.1;",
            between(0.01, 0.05));
    (solid ? add_solid_shape : add_plane_shape)(size);
    (seed % 2 ? add_pull : add_spin)(size, solid);
    Run *run = run_case(ANY_BODY, "%s%s", overrides, settings);
    const wlspic_summary *summary = wlspic_get_summary(run);
    ck_assert_msg(summary->doubt_count == 0, "%s\n%s", overrides, summary->doubts[0]);
    return run;
}

enum { QUICK_BODIES = 10, BODIES = 50 };

LOOP_TEST(LONG, a_random_body_ends_sound, QUICK_BODIES) {
    check_random_body(_i, "");
}

/* The edges of these bodies' grips draw the surface particles apart. */
static const int opening_seeds[] = {45, 53, 101};

LOOP_TEST(LONG, one_whose_surface_opens_is_handed_over_in_time, 3) {
    const Run *run = check_random_body(opening_seeds[_i], "wls.lattice=false");
    ck_assert_int_eq(wlspic_get_summary(run)->hand_overs, 1);
}

LOOP_TEST(LONG, on_its_lattice_an_elastic_one_need_not_be, 3) {
    const Run *run = check_random_body(opening_seeds[_i], "");
    ck_assert_msg(wlspic_get_summary(run)->hand_overs == 0, "%s", overrides);
}

/* By these bodies' grips, the gradient that a surface particle is given would crush it. */
LOOP_TEST(LONG, nor_is_one_whose_surface_particles_grow_thin, 3) {
    static const int seeds[] = {35, 93, 115};
    const Run *run = check_random_body(seeds[_i], "");
    ck_assert_msg(wlspic_get_summary(run)->hand_overs == 0, "%s", overrides);
}

LOOP_TEST(STUDY, forty_more_random_bodies_end_sound, BODIES - QUICK_BODIES) {
    check_random_body(QUICK_BODIES + _i, "");
}
