/* WLS while its particles lie on the lattice that they were seeded on. */
#include "harness.h"
#include "host/driver/particles/rows.h"
#include "samples.h"

static void assert_on_lattice(const Run *run, int per_cell) {
    ck_assert_int_eq(run->state.lattice.per_cell, per_cell);
    ck_assert_int_eq(wlspic_get_summary(run)->sorts, 1);
}

static void assert_columns_agree(Run *run, Run *reference, const char *name, double share) {
    const double *values = particle_column(run, name);
    const double *expected = particle_column(reference, name);
    double largest = 0;
    for (int p = 0; p < particle_count(run); p++)
        largest = fmax(largest, fabs(expected[p]));
    ck_assert(largest > 0);
    for (int p = 0; p < particle_count(run); p++)
        check_near(__FILE__, __LINE__, name, values[p], expected[p], share * largest);
}

static void assert_passes_agree(const char *overrides, int per_cell, double share) {
    Run *runs[2];
    for (int uses = 0; uses < 2; uses++) {
        runs[uses] = start_case(BLOCK_CASE, "time.cfl=0.4; %s; wls.lattice=%s", overrides,
                                uses ? "true" : "false");
        step_case(runs[uses], 3);
        assert_on_lattice(runs[uses], uses * per_cell);
    }
    assert_columns_agree(runs[1], runs[0], "vx", share);
    assert_columns_agree(runs[1], runs[0], "sxx", share);
    assert_columns_agree(runs[1], runs[0], "x", share);
}

/* Each body has empty sites, and lies across several blocks. */
LOOP_TEST(BACKEND, passes_along_the_axes_give_what_any_particles_would, 11) {
    static const char *const bodies[] = {
        BLOCK_1D "grid.max=[9]; bodies.0.shape.box={min: [5.81], max: [6.93]};"
                 "bodies.0.velocity=[0.02*sin(9*X)]",
        "bodies.0.shape={disk: {center: [0.77, 0.83], radius: 0.27}};"
        "bodies.0.velocity=[0.02*sin(9*Y), 0.02*sin(7*X)]",
        BLOCK_3D "bodies.0.shape={sphere: {center: [0.77, 0.83, 0.71], radius: 0.19}};"
                 "bodies.0.velocity=[0.02*sin(9*Y), 0.02*sin(7*Z), 0.02*sin(8*X)]"};
    const int dimension = 1 + _i / 4;
    const int per_cell = 1 + _i % 4;
    const bool single = (dimension + per_cell) % 2;
    char overrides[512];
    snprintf(overrides, sizeof overrides, "%s; bodies.0.particles_per_cell=%g; precision=%s",
             bodies[dimension - 1], pow(per_cell, dimension), single ? "single" : "double");
    assert_passes_agree(overrides, per_cell, single ? 1e-3 : 1e-10);
}

#define BESIDE_IT(keys)                                                            \
    "bodies=[{material: soft, shape: {box: {min: [0.5, 0.5], max: [0.9, 0.9]}}}, " \
    "{shape: {box: {min: [0.9, 0.5], max: [1.3, 0.9]}}, " keys "}]"

LOOP_TEST(BACKEND, so_they_do_with_all_that_acts_on_a_body, 6) {
    static const char *const cases[] = {
        "geometry=axisymmetric; bodies.0.shape.box.min.0=0; bodies.0.body_force=[0.1*Y, 0.2]",
        "bodies.0.constraints=[{where: X < 0.52, velocity: [0, 0.01]}];"
        "bodies.0.loads=[{where: Y > 0.91, pressure: 20}]",
        "grid.max.0=0.8; walls={x_min: periodic, x_max: periodic};"
        "bodies.0.shape.box={min: [0, 0.52], max: [0.8, 0.92]}; bodies.0.velocity=[0.02*sin(9*Y), "
        "0.02*sin(2.5*pi*X)]",
        "grid.max.0=0.9; walls={x_min: periodic, x_max: periodic};"
        "bodies.0.shape.box={min: [0, 0.52], max: [0.9, 0.92]}; bodies.0.velocity=[0.02*sin(9*Y), "
        "0.02*sin(2*pi*X/0.9)]",
        "grid.min.1=0.52; walls.y_min=fixed; gravity=[0.3, -0.1]; "
        "materials.soft.poisson_ratio=0.49",
        "materials.metal={model: j2_plastic, youngs_modulus: 2000, poisson_ratio: 0.3, density: "
        "3000, yield_stress: 1}; contact=welded;" BESIDE_IT(
            "material: metal, velocity: [-0.01, 0]")};
    assert_passes_agree(cases[_i], 2, 1e-10);
}

