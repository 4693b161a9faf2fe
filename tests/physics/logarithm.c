/* The logarithm that a CPU can vectorise. */
#include "kernels/physics/logarithm.h"
#include "../harness.h"

TEST(HOST, logarithm_matches_the_c_library) {
    for (int trial = 0; trial < 10000; trial++) {
        double x = trial % 2 ? expm1(20 * random_number()) : pow(random_number(), 9);
        ASSERT_NEAR(real_log1p(x) / log1p(x), 1, 1e-15);
    }
}
