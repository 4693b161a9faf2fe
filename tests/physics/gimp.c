/* The basis functions of the material point family. */
#include "kernels/physics/gimp.h"
#include "../harness.h"

/* Eq. 1 of Wallstedt's proposal, as printed. */
static double printed_weight(double distance, double l) {
    double r = fabs(distance);
    if (r < l)
        return 1 - (r * r + l * l) / (2 * l);
    if (r < 1 - l)
        return 1 - r;
    return r < 1 + l ? (1 + l - r) * (1 + l - r) / (4 * l) : 0;
}

LOOP_TEST(HOST, basis_is_the_printed_function_and_its_slope, 4) {
    const double l = _i / 6.0;
    for (int trial = 0; trial < 100; trial++) {
        Vector offset;
        FOR_AXES(k)
            offset.c[k] = random_number() / 2;
        Basis basis = gimp_basis(offset, scaled(l, corner_position(CORNERS - 1)));
        FOR_AXES(k)
            for (int node = -1; node <= 1; node++) {
                double r = offset.c[k] - node;
                ASSERT_NEAR(basis.value.c[k][node + 1], printed_weight(r, l), 1e-15);
                ASSERT_NEAR(basis.slope.c[k][node + 1],
                            (printed_weight(r + 1e-7, l) - printed_weight(r - 1e-7, l)) / 2e-7,
                            1e-6);
                if (l == 0.5)
                    ASSERT_NEAR(basis.value.c[k][node + 1], spline_weights(offset).c[k][node + 1],
                                1e-15);
            }
    }
}
