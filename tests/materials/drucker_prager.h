/* Drucker-Prager plasticity, against closed forms. */

TEST(HOST, loose_sand_bears_nothing_until_it_has_closed_again) {
    const Parameters sand = MATERIAL(ELASTIC, .friction_angle = 30);
    MaterialPoint point = ZERO;
    stretch(&sand, &point, 0.1, 0);
    stretch(&sand, &point, -0.099, 0);
    Symmetric stress = material_stress(&sand, &point);
    ASSERT_NEAR(contraction(stress, stress), 0, 1e-20);
    stretch(&sand, &point, -0.003, 0);
    ASSERT_NEAR(symmetric_trace(kirchhoff(&sand, &point)) / 3, -0.002 * BULK, 1e-8);
}

#if DIM > 1
/* Mohr-Coulomb: the circle's radius is c cos(phi) plus the pressure times sin(phi). */
LOOP_TEST(HOST, drucker_prager_shears_at_the_mohr_coulomb_strength, 2) {
    const double dilation = _i ? 0.1 : 0;
    const Parameters soil =
        MATERIAL(ELASTIC, .friction_angle = asin(0.6) * 180 / M_PI, .cohesion = 0.5,
                 .dilation_angle = asin(dilation) * 180 / M_PI);
    MaterialPoint point = ZERO;
    double work = stretch(&soil, &point, -0.0005, -0.0005) + stretch(&soil, &point, 0.02, -0.02);
    Symmetric stress = kirchhoff(&soil, &point);
    double pressure = -symmetric_trace(stress) / 3;
    ASSERT_NEAR((stress.c[0] - stress.c[DIM - 1]) / 2 / (0.5 * 0.8 + 0.6 * pressure), 1, 1e-3);
    ASSERT_NEAR(pressure, BULK * (0.001 + dilation * sqrt(3) * point.plastic_strain), 1e-8);
    ASSERT_NEAR((point.dissipation + material_energy(&soil, &point)) / work, 1, 2e-3);
}
#endif
