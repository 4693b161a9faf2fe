/* Principal values, and the functions of a tensor that are built on them. */
#include "kernels/physics/principal.h"
#include "../harness.h"

/* The values on the diagonal, reflected in a plane of random tilt. */
static Symmetric with_random_axes(const double value[3]) {
    Vector normal;
    FOR_AXES(k)
        normal.c[k] = random_number();
    const Matrix none = ZERO;
    const Symmetric diagonal = {{value[0], value[1], value[2]}};
    return pushed_forward(
        tensor_of(add_outer(none, scaled(-2 / dot(normal, normal), normal), normal)), diagonal);
}

/* Two values come ever closer, which would cost the roots of a cubic half of their digits. */
LOOP_TEST(HOST, principal_values_are_exact_however_close_they_are, 3) {
    for (int trial = 0; trial < 2000; trial++) {
        double value[3];
        value[_i] = random_number();
        value[(_i + 1) % 3] = value[_i] + random_number() * pow(0.1, trial % 20);
        value[(_i + 2) % 3] = -value[_i] - value[(_i + 1) % 3];
        const Symmetric tensor = with_random_axes(value);
        Principal principal = principal_of(tensor);
        for (int k = 0; k < 3; k++) {
            double nearest = INFINITY;
            for (int j = 0; j < 3; j++)
                nearest = fmin(nearest, fabs(principal.value[j] - value[k]));
            ASSERT_NEAR(nearest, 0, 1e-14);
        }
        for (int k = 0; k < 3; k++)
            principal.value[k] *= principal.value[k];
        for (int k = 0; k < SYMMETRIC; k++)
            ASSERT_NEAR(from_principal(&principal).c[k], symmetric_square(tensor).c[k], 1e-13);
    }
}

TEST(HOST, a_tensor_of_zeros_has_principal_values_of_zero) {
    const Symmetric none = ZERO;
    Principal principal = principal_of(none);
    for (int k = 0; k < 3; k++) {
        ck_assert(principal.value[k] == 0);
        principal.value[k] = 7;
    }
    for (int k = 0; k < SYMMETRIC; k++)
        ck_assert(from_principal(&principal).c[k] == (k < 3 ? 7 : 0));
}
