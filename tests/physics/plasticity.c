/* The plastic models and failure, against closed forms. */
#include "../harness.h"
#include "kernels/physics/material.h"

static const double MU = 1000;
static const double BULK = 1500 + 2 * 1000 / 3.0;

static Material plastic(MaterialModel model, double first, double second, double third) {
    return (Material){.model = model,
                      .lambda = scalar(1500),
                      .mu = scalar(MU),
                      .density = scalar(1),
                      .parameter = {scalar(first), scalar(second), scalar(third)}};
}

/* Stretches x and the last axis by these logarithmic strains, in small steps. Returns the work. */
static double stretch(const Material *material, MaterialPoint *point, double first, double last) {
    enum { STEPS = 4000 };
    Matrix increment = ZERO;
    increment.c[DIM - 1][DIM - 1] = expm1(last / STEPS);
    increment.c[0][0] = expm1(first / STEPS);
    double work = 0;
    for (int step = 0; step < 2 * STEPS; step++) {
        Symmetric stress = material_stress(material, point);
        work += (1 + volume_change(point->h)) *
                (stress.c[0] * first + (DIM > 1) * stress.c[DIM - 1] * last) / (2 * STEPS);
        if (step % 2 == 0)
            deform(material, point, increment);
    }
    return work;
}

static Symmetric kirchhoff(const Material *material, const MaterialPoint *point) {
    return symmetric_scaled(1 + volume_change(point->h), material_stress(material, point));
}

/* The equivalent strain is 2/3 of the axial one, and all but the elastic part of it is plastic. */
TEST(HOST, j2_hardens_along_its_line_in_uniaxial_strain) {
    const Material metal = plastic(MODEL_j2_plastic, 2, 30, 0);
    MaterialPoint point = ZERO;
    double work = stretch(&metal, &point, -0.3, 0);
    Symmetric stress = kirchhoff(&metal, &point);
    double flow = (2 * MU * 0.3 - 2) / (3 * MU + 30);
    ASSERT_NEAR(point.plastic_strain / flow, 1, 3e-3);
    ASSERT_NEAR(stress.c[1] - stress.c[0], 2 + 30 * point.plastic_strain, 1e-9);
    ASSERT_NEAR(symmetric_trace(stress) / 3, -0.3 * BULK, 1e-8);
    ASSERT_NEAR((point.dissipation + material_energy(&metal, &point)) / work, 1, 1e-4);
}

TEST(HOST, unyielded_stress_does_not_depend_on_the_path) {
    const Material metal = plastic(MODEL_j2_plastic, 1e9, 0, 0);
    MaterialPoint point = ZERO;
    double work = stretch(&metal, &point, 0.4, -0.1);
    ASSERT_NEAR(material_energy(&metal, &point) / work, 1, 1e-6);
    stretch(&metal, &point, -0.1, 0.3);
    stretch(&metal, &point, -0.3, -0.2);
    Symmetric stress = material_stress(&metal, &point);
    ASSERT_NEAR(sqrt(contraction(stress, stress)) / MU, 0, 1e-8);
}

TEST(HOST, loose_sand_bears_nothing_until_it_has_closed_again) {
    const Material sand = plastic(MODEL_drucker_prager, 0.5, 0, 0);
    MaterialPoint point = ZERO;
    stretch(&sand, &point, 0.1, 0);
    stretch(&sand, &point, -0.099, 0);
    Symmetric stress = material_stress(&sand, &point);
    ASSERT_NEAR(contraction(stress, stress), 0, 1e-20);
    stretch(&sand, &point, -0.003, 0);
    ASSERT_NEAR(symmetric_trace(kirchhoff(&sand, &point)) / 3, -0.002 * BULK, 1e-8);
}

TEST(HOST, the_strength_in_tension_is_the_largest_principal_stress) {
    Symmetric stress = {{1, -3, 0.5}};
    if (DIM > 1)
        stress.c[SYMMETRIC > 3 ? 3 : 0] = 1.5;
    const double largest = DIM > 1 ? -1 + hypot(2, 1.5) : 1;
    ck_assert(exceeds_in_tension(stress, largest - 1e-9));
    ck_assert(exceeds_in_tension(stress, 0.1));
    ck_assert(!exceeds_in_tension(stress, largest + 1e-9));
    ck_assert(!exceeds_in_tension(stress, INFINITY));
}

#if DIM > 1
/* Mohr-Coulomb: the circle's radius is c cos(phi) plus the pressure times sin(phi). */
LOOP_TEST(HOST, drucker_prager_shears_at_the_mohr_coulomb_strength, 2) {
    const double dilation = _i ? 0.1 : 0;
    const Material soil = plastic(MODEL_drucker_prager, 0.6, 0.5, dilation);
    MaterialPoint point = ZERO;
    double work = stretch(&soil, &point, -0.0005, -0.0005) + stretch(&soil, &point, 0.02, -0.02);
    Symmetric stress = kirchhoff(&soil, &point);
    double pressure = -symmetric_trace(stress) / 3;
    ASSERT_NEAR((stress.c[0] - stress.c[DIM - 1]) / 2 / (0.5 * 0.8 + 0.6 * pressure), 1, 1e-3);
    ASSERT_NEAR(pressure, BULK * (0.001 + dilation * sqrt(3) * point.plastic_strain), 1e-8);
    ASSERT_NEAR((point.dissipation + material_energy(&soil, &point)) / work, 1, 2e-3);
}

TEST(HOST, stress_turns_with_the_material) {
    const Material metal = plastic(MODEL_j2_plastic, 20, 30, 0);
    MaterialPoint point = ZERO;
    stretch(&metal, &point, 0.2, -0.21);
    const MaterialPoint before = point;
    Matrix turn = ZERO;
    turn.c[0][0] = turn.c[1][1] = cos(M_PI / 20) - 1;
    turn.c[1][0] = sin(M_PI / 20);
    turn.c[0][1] = -turn.c[1][0];
    for (int step = 0; step < 10; step++)
        deform(&metal, &point, turn);
    ASSERT_NEAR(material_stress(&metal, &point).c[1], material_stress(&metal, &before).c[0], 1e-9);
    ASSERT_NEAR(point.plastic_strain, before.plastic_strain, 1e-13);
}
#endif
