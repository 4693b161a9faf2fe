/* Built for each material model: what all must do, and then the tests in the header of its name. */
#include "kernels/physics/material.h"

#include "../harness.h"

/* Keys that are not given are 0. */
#define MATERIAL(...) prepared((Parameters){.density = 7, __VA_ARGS__})
/* These give Lame's constants as 1500 and 1000, by E = mu (3 lambda + 2 mu) / (lambda + mu). */
#define ELASTIC .youngs_modulus = 2600, .poisson_ratio = 0.3
#define MU 1000.0
#define LAMBDA 1500.0
#define BULK (LAMBDA + 2 * MU / 3)

static Parameters prepared(Parameters m) {
    material_prepare(&m);
    return m;
}

static inline Tensor random_tensor(double size) {
    Tensor t = ZERO;
    FOR_ENTRIES(i, j)
        t.c[i][j] = size * random_number();
    return t;
}

static inline MaterialPoint point_at(const Parameters *m, Tensor h) {
    MaterialPoint point = ZERO;
    deform(m, &point, h, 0);
    return point;
}

/* Stretches x and the case's last axis by these logarithmic strains, in small steps. Returns the
 * work, by the trapezoidal rule. */
static inline double stretch(const Parameters *m, MaterialPoint *point, double first, double last) {
    enum { STEPS = 4000 };
    Tensor increment = ZERO;
    increment.c[DIM - 1][DIM - 1] = expm1(last / STEPS);
    increment.c[0][0] = expm1(first / STEPS);
    double work = 0;
    for (int step = 0; step < 2 * STEPS; step++) {
        Symmetric stress = material_stress(m, point);
        work += (1 + jacobian_excess(point->h)) *
                (stress.c[0] * first + (DIM > 1) * stress.c[DIM - 1] * last) / (2 * STEPS);
        if (step % 2 == 0)
            deform(m, point, increment, 1.0 / STEPS);
    }
    return work;
}

static inline Symmetric kirchhoff(const Parameters *m, const MaterialPoint *point) {
    return symmetric_scaled(1 + jacobian_excess(point->h), material_stress(m, point));
}

/* clang-format off */
#define OWN_TESTS TEXT(MODEL.h)
/* clang-format on */
#if __has_include(OWN_TESTS)
#include OWN_TESTS
#endif

#ifndef HAS_NO_SHEAR_STIFFNESS
/* The strain has parts along the axes that the case lacks, too. */
TEST(HOST, small_strains_follow_hookes_law) {
    const double samples[] = {[RANGE_ANY] = 1,
                              [RANGE_POSITIVE] = 5,
                              [RANGE_NOT_NEGATIVE] = 0.25,
                              [RANGE_FRICTION_ANGLE] = 30,
                              [RANGE_POISSON_RATIO] = 0.3};
#define SAMPLE(name, range, fallback, meaning) .name = samples[RANGE_##range],
    const Parameters m = MATERIAL(MODEL_KEYS(SAMPLE));
    const double lambda = m.moduli.lambda;
    const double mu = m.moduli.mu;
    const Tensor h = random_tensor(1e-9);
    const MaterialPoint point = point_at(&m, h);
    const Symmetric stress = material_stress(&m, &point);
    FOR_ENTRIES(i, j)
        ASSERT_NEAR(stress.c[symmetric_slot(i, j)],
                    (i == j) * lambda * tensor_trace(h) + mu * (h.c[i][j] + h.c[j][i]), 1e-16);
    /* Eq. 33 of the WLS paper. */
    ASSERT_NEAR(material_wave_speed(&m, &point), sqrt((lambda + 3 * mu) / 7), 1e-8);
}
#endif