LOOP_TEST(BACKEND, other_arrangements_are_not_taken_for_it, 4) {
    static const char *const cases[] = {
        "bodies.0.layout=fitted", "bodies.0.displacement=[1e-5*Y, 0]",
        "bodies.0.particles_per_cell=25", BESIDE_IT("material: soft, particles_per_cell: 9")};
    ck_assert(!is_on_lattice(&start_case(BLOCK_CASE, "%s", cases[_i])->state));
}

/* Four turns. Its kinetic energy goes into the stretch and back, so the sum is what is kept. */
LOOP_TEST(LONG, a_spinning_body_stays_on_it_and_keeps_its_energy, 2) {
    Run *run = run_case(BLOCK_CASE,
                        "%s grid.cell_size=0.05; time.end=100; parameters={x0: %g, y0: x0 + 0.01};"
                        "bodies.0.velocity=[-0.25*(Y - y0), 0.25*(X - x0)%s]",
                        _i ? BLOCK_3D : "", _i ? 0.66 : 0.71, _i ? ", 0" : "");
    assert_on_lattice(run, 2);
    static const char *const kept[] = {"total_energy", "angular_momentum_z"};
    for (int c = 0; c < COUNT(kept); c++)
        ASSERT_NEAR(last_in_history(run, kept[c]) / history_column(run, kept[c])[0], 1, 1e-3);
}

/* With nu = 0 and E = 1, the force on a unit face at a stretch s is (s - 1/s) / 2. */
static double pulling_force(double stretch) {
    return (stretch - 1 / stretch) / 2;
}

static Run *pull_to(double stretch) {
    return run_case("stretch",
                    "materials.rubber.poisson_ratio=0; grid.max.0=7; damping=0.3;"
                    "parameters.stretch=%g",
                    stretch);
}

/* The shortest waves of the squeezed block are 1.7 times as fast as its cells would have them. */
LOOP_TEST(LONG, it_outlasts_a_large_stretch_or_squeeze, 2) {
    const double stretch = _i ? 0.6 : 4.5;
    Run *run = pull_to(stretch);
    assert_on_lattice(run, 2);
    ck_assert_int_eq(wlspic_get_summary(run)->doubt_count, 0);
    ck_assert_int_eq(wlspic_get_summary(run)->steps_taken_back, 0);
    ASSERT_NEAR(last_in_history(run, "grip_force_x") / pulling_force(stretch), 1, 0.01);
}

/* A block coasts to 0.3 of its height. The particles of its sides must follow that, as it is along
 * them. Those of its top and bottom stop within a step of 0.4; the drift keeps steps under
 * 0.05. */
TEST(BACKEND, a_surface_particle_is_not_crushed_across_its_face) {
    Run *run = run_case(BLOCK_CASE, "materials.soft.youngs_modulus=1e-9; contact.self=false;"
                                    "time.end=0.7; bodies.0.velocity=[1, 0.72 - Y]");
    assert_on_lattice(run, 2);
    const Particles *all = &run->state.particles;
    double *change = test_memory(all->count * sizeof(double));
    double *area = test_memory(all->count * sizeof(double));
    download_row(run, particle_row(run, all->displacement_gradient, 3, ELEMENT_REAL), change);
    download_row(run, particle_row(run, all->area, 1, ELEMENT_REAL), area);
    int across = 0;
    for (int p = 0; p < all->count; p++) {
        across += area[p] != 0;
        if (area[p] != 0)
            ASSERT_BETWEEN(1 + change[p], 0.35, 0.4);
        else
            ASSERT_NEAR(1 + change[p], 0.3, 1e-6);
    }
    ck_assert_int_ge(across, 16);
}

/* It is left at a stretch of 5, when each particle needs two halvings at once. */
TEST(LONG, a_body_goes_on_soundly_from_it) {
    Run *run = pull_to(5.4);
    const wlspic_summary *summary = wlspic_get_summary(run);
    ck_assert(!is_on_lattice(&run->state));
    ck_assert_int_eq(summary->added_particles,
                     3 * (summary->particles - summary->surface_particles));
    ck_assert_int_eq(summary->doubt_count + summary->hand_overs, 0);
    ASSERT_NEAR(last_in_history(run, "grip_force_x") / pulling_force(5.4), 1, 0.03);
}

/* Its particles are then two cells apart, and no other geometry could hold them together. */
TEST(LONG, a_caller_can_set_a_velocity_without_leaving_it) {
    Run *run = start_case("stretch", "materials.rubber.poisson_ratio=0; damping=0.3");
    ASSERT_OK(wlspic_advance(run, 140, &error));
    double *velocity = particle_column(run, "vx");
    for (int p = 0; p < particle_count(run); p++)
        velocity[p] *= 0.9;
    ASSERT_OK(wlspic_set_particles(run, "vx", velocity, particle_count(run), &error));
    ASSERT_OK(wlspic_advance(run, INFINITY, &error));
    assert_on_lattice(run, 2);
    ASSERT_NEAR(last_in_history(run, "grip_force_x") / pulling_force(4), 1, 0.01);
}

