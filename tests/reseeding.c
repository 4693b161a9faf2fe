/* A flowing body that WLS puts on new lattices, and the tracers that users see meanwhile. */
#include "harness.h"
#include "host/driver/particles/rows.h"
#include "samples.h"

#define METAL "materials.soft.model=j2_plastic; bodies.0.particles_per_cell=9; contact.self=false;"
#define IN_3D                                                               \
    BLOCK_3D "bodies.0.particles_per_cell=27; probes.0.at=[0.9, 0.6, 0.7];" \
             "bodies.0.shape={box: {min: [0.61, 0.57, 0.63], max: [0.91, 0.82, 0.83]}};"

/* Its modulus is too low to matter, so each point keeps its first velocity. The drift keeps steps
 * short. */
#define COASTING                                                                   \
    METAL "materials.soft.youngs_modulus=1e-9; materials.soft.yield_stress=1e-12;" \
          "probes=[{name: edge, at: [0.9, 0.6]}]; time.end=0.6;"                   \
          "bodies.0.velocity=[0.3 + 0.5*(X - 0.7) + 0.4*(Y - 0.7), 0.7 - Y];"

static const char *const variants[] = {
    "", "precision=single", "geometry=plane_stress", "geometry=axisymmetric",
    IN_3D "bodies.0.velocity=[0.3 + 0.5*(X - 0.7) + 0.4*(Y - 0.7), 0.7 - Y, 0]"};

static int64_t reseedings(const Run *run) {
    return wlspic_get_summary(run)->reseedings;
}

static void step_to_reseeding(Run *run) {
    for (const int64_t before = reseedings(run); reseedings(run) == before;) {
        ck_assert_ptr_null(wlspic_get_summary(run)->ended_by);
        step_case(run, 1);
    }
}

/* The integral of a row over the particles that the solver has. */
static double integral_of(Run *run, const void *array, int component) {
    const Particles *all = &run->state.particles;
    double *volume = test_memory(all->count * sizeof(double));
    double *values = test_memory(all->count * sizeof(double));
    download_row(run, particle_row(run, all->volume, 0, ELEMENT_REAL), volume);
    download_row(run, particle_row(run, array, component, ELEMENT_REAL), values);
    double sum = 0;
    for (int p = 0; p < all->count; p++)
        sum += volume[p] * values[p];
    return sum;
}

/* A run with no lattice has taken the same steps, until the first reseeding. */
LOOP_TEST(BACKEND, a_new_lattice_has_the_mass_momentum_and_state_of_the_old, 5) {
    Run *run = start_case(BLOCK_CASE, COASTING "%s", variants[_i]);
    Run *unmoved = start_case(BLOCK_CASE, COASTING "%s", variants[_i]);
    step_to_reseeding(run);
    step_case(unmoved, (int)run->clock.step - 1);
    unmoved->state.kept.is_renewed = false; /* so that its lattice outlasts the next step */
    unmoved->sorts_at_last_batch = -1;
    step_case(unmoved, 1);
    ck_assert_int_eq(wlspic_get_summary(unmoved)->sorts, 1);
    ck_assert_int_eq(run->state.lattice.per_cell, 3);
    const double share = _i == 1 ? 1e-5 : 1e-12;
    ASSERT_NEAR(last_in_history(run, "mass") / history_column(run, "mass")[0], 1, share);
    const Particles *now = &run->state.particles;
    const Particles *old = &unmoved->state.particles;
    ASSERT_NEAR(integral_of(run, now->velocity, 0) / integral_of(unmoved, old->velocity, 0), 1,
                share);
    for (int row = 0; row < run->problem->materials.rows; row++) {
        const double expected = integral_of(unmoved, old->material.state, row);
        ASSERT_NEAR(integral_of(run, now->material.state, row), expected,
                    share *
                        (fabs(expected) + integral_of(unmoved, old->material.plastic_strain, 0)));
    }
    ASSERT_NEAR(integral_of(run, now->material.dissipation, 0) /
                    integral_of(unmoved, old->material.dissipation, 0),
                1, share);
}

/* A linear velocity is carried over exactly, but for the shift that keeps the momentum. The
 * outermost sites lie up to a quarter of a spacing from the centre of their material, and have
 * under a third of it. Times the gradient, which ends at 2.5, that is 0.007. */
