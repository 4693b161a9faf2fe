/* Saving and restoring through the C API. tests/cli/test_resume.py has the output folder's side. */
#include "harness.h"
#include "host/driver/simulation.h"
#include "samples.h"

#include <pthread.h>
#include <stdio.h>

static void assert_same_bits(Run *run, Run *reference) {
    static const char *const particles[] = {"x", "vx", "sxx", "J"};
    static const char *const totals[] = {"time", "total_energy", "external_work", "dissipation"};
    const wlspic_summary *own = wlspic_get_summary(run);
    const wlspic_summary *other = wlspic_get_summary(reference);
    ck_assert_int_eq(own->steps, other->steps);
    ck_assert_int_eq(own->sorts, other->sorts);
    ck_assert_int_eq(own->hand_overs, other->hand_overs);
    ck_assert_int_eq(own->warning_count, other->warning_count);
    ck_assert_int_eq(own->outflow_particles, other->outflow_particles);
    ck_assert_int_eq(own->history_rows, other->history_rows);
    for (int c = 0; c < 4; c++) {
        ck_assert_msg(memcmp(particle_column(run, particles[c]),
                             particle_column(reference, particles[c]),
                             particle_count(run) * sizeof(double)) == 0,
                      "%s differs", particles[c]);
        ck_assert_msg(memcmp(history_column(run, totals[c]), history_column(reference, totals[c]),
                             row_count(run) * sizeof(double)) == 0,
                      "%s differs", totals[c]);
    }
}

/* A new simulation of the case, changed by `more`, in the state of `run`. */
static Run *reborn(Run *run, const char *source, const char *overrides, const char *more) {
    ASSERT_OK(wlspic_save(run, scratch_file(), &error));
    Run *next = start_case(source, "%s; %s", overrides, more);
    ASSERT_OK(wlspic_restore(next, scratch_file(), &error));
    return next;
}

/* The run is saved and restored after every `stride` of its steps. */
static void assert_relay_is_exact(const char *source, const char *overrides, int steps,
                                  int stride) {
    test_options.deterministic = true;
    Run *unbroken = start_case(source, "%s", overrides);
    step_case(unbroken, steps);
    Run *relay = reborn(start_case(source, "%s", overrides), source, overrides, "");
    for (int step = 0; step < steps; step += stride) {
        step_case(relay, stride);
        relay = reborn(relay, source, overrides, "");
    }
    assert_same_bits(relay, unbroken);
}

#define MOVING "bodies.0.velocity=[1 + 0.3*sin(5*Y), 0.3*sin(5*X)];"

LOOP_TEST(BACKEND, a_restored_run_has_the_same_bits, 3) {
    const char *const overrides[] = {CRUSHER_2D BRITTLE "bodies.2.rigid.mass=300",
                                     MOVING "precision=single; method=gimp; time.scheme=usf",
                                     BLOCK_1D
                                     "bodies.0.velocity=2; grid.max=[1.5]; walls.x_max=outflow"};
    assert_relay_is_exact(BLOCK_CASE, overrides[_i], 14, 7);
}

static const char *const relays[][2] = {
    {BLOCK_CASE, CRUSHER_2D},
    {BLOCK_CASE, CRUSHER_2D BRITTLE},
    {BLOCK_CASE, CRUSHER_2D BRITTLE "wls.hand_over.time=0.05; time.scheme=usf"},
    {BLOCK_CASE, CRUSHER_2D "time.scheme=musl; bodies.2.rigid.mass=300; precision=single"},
    {BLOCK_CASE, CRUSHER_3D BRITTLE},
    {BLOCK_CASE, CRUSHER_2D FREE_ROLLER "bodies.1.method=wls"},
    {BLOCK_CASE, CRUSHER_2D STAGED_METAL SOFTENING},
    {BLOCK_CASE, CRUSHER_2D STAGED_RUBBER "geometry=plane_stress"},
    {BLOCK_CASE, CRUSHER_2D STAGED_LIQUID ROUND "precision=single"},
    {"swelling_sphere", "parameters.n=40; method=fem"},
    {BLOCK_CASE, SHAKEN_2D},
    {BLOCK_CASE, SHAKEN_2D "method=gimp; precision=single"},
    {BLOCK_CASE, HAIRPIN_2D},
    {BLOCK_CASE, KNIFE_WITHIN},
    {BLOCK_CASE, KNIFE_ON_WALL "precision=single"},
    {BLOCK_CASE, HAIRPIN_2D "wls.hand_over.time=0.2"},
    {BLOCK_CASE, MOVING PUBLISHED "time.scheme=usl"},
    {BLOCK_CASE, MOVING "method=bspline; gimp.gradient_enhanced=true; gravity=[0, -1]"},
    {BLOCK_CASE,
     MOVING "method=cpgimp; grid.max=[1, 2]; walls.x_max=outflow; bodies.0.velocity.0=4"},
    {BLOCK_CASE,
     "bodies.0.displacement=[0.7*(X - 0.6), 0]; bodies.0.velocity=[4*(X - 0.4), 0.1*X]"},
    {"rubber_mount", "analysis=dynamic; time={end: 1}; bodies.pad.velocity=[30*X, 0]"},
    {"rubber_mount", "analysis=dynamic; time={end: 1}; wls.hand_over.time=1e-6"},
    {BLOCK_CASE, GLUED_2D},
    {BLOCK_CASE,
     "bodies.0.velocity=[0, X - 0.51]; bodies.0.constraints=[{where: X < 0.52, velocity: [0, 0]}]"},
    {"press_fit", "analysis=dynamic; time={end: 1}; parameters.n=4"},
    {"ring", "parameters.n=6"},
    {"ellipse", "parameters.n=6; method=gimp"},
    {"ring", "parameters.n=6; method=fem"},
    {"indentation",
     "parameters.n=1; parameters.v=900; materials.aluminium.failure.plastic_strain=0.05"},
};

