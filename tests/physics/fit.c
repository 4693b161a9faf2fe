/* Weights, the least squares fit and the signed distance. */
#include "kernels/physics/fit.h"
#include "../harness.h"
#include "kernels/physics/surface.h"

static Vector random_vector(double size) {
    Vector v;
    FOR_AXES(k)
        v.c[k] = size * random_number();
    return v;
}

/* A quadratic B-spline is three unit boxes convolved, so its variance is 3/12. */
TEST(HOST, spline_weights_have_the_moments_of_a_quadratic_spline) {
    Vector offset = random_vector(0.5);
    AxisWeights weights = spline_weights(offset);
    double moment[3] = {0};
    for (int member = 0; member < STENCIL; member++) {
        double r = stencil_shift(member).c[DIM - 1] - offset.c[DIM - 1];
        for (int power = 0; power < 3; power++)
            moment[power] += stencil_weight(&weights, stencil_shift(member)) * pow(r, power);
    }
    ASSERT_NEAR(moment[0], 1, 1e-15);
    ASSERT_NEAR(moment[1], 0, 1e-15);
    ASSERT_NEAR(moment[2], 0.25, 1e-15);
}

static double linear_field(int field, Vector r) {
    double value = 3 - field;
    FOR_AXES(k)
        value += (field * 0.7 - k) * r.c[k];
    return value;
}

/* Particles on one side of the node only, as at a surface. */
static double sum_particles(Planes *planes, int particles, double spread) {
    double total = 0;
    for (int p = 0; p < particles; p++) {
        Vector r = add_scaled(random_vector(spread), 0.6, corner_position(CORNERS - 1));
        FitValues fields;
        for (int f = 0; f < FIT_LANES; f++)
            fields.c[f] = f < DIM ? r.c[f] : linear_field(f, r);
        double weight = 1.1 + random_number();
        add_moments(planes, ALL_ROWS, weight, &fields, corner_shift(0));
        total += weight;
    }
    return total;
}

TEST(HOST, fit_reproduces_linear_fields) {
    Planes planes = ZERO;
    ck_assert(fit_planes(&planes, &planes, sum_particles(&planes, 12, 0.6), true));
    Vector node = random_vector(1);
    Planes shifted = ZERO;
    add_shifted_planes(&shifted, 1, &planes, node);
    Vector r = random_vector(1);
    FitValues direct = ZERO;
    FitValues extended = ZERO;
    add_plane_values(&direct, 1, &planes, r);
    add_plane_values(&extended, 1, &shifted, subtract(r, node));
    for (int f = DIM; f < FIT_LANES; f++) {
        ASSERT_NEAR(direct.c[f], linear_field(f, r), 1e-12);
        ASSERT_NEAR(extended.c[f], linear_field(f, r), 1e-12);
    }
}

TEST(HOST, fit_to_coincident_particles_gives_their_mean) {
    Planes planes = ZERO;
    ck_assert(!fit_planes(&planes, &planes, sum_particles(&planes, 5, 0), true));
    ASSERT_NEAR(planes.value.c[DIM], linear_field(DIM, scaled(0.6, corner_position(CORNERS - 1))),
                1e-14);
    ck_assert(planes.slope[0].c[DIM] == 0);
}

/* The node is 0.6 behind one face of a wall 1.5 thick. A plain mean would give 0.69. */
TEST(HOST, far_face_of_a_thin_wall_does_not_shift_the_surface) {
    Vector normal = random_vector(1);
    normal = scaled(1 / length(normal), normal);
    TangentSums sums = ZERO;
    add_tangent(&sums, 0.405, scaled(0.6, normal), normal);
    add_tangent(&sums, 0.18, scaled(-0.9, normal), scaled(-1, normal));
    ASSERT_NEAR(distance_from_tangents(&sums), 0.6, 1e-4);
}

/* The share of the spline weight behind a flat face is the integral of Eq. 4. */
TEST(HOST, distance_from_volume_inverts_the_weight_profile) {
    ASSERT_NEAR(distance_from_volume(0.5), 0, 1e-15);
    ASSERT_NEAR(distance_from_volume(5.0 / 6), 0.5, 1e-6);
    ASSERT_NEAR(distance_from_volume(1.0 / 48), -1, 5e-3);
}

TEST(HOST, load_at_a_corner_gives_each_face_its_own_traction) {
    TractionSums sums = ZERO;
    Vector traction[DIM];
    FOR_AXES(k) {
        traction[k] = random_vector(1);
        add_traction(&sums, 1 + k, traction[k], corner_position(1 << k));
    }
    Matrix load = fit_load(&sums, COARSE_RIDGE);
    FOR_AXES(k)
        ASSERT_NEAR(length(subtract(apply(load, corner_position(1 << k)), traction[k])), 0, 1e-2);
}
