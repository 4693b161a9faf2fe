/* Von Mises plasticity, against closed forms. */

/* The equivalent strain is 2/3 of the axial one, and all but the elastic part of it is plastic. */
TEST(HOST, j2_hardens_along_its_line_in_uniaxial_strain) {
    const Parameters metal = MATERIAL(ELASTIC, .yield_stress = 2, .hardening_modulus = 30);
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
    const Parameters metal = MATERIAL(ELASTIC, .yield_stress = 1e9);
    MaterialPoint point = ZERO;
    double work = stretch(&metal, &point, 0.4, -0.1);
    ASSERT_NEAR(material_energy(&metal, &point) / work, 1, 1e-6);
    stretch(&metal, &point, -0.1, 0.3);
    stretch(&metal, &point, -0.3, -0.2);
    Symmetric stress = material_stress(&metal, &point);
    ASSERT_NEAR(sqrt(contraction(stress, stress)) / MU, 0, 1e-8);
}

#if DIM > 1
TEST(HOST, stress_turns_with_the_material) {
    const Parameters metal = MATERIAL(ELASTIC, .yield_stress = 20, .hardening_modulus = 30);
    MaterialPoint point = ZERO;
    stretch(&metal, &point, 0.2, -0.21);
    const MaterialPoint before = point;
    Tensor turn = ZERO;
    turn.c[0][0] = turn.c[1][1] = cos(M_PI / 20) - 1;
    turn.c[1][0] = sin(M_PI / 20);
    turn.c[0][1] = -turn.c[1][0];
    for (int step = 0; step < 10; step++)
        deform(&metal, &point, turn, 0.1);
    ASSERT_NEAR(material_stress(&metal, &point).c[1], material_stress(&metal, &before).c[0], 1e-9);
    ASSERT_NEAR(point.plastic_strain, before.plastic_strain, 1e-13);
}
#endif
