/* Part of any_model.c. */
#define SAMPLES 3
static Parameters sample_material(int index) {
    return MATERIAL(ELASTIC, .friction_angle = index == 2 ? 0 : 30, .cohesion = 20,
                    .dilation_angle = index == 1 ? 30 : 0,
                    .tension_cutoff = index == 1 ? INFINITY : 8);
}

/* The definition of the surface, for principal stresses in any order. */
static double yield_excess(const Parameters *m, const double stress[3]) {
    const double phi = m->friction_angle * M_PI / 180;
    const double most = fmax(fmax(stress[0], stress[1]), stress[2]);
    const double least = fmin(fmin(stress[0], stress[1]), stress[2]);
    return fmax(most - least + (most + least) * sin(phi) - 2 * m->cohesion * cos(phi),
                most - fmin(m->tension_cutoff, m->cohesion / tan(phi)));
}

static double dot_of_three(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* With associated flow, the return is the admissible stress that is closest to the trial in the
 * norm of energy. So no other admissible stress lies beyond it, seen from the trial. That holds on
 * faces, edges and corners alike. */
LOOP_TEST(HOST, the_return_is_the_closest_admissible_stress, 2) {
    const Parameters m = MATERIAL(ELASTIC, .friction_angle = 25, .cohesion = 1,
                                  .dilation_angle = 25, .tension_cutoff = _i ? 0.4 : INFINITY);
    for (int sample = 0; sample < 500; sample++) {
        double trial[3] = {1 + 6 * random_number()};
        for (int k = 1; k < 3; k++)
            trial[k] = trial[k - 1] - pow(2 * random_number(), 2);
        double stress[3] = {trial[0], trial[1], trial[2]};
        if (yield_excess(&m, trial) <= 0)
            continue;
        return_to_surface(&m, 1, stress);
        ASSERT_NEAR(yield_excess(&m, stress), 0, 1e-12);
        double flow[3];
        for (int k = 0; k < 3; k++)
            flow[k] = 1.3 * (trial[k] - stress[k]) -
                      0.3 * (trial[0] + trial[1] + trial[2] - stress[0] - stress[1] - stress[2]);
        for (int other = 0; other < 300; other++) {
            double near[3];
            for (int k = 0; k < 3; k++)
                near[k] = stress[k] + 0.1 * random_number();
            if (yield_excess(&m, near) <= 0)
                ck_assert(dot_of_three(flow, near) <= dot_of_three(flow, stress) + 1e-12);
        }
    }
}

/* The flow rule run backwards. A stress is chosen on each face, edge and corner in turn, with any
 * flow that is allowed there, and Hooke's law then gives the trial that must return to it. */
LOOP_TEST(HOST, flow_with_less_dilation_returns_to_each_face_edge_and_corner, 10) {
    const Parameters m = MATERIAL(ELASTIC, .friction_angle = 30, .cohesion = sqrt(3),
                                  .dilation_angle = asin(0.2) * 180 / M_PI, .tension_cutoff = 1);
    /* The surface is then 3 s1 - s3 <= 6 and s1 <= 1. */
    const double places[10][3] = {{0, -2, -6}, {0, 0, -6}, {0, -6, -6}, {1, 0, -1},  {1, 1, -1},
                                  {1, 1, 1},   {1, 0, -3}, {1, 1, -3},  {1, -3, -3}, {1, -1, -1}};
    const double *stress = places[_i];
    for (int sample = 0; sample < 200; sample++) {
        double flow[3];
        for (int i = 0; i < 3; i++)
            flow[i] = stress[i] == 1 ? pow(2 * random_number(), 4) : 0;
        for (int pair = 0; pair < 9; pair++) {
            const double slip =
                3 * stress[pair / 3] - stress[pair % 3] == 6 ? pow(2 * random_number(), 4) : 0;
            flow[pair / 3] += 1.2 * slip;
            flow[pair % 3] -= 0.8 * slip;
        }
        double trial[3];
        for (int k = 0; k < 3; k++)
            trial[(k + sample) % 3] =
                stress[k] + flow[k] + LAMBDA / (2 * MU) * (flow[0] + flow[1] + flow[2]);
        return_to_surface(&m, 1, trial);
        for (int k = 0; k < 3; k++)
            ASSERT_NEAR(trial[(k + sample) % 3], stress[k], 1e-12);
    }
}
