/* What the back ends derive from a manufactured displacement. */
#include "harness.h"
#include "host/driver/simulation.h"

/* One component of a particle array, in the device's order. */
static const double *fetch(Run *run, const void *array, int component) {
    const Particles *particles = &run->state.particles;
    double *values = test_memory(particles->count * sizeof *values);
    run->device.backend->download(&run->device, values,
                                  (const double *)array + component * particles->stride,
                                  particles->count * sizeof *values);
    return values;
}

/* Eq. 18 of Wallstedt's proposal. */
TEST(BACKEND, body_force_of_the_axis_aligned_square_has_its_closed_form) {
    Run *run = start_case("axis_aligned", "parameters.n=6");
    step_case(run, 5);
    const double modulus = 1e4;
    const double lambda = modulus * 0.3 / (1.3 * 0.4);
    const double mu = modulus / 2.6;
    const double phase = 100 * M_PI * wlspic_get_summary(run)->time;
    const double amplitude[2] = {0.1 * cos(phase), 0.1 * sin(phase)};
    const Particles *particles = &run->state.particles;
    const double *at[2] = {fetch(run, particles->reference, 0),
                           fetch(run, particles->reference, 1)};
    for (int k = 0; k < 2; k++) {
        const double *derived = fetch(run, particles->loads.body_acceleration, k);
        for (int p = 0; p < particles->count; p++) {
            double f[2];
            for (int j = 0; j < 2; j++)
                f[j] = 1 + amplitude[j] * M_PI * cos(M_PI * at[j][p]);
            double u = amplitude[k] * sin(M_PI * at[k][p]);
            double square = f[k] * f[k];
            ASSERT_NEAR(
                derived[p],
                M_PI * M_PI * u *
                    (lambda / square * (1 - log(f[0] * f[1])) + mu * (1 + 1 / square) - modulus),
                1e-10);
        }
    }
}

/* Every operation of the bytecode, against the host's C library. */
TEST(BACKEND, back_end_evaluates_every_function) {
    Run *run = start_case(
        "axis_aligned",
        "parameters.n=2; bodies.0={material: rubber, shape: {box: {min: [0, 0], max: [1, 1]}},"
        " velocity: [\"exp(X) + log(Y) + log10(X) + X^Y + sin(1e6*X) + cos(Y) + tan(X) + sqrt(Y)"
        " + asin(X) + acos(Y) + atan(X) + atan2(X, -Y) + sinh(X) + cosh(Y) + tanh(X)\","
        " \"if(X < Y, abs(-X), sign(-Y)) + (X <= Y) + (X == Y) + min(X, Y)/max(X, Y)"
        " + floor(3*X) - ceil(3*Y)\"]}");
    const double *xs = particle_column(run, "X");
    const double *ys = particle_column(run, "Y");
    const double *smooth = particle_column(run, "vx");
    const double *stepped = particle_column(run, "vy");
    for (int p = 0; p < particle_count(run); p++) {
        double x = xs[p];
        double y = ys[p];
        ASSERT_NEAR(smooth[p],
                    exp(x) + log(y) + log10(x) + pow(x, y) + sin(1e6 * x) + cos(y) + tan(x) +
                        sqrt(y) + asin(x) + acos(y) + atan(x) + atan2(x, -y) + sinh(x) + cosh(y) +
                        tanh(x),
                    1e-13);
        ASSERT_NEAR(stepped[p],
                    (x < y ? x : -1) + (x <= y) + (x == y) + fmin(x, y) / fmax(x, y) +
                        floor(3 * x) - ceil(3 * y),
                    1e-15);
    }
}