LOOP_TEST(BACKEND, users_see_the_same_particles_where_theory_has_them, 5) {
    Run *run = start_case(BLOCK_CASE, COASTING "%s", variants[_i]);
    const int count = particle_count(run);
    const double *at_rest[2] = {particle_column(run, "X"), particle_column(run, "Y")};
    const double *mass = particle_column(run, "mass");
    ASSERT_OK(wlspic_advance(run, INFINITY, &error));
    ck_assert_int_ge(reseedings(run), 1);
    ck_assert_int_gt(run->state.tracers.count, 0);
    ck_assert_int_eq(particle_count(run), count);
    ck_assert_int_eq(wlspic_get_summary(run)->outflow_particles, 0);
    ck_assert_mem_eq(particle_column(run, "X"), at_rest[0], count * sizeof(double));
    ck_assert_mem_eq(particle_column(run, "mass"), mass, count * sizeof(double));
    const double *x = particle_column(run, "x");
    const double *y = particle_column(run, "y");
    const double *vy = particle_column(run, "vy");
    const double *shear = particle_column(run, "Fxy");
    const double *squeeze = particle_column(run, "Fyy");
    for (int p = 0; p < count; p++) {
        const double across = at_rest[0][p] - 0.7, up = at_rest[1][p] - 0.7;
        ASSERT_NEAR(x[p], at_rest[0][p] + 0.6 * (0.3 + 0.5 * across + 0.4 * up), 0.002);
        ASSERT_NEAR(y[p], at_rest[1][p] - 0.6 * up, 0.002);
        ASSERT_NEAR(vy[p], -up, 0.007);
        ASSERT_NEAR(shear[p], 0.24, 1e-3);
        ASSERT_NEAR(squeeze[p], 0.4, 1e-3);
    }
    ASSERT_NEAR(last_in_history(run, "edge_ux"), 0.6 * 0.36, 0.002);
    ASSERT_NEAR(last_in_history(run, "edge_uy"), 0.6 * 0.1, 0.002);
}

TEST(BACKEND, a_run_resumes_exactly_between_two_reseedings) {
    test_options.deterministic = true;
    Run *first = start_case(BLOCK_CASE, COASTING "time.end=0.8");
    Run *second = start_case(BLOCK_CASE, COASTING "time.end=0.8");
    const char *path = scratch_file();
    step_to_reseeding(first);
    step_case(first, 1);
    ASSERT_OK(wlspic_save(first, path, &error));
    ASSERT_OK(wlspic_restore(second, path, &error));
    step_to_reseeding(first);
    step_to_reseeding(second);
    ck_assert_int_eq(reseedings(second), 2);
    static const char *const columns[] = {"x", "vy", "sxx", "Fxy", "plastic_strain"};
    for (int c = 0; c < COUNT(columns); c++)
        ck_assert_mem_eq(particle_column(second, columns[c]), particle_column(first, columns[c]),
                         particle_count(first) * sizeof(double));
    ck_assert(last_in_history(second, "edge_ux") == last_in_history(first, "edge_ux"));
}

LOOP_TEST(BACKEND, a_caller_gets_back_what_it_sets, 3) {
    const char *name = (const char *[]){"x", "plastic_strain", "vx"}[_i];
    Run *run = start_case(BLOCK_CASE, COASTING "wls.filter=0");
    step_to_reseeding(run);
    step_case(run, 1);
    const int count = particle_count(run);
    const double *y = particle_column(run, "y");
    double *values = particle_column(run, name);
    for (int p = 0; p < run->state.tracers.count; p += 2)
        values[p] += 0.003;
    ASSERT_OK(wlspic_set_particles(run, name, values, count, &error));
    ck_assert_int_eq(particle_count(run), count);
    const double *seen[2] = {particle_column(run, name), particle_column(run, "y")};
    for (int p = 0; p < count; p++) {
        ASSERT_NEAR(seen[0][p], values[p], 1e-9);
        ASSERT_NEAR(seen[1][p], y[p], 1e-12);
    }
    ASSERT_OK(wlspic_advance(run, INFINITY, &error));
    ck_assert_int_eq(reseedings(run), 1);
    ASSERT_NEAR(last_in_history(run, "edge_uy"), 0.6 * 0.1, 0.002);
}