LOOP_TEST(HOST, a_run_restored_at_every_step_has_the_same_bits, COUNT(relays)) {
    assert_relay_is_exact(relays[_i][0], relays[_i][1], 16, 1);
}

TEST(HOST, so_has_a_run_of_free_rigid_bodies) {
    assert_relay_is_exact(BLOCK_CASE, KNOCK, 60, 4);
}

/* Long enough for many sorts, and for particles and a rigid body to leave the grid. */
LOOP_TEST(LONG_HOST, every_state_of_a_long_run_can_be_restored, 3) {
    const char *const overrides[] = {
        "parameters.n=2; grid.min=[-0.13, -0.13]; grid.max=[0.128, 0.128]; walls={x_max: outflow, "
        "x_min: outflow, y_min: outflow, y_max: outflow}; precision=single",
        "parameters.n=8; method=bspline",
        "parameters.n=2; parameters.v=900; method=gimp; grid.min.2=-0.009; grid.max.2=0.015; "
        "walls.z_min=outflow; walls.z_max=outflow; time.end=3e-5"};
    const char *source = (const char *[]){"tank", "upsetting", "indentation"}[_i];
    Run *run = start_case(source, "%s", overrides[_i]);
    const wlspic_summary *summary = wlspic_get_summary(run);
    for (int part = 1; part <= 12; part++) {
        ASSERT_OK(wlspic_advance(run, summary->end_time * part / 12, &error));
        ck_assert_int_eq(wlspic_get_summary(reborn(run, source, overrides[_i], ""))->steps,
                         summary->steps);
    }
    ck_assert(summary->sorts > 3 && (_i == 1 || summary->outflow_particles > 0));
}

/* In free fall the motion is exact for any steps, so a step that the clock miscounts would show.
 * The first run stops short of its last step, or after it. */
LOOP_TEST(BACKEND, a_run_is_extended_to_a_later_end, 6) {
    const char *falling =
        _i % 2 ? "gravity=[0.5, 0]; time={end: 0.1, step: 0.03}" : "gravity=[0.5, 0]; time.end=0.1";
    const double end = _i < 4 ? 0.25 : 0.101;
    Run *run = start_case(BLOCK_CASE, "%s", falling);
    const wlspic_summary *summary = wlspic_get_summary(run);
    while (summary->time + (_i / 2 == 1) * summary->dt < 0.1 - 1e-12)
        step_case(run, 1);
    run = reborn(run, BLOCK_CASE, falling, _i < 4 ? "time.end=0.25" : "time.end=0.101");
    step_case(run, 1000);
    ASSERT_NEAR(wlspic_get_summary(run)->time, end, 0);
    ASSERT_NEAR(particle_column(run, "vx")[5], 0.5 * end, 1e-12);
    ASSERT_NEAR(particle_column(run, "x")[5] - particle_column(run, "X")[5], 0.25 * end * end,
                1e-12);
}

static const char *const changes[][2] = {
    {"materials.soft.density=999", "materials.soft.density was '1000' and is now '999'"},
    {"damping=1", "damping was left out and is now '1'"},
    {"bodies.0={material: soft, shape: {box: {min: [0.51, 0.52], max: [0.91, 0.92]}}}",
     "bodies.0.name was 'block' and is now left out"},
    {"time.end=0.01", "beyond the time.end of 0.01"},
};