TEST(BACKEND, a_plastic_body_leaves_it_at_a_small_strain) {
    Run *run =
        run_case(BLOCK_CASE, "materials.soft.model=j2_plastic; materials.soft.yield_stress=1;"
                             "time.end=0.25; bodies.0.velocity=[X - 0.7, 0.7 - Y]");
    ck_assert(!is_on_lattice(&run->state));
}

/* The prongs of a fork start ten cells apart, and are pressed together by their tips. */
TEST(LONG, faces_that_bend_towards_each_other_are_found) {
    Run *run = start_case(
        BLOCK_CASE,
        "grid={min: [-1, -2], max: [7, 2], cell_size: 0.1}; time.end=150; damping=0.05;"
        "bodies.0.shape={polygon: {points: [[0, -0.9], [5, -0.9], [5, -0.5], [0.4, -0.5], [0.4, "
        "0.5], [5, 0.5], [5, 0.9], [0, 0.9]]}};"
        "bodies.0.loads=[{where: '(X > 4.5)*(abs(Y) > 0.89)', pressure: '0.4*min(1, t/75)'}]");
    double gap = 1;
    double gap_on_lattice = gap;
    for (int time = 1; time <= 150; time++) {
        ASSERT_OK(wlspic_advance(run, time, &error));
        const double *y = particle_column(run, "y");
        const double *at_rest = particle_column(run, "Y");
        for (int p = 0; p < particle_count(run); p++)
            gap = at_rest[p] > 0.49 ? fmin(gap, 2 * y[p]) : gap;
        gap_on_lattice = is_on_lattice(&run->state) ? gap : gap_on_lattice;
    }
    ASSERT_BETWEEN(gap_on_lattice, 0.1, 0.5);
    ASSERT_BETWEEN(gap, -0.03, 0.03);
}

/* A shear of 2 sharpens two corners to 27 degrees, whose faces are nearly opposite. */
LOOP_TEST(LONG, those_of_a_convex_corner_are_not_taken_for_such, 6) {
    Run *run = run_case("shear", "grid.min=[%g, %g]", -1 - 0.06 * _i, -1 - 0.02 * _i);
    assert_on_lattice(run, 2);
    ASSERT_NEAR(last_in_history(run, "middle_sxy"), 2 / 2.6, 1e-6);
}

/* Both again, in few enough steps for any back end. The bodies coast, as their modulus is too low
 * to matter. The arms of the U end 1.8 cells apart, and the square is sheared by 1.5. */
LOOP_TEST(BACKEND, only_a_face_that_lies_ahead_ends_it, 2) {
    static const char *const bodies[] = {
        "bodies.0.shape={polygon: {points: [[0.3, 0.3], [1.2, 0.3], [1.2, 0.6], [0.6, 0.6], "
        "[0.6, 1.05], [1.2, 1.05], [1.2, 1.35], [0.3, 1.35]]}};"
        "bodies.0.velocity=[0, 0.6*(0.825 - Y)]",
        "bodies.0.velocity=[1.5*(Y - 0.72), 0]"};
    const Run *run =
        run_case(BLOCK_CASE, "materials.soft.youngs_modulus=1e-9; time.end=1; %s", bodies[_i]);
    ck_assert_int_eq(is_on_lattice(&run->state), _i);
}

/* After 100 cells, a step's move is under a thousandth of the travel. */
TEST(LONG, single_precision_follows_a_long_flight) {
    Run *run = run_case(BLOCK_CASE, "precision=single; grid.max.0=12; time.end=200;"
                                    "bodies.0.velocity=[0.05, 0]");
    assert_on_lattice(run, 2);
    const double *x = particle_column(run, "x");
    const double *at_rest = particle_column(run, "X");
    for (int p = 0; p < particle_count(run); p++)
        ASSERT_NEAR(x[p] - at_rest[p], 10, 1e-4);
}

TEST(BACKEND, a_run_resumes_exactly_on_a_squeezed_one) {
    const char *squeezed = "time.end=1.5; bodies.0.velocity=[-2*(X - 0.7), 0]";
    test_options.deterministic = true;
    Run *first = start_case(BLOCK_CASE, "%s", squeezed);
    Run *second = start_case(BLOCK_CASE, "%s", squeezed);
    const char *path = scratch_file();
    while (first->clock.squeeze == 0)
        step_case(first, 1);
    ASSERT_OK(wlspic_save(first, path, &error));
    ASSERT_OK(wlspic_restore(second, path, &error));
    step_case(first, 3);
    step_case(second, 3);
    assert_on_lattice(second, 2);
    ck_assert_mem_eq(particle_column(second, "sxx"), particle_column(first, "sxx"),
                     particle_count(first) * sizeof(double));
}
