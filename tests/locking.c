/* Nearly incompressible solids under WLS, against the theories of beams, plates and thick tubes. */
#include "harness.h"

/* A cantilever, 6 long and four cells deep, is suddenly given a small weight. */
#define BEAM                                                                                      \
    "version: 1\n"                                                                                \
    "parameters: {offset: 0}\n"                                                                   \
    "grid: {min: [0, -2], max: [8, 2], cell_size: 0.25}\n"                                        \
    "walls: {x_min: fixed}\n"                                                                     \
    "time: {end: 125}\n"                                                                          \
    "materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.499, density: 1}}\n" \
    "bodies:\n"                                                                                   \
    "  - material: m\n"                                                                           \
    "    shape: {box: {min: [0, offset/4], max: [6, 1 + offset/4]}}\n"                            \
    "    body_force: [0, -1e-6]\n"                                                                \
    "probes: [{name: tip, at: [6, 0.5]}]\n"

static const double nu = 0.499;
static const double shear_modulus = 1 / (2 + 2 * 0.499);

/* Over Timoshenko's. The tip swings to twice its deflection at rest. */
static double swing_of(const Run *run, double modulus) {
    const double at_rest =
        1e-6 * (pow(6, 4) / (8 * modulus / 12) + 36 / (2 * shear_modulus * 5 / 6));
    const double *tip = history_column(run, "tip_uy");
    double least = 0;
    for (int row = 0; row < row_count(run); row++)
        least = fmin(least, tip[row]);
    return -least / (2 * at_rest);
}

static void assert_beam_bends(double offset) {
    Run *run = run_case(BEAM, "parameters.offset=%g", offset);
    ASSERT_NEAR(swing_of(run, 1 / (1 - nu * nu)), 1, 0.06);
    assert_sound(run);
}

TEST(LONG, a_rubber_beam_with_faces_on_the_grid_lines_does_not_lock) {
    assert_beam_bends(0);
}

LOOP_TEST(STUDY, a_rubber_beam_does_not_lock_at_any_offset, 4) {
    assert_beam_bends(0.2 * (_i + 1));
}

TEST(STUDY, that_beam_locks_without_the_cure) {
    ASSERT_BETWEEN(swing_of(run_case(BEAM, "wls.anti_locking=false"), 1 / (1 - nu * nu)), 0, 0.7);
}

/* Half of a square section. */
LOOP_TEST(STUDY, a_rubber_beam_does_not_lock_in_3d, 2) {
    Run *run =
        run_case(BEAM,
                 "dimension=3; parameters.offset=%g; grid.min=[0, -2, 0]; grid.max=[8, 2, 2];"
                 "walls.z_min=symmetry; bodies.0.shape.box={min: [0, offset/4, 0], max: [6, 1 + "
                 "offset/4, 0.5]};"
                 "bodies.0.body_force=[0, -1e-6, 0]; probes.0.at=[6, 0.5, 0.25]; time.end=140",
                 0.37 * _i);
    ASSERT_NEAR(swing_of(run, 1), 1, 0.06);
    assert_sound(run);
}

/* A clamped disk of radius 5 and thickness 1 sags under its weight, as Mindlin's theory says. */
TEST(STUDY, a_rubber_plate_does_not_lock_round_an_axis) {
    Run *run = run_case(BEAM, "geometry=axisymmetric; grid.max=[5, 2]; walls={x_max: fixed};"
                              "bodies.0.shape.box.max.0=5; probes.0.at=[0, 0.5]; damping=0.2");
    const double stiffness = 1 / (12 * (1 - nu * nu));
    const double sag = 1e-6 * (pow(5, 4) / (64 * stiffness) + 25 / (4 * shear_modulus * 5 / 6));
    ASSERT_NEAR(last_in_history(run, "tip_uy") / -sag, 1, 0.06);
    assert_sound(run);
}

/* The cure must not let a confined body give way. Squeezed from all sides, a disk shrinks by its
 * bulk modulus alone. */
TEST(LONG, the_cure_leaves_the_bulk_modulus_alone) {
    Run *run = run_case(
        BEAM,
        "grid={min: [-2, -2], max: [2, 2], cell_size: 0.25}; walls={}; time.end=3; damping=50;"
        "bodies=[{material: m, shape: {disk: {center: [0.03, 0.07], radius: 1}},"
        " loads: [{pressure: '0.01*min(1, t)'}]}]; probes=[{name: tip, at: [0.53, 0.07]}]");
    const double lambda = 2 * shear_modulus * nu / (1 - 2 * nu);
    ASSERT_NEAR(last_in_history(run, "tip_ux") / (-0.5 * 0.01 / (2 * (lambda + shear_modulus))), 1,
                0.01);
}