TEST(BACKEND, tracers_become_particles_again_at_a_hand_over) {
    Run *run = run_case(BLOCK_CASE, COASTING "wls.hand_over.time=0.5");
    const wlspic_summary *summary = wlspic_get_summary(run);
    ck_assert_int_eq(summary->reseedings, 1);
    ck_assert_int_eq(summary->hand_overs, 1);
    ck_assert_int_eq(run->state.particles.count, particle_count(run) - summary->surface_particles);
    ck_assert_int_eq(summary->outflow_particles, 0);
    static const char *const kept[] = {"mass", "momentum_x"};
    for (int c = 0; c < COUNT(kept); c++)
        ASSERT_NEAR(last_in_history(run, kept[c]) / history_column(run, kept[c])[0], 1, 1e-9);
    ASSERT_NEAR(last_in_history(run, "edge_ux"), 0.6 * 0.36, 0.002);
}

LOOP_TEST(BACKEND, what_belongs_to_material_points_is_not_reseeded, 4) {
    static const char *const cases[] = {
        "bodies.0.particles_per_cell=4", "bodies.0.body_force=[1e-9*Y, 0]",
        "bodies.0.loads=[{where: Y > 0.91, pressure: 1e-20}]", "wls.lattice=false"};
    ck_assert_int_eq(reseedings(run_case(BLOCK_CASE, COASTING "time.end=0.45; %s", cases[_i])), 0);
}

#define IMPACT                                                                                \
    "grid: {min: [-2.03, 0], max: [4, 4], cell_size: 0.125}\n"                                \
    "walls: {y_min: contact}\n"                                                               \
    "time: {end: 2}\n"                                                                        \
    "materials: {m: {model: j2_plastic, youngs_modulus: 300, poisson_ratio: 0.3, density: 1," \
    " yield_stress: 1, hardening_modulus: 0.5}}\n"                                            \
    "bodies: [{material: m, particles_per_cell: 9, velocity: [0.5, -1.2],"                    \
    " shape: {disk: {center: [0, 2.11], radius: 1}}}]\n"                                      \
    "probes: [{name: top, at: [0, 3.11]}, {name: side, at: [1, 2.11]}]\n"

/* A disk that flies nine cells to a rough wall, a bar on a fixed one, and a sheet that necks. */
LOOP_TEST(LONG, other_flows_end_as_they_do_with_their_own_particles, 3) {
    static const char *const cases[] = {
        "contact.friction=0.2",
        "grid.min.0=0; walls={x_min: symmetry, y_min: fixed}; bodies.0.velocity=[0, -1.1];"
        "bodies.0.shape={box: {min: [0, 0], max: [1.03, 3.11]}}",
        "geometry=plane_stress; grid.min.0=-4.03; bodies.0.velocity=[1.3*X, 1.3*(2.11 - Y)];"
        "materials.m.hardening_modulus=0.1"};
    Run *run = run_case(IMPACT, "%s", cases[_i]);
    Run *plain = run_case(IMPACT, "wls.lattice=false; %s", cases[_i]);
    ck_assert_int_ge(reseedings(run), 1);
    assert_sound(run);
    static const char *const columns[] = {"top_ux", "top_uy", "side_ux", "side_uy"};
    for (int c = 0; c < COUNT(columns); c++)
        ASSERT_NEAR(last_in_history(run, columns[c]), last_in_history(plain, columns[c]),
                    0.125 / 4);
}

/* With nu = 0 a coasting block can stretch without end. A spacing is 2.5 cells long at 7.5. */
TEST(LONG, tracers_are_split_before_they_are_too_long_for_that) {
    Run *run = run_case(BLOCK_CASE, COASTING "grid.max.0=7; time.end=12;"
                                             "bodies.0.velocity=[X - 0.5, 0]");
    const wlspic_summary *summary = wlspic_get_summary(run);
    ck_assert_int_ge(summary->reseedings, 4);
    ck_assert_int_eq(run->state.tracers.count, 0);
    ck_assert_int_ge(summary->added_particles,
                     7 * (summary->particles - summary->surface_particles));
    ASSERT_NEAR(last_in_history(run, "edge_ux") / (12 * 0.4), 1, 0.02);
}
