/* Each model's functions against each other, and against Hooke's law. */
#include "kernels/physics/material.h"
#include "../harness.h"

static Material material_of(int model) {
    return (Material){.model = (MaterialModel)model,
                      .lambda = scalar(3),
                      .mu = scalar(2),
                      .density = scalar(7),
                      .parameter = {scalar(0.5), scalar(0.25), scalar(0.125)}};
}

static Matrix random_matrix(double size) {
    Matrix m;
    FOR_AXES(i)
        FOR_AXES(j)
            m.c[i][j] = size * random_number();
    return m;
}

LOOP_TEST(HOST, small_strains_follow_hookes_law, MODEL_rubble) {
    Material material = material_of(_i);
    Matrix h = random_matrix(1e-9);
    MaterialPoint point = deformed_point(&material, h);
    Symmetric stress = material_stress(&material, &point);
    FOR_AXES(i)
        FOR_AXES(j)
            ASSERT_NEAR(stress.c[symmetric_slot(i, j)],
                        (i == j) * 3 * trace(h) + 2 * (h.c[i][j] + h.c[j][i]), 1e-16);
    if (DIM < 3)
        ASSERT_NEAR(stress.c[2], 3 * trace(h), 1e-16);
    ASSERT_NEAR(material_wave_speed(&material, &point), sqrt((3 + 3 * 2) / 7.0), 1e-8);
}

/* Column k of the first Piola stress. */
static Vector piola_column(const Material *material, Matrix h, int k) {
    MaterialPoint point = deformed_point(material, h);
    return manufactured_load(material, &point, corner_position(1 << k));
}

static double energy(const Material *material, Matrix h) {
    MaterialPoint point = deformed_point(material, h);
    return material_energy(material, &point);
}

TEST(HOST, neo_hookean_stress_and_tangent_are_derivatives_of_the_energy) {
    const Material material = material_of(MODEL_neo_hookean);
    const double step = 1e-5;
    Matrix h = random_matrix(0.3);
    Matrix dh = random_matrix(1);
    Matrix ahead = matrix_add_scaled(h, step, dh);
    Matrix behind = matrix_add_scaled(h, -step, dh);
    MaterialPoint point = deformed_point(&material, h);
    Matrix tangent = material_tangent(&material, &point, dh);
    double power = 0;
    FOR_AXES(k) {
        Vector change =
            subtract(piola_column(&material, ahead, k), piola_column(&material, behind, k));
        FOR_AXES(i) {
            power += piola_column(&material, h, k).c[i] * dh.c[i][k];
            ASSERT_NEAR(tangent.c[i][k], change.c[i] / (2 * step), 1e-7);
        }
    }
    ASSERT_NEAR(power, (energy(&material, ahead) - energy(&material, behind)) / (2 * step), 1e-7);
}

TEST(HOST, logarithm_matches_the_c_library) {
    for (int trial = 0; trial < 10000; trial++) {
        double x = trial % 2 ? expm1(20 * random_number()) : pow(random_number(), 9);
        ASSERT_NEAR(real_log1p(x) / log1p(x), 1, 1e-15);
    }
}

#if DIM > 1
TEST(HOST, neo_hookean_rotation_is_free_of_stress) {
    const Material material = material_of(MODEL_neo_hookean);
    Matrix h = ZERO;
    h.c[0][0] = h.c[1][1] = cos(2) - 1;
    h.c[1][0] = sin(2);
    h.c[0][1] = -sin(2);
    MaterialPoint point = deformed_point(&material, h);
    Symmetric stress = material_stress(&material, &point);
    ASSERT_NEAR(sqrt(contraction(stress, stress)), 0, 1e-14);
}
#endif