LOOP_TEST(HOST, a_changed_case_is_named_and_left_as_it_was, COUNT(changes)) {
    ASSERT_OK(wlspic_save(run_case(BLOCK_CASE, AS_WRITTEN), scratch_file(), &error));
    Run *other = start_case(BLOCK_CASE, "%s", changes[_i][0]);
    wlspic_error refusal;
    ck_assert_int_eq(wlspic_restore(other, scratch_file(), &refusal), WLSPIC_BAD_INPUT);
    ASSERT_CONTAINS(refusal.message, changes[_i][1]);
    step_case(other, 1);
    ck_assert_int_eq(wlspic_get_summary(other)->steps, 1);
}

#define FIRST_DEFAULTS                                                 \
    "wls.transfer=direct; gimp.anti_locking=false; refinement=false; " \
    "wls.hand_over.when_unresolved=false"

/* These files were written by the first release, ten steps into their cases, and must never be
 * written again. A later correction of the physics may move the rest of the run a little. */
LOOP_TEST(BACKEND, a_checkpoint_of_format_1_is_opened, 3) {
    const char *name = (const char *[]){"contact", "rupture", "net"}[_i];
    const wlspic_backend backend = test_options.backend;
    char source[64];
    char path[64];
    snprintf(source, sizeof source, "tests/data/format-1/%s.yaml", name);
    snprintf(path, sizeof path, "tests/data/format-1/%s.bin", name);
    test_options.backend = _i == 2 ? WLSPIC_BACKEND_CPU : backend;
    Run *stored = start_case(source, AS_WRITTEN);
    ASSERT_OK(wlspic_restore(stored, path, &error));
    ck_assert_int_eq(wlspic_get_summary(stored)->steps, 10);
    ck_assert_int_eq(wlspic_get_summary(stored)->hand_overs, _i == 1);
    ck_assert_int_eq(row_count(stored), 11);
    step_case(stored, 5);
    Run *fresh = start_case(source, FIRST_DEFAULTS);
    test_options.backend = backend;
    step_case(fresh, 15);
    ASSERT_NEAR(last_in_history(stored, "total_energy") / last_in_history(fresh, "total_energy"), 1,
                1e-3);
    ASSERT_NEAR(last_in_history(stored, "dissipation") / last_in_history(fresh, "dissipation"), 1,
                1e-3);
}

static void *run_to_its_end(void *run) {
    return wlspic_advance(run, INFINITY, NULL) == WLSPIC_OK ? run : NULL;
}

TEST(HOST, two_simulations_run_at_once_in_one_process) {
    Run *ring = start_case("ring", "parameters.n=12");
    Run *crusher = start_case(BLOCK_CASE, CRUSHER_2D "grid.cell_size=0.025; time.end=0.1");
    pthread_t thread;
    void *ended;
    ck_assert_int_eq(pthread_create(&thread, NULL, run_to_its_end, ring), 0);
    ck_assert_ptr_nonnull(run_to_its_end(crusher));
    ck_assert_int_eq(pthread_join(thread, &ended), 0);
    ck_assert_ptr_nonnull(ended);
    assert_same_bits(ring, run_case("ring", "parameters.n=12"));
    assert_same_bits(crusher,
                     run_case(BLOCK_CASE, CRUSHER_2D "grid.cell_size=0.025; time.end=0.1"));
}

TEST(BACKEND, two_simulations_step_in_turn) {
    test_options.deterministic = true;
    const char *const overrides[] = {MOVING, MOVING "method=gimp"};
    Run *runs[] = {start_case(BLOCK_CASE, "%s", overrides[0]),
                   start_case(BLOCK_CASE, "%s", overrides[1])};
    for (int turn = 0; turn < 8; turn++)
        step_case(runs[turn % 2], 2);
    for (int i = 0; i < 2; i++) {
        Run *alone = start_case(BLOCK_CASE, "%s", overrides[i]);
        step_case(alone, 8);
        assert_same_bits(runs[i], alone);
    }
}

/* Self-contact parts the ring, a caller sets its velocity, and it is handed over. */
TEST(BACKEND, a_run_leaves_its_problem_as_it_was) {
    Run *run = start_case("closing_ring", "parameters.n=2; wls.hand_over.time=0.1");
    void *problem = memcpy(test_memory(sizeof(Problem)), run->problem, sizeof(Problem));
    void *body = memcpy(test_memory(sizeof(BodyInput)), run->problem->bodies, sizeof(BodyInput));
    double *velocity = particle_column(run, "vx");
    velocity[0] += 1e-3;
    ASSERT_OK(wlspic_set_particles(run, "vx", velocity, particle_count(run), &error));
    step_case(run, 4);
    ck_assert(run->is_edited && run->parts > 1 && run->summary.hand_overs == 1);
    ck_assert_mem_eq(problem, run->problem, sizeof(Problem));
    ck_assert_mem_eq(body, run->problem->bodies, sizeof(BodyInput));
}
