/* The CPU's memory bandwidth and multiply-add peak, as JSON. It is built for the machine it is on.
 */
#include "host/support/timer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { TRIES = 5 };

/* McCalpin's triad, on arrays far larger than any cache; bytes per second. */
static double bandwidth(int threads) {
    const long count = 1L << 25;
    double *arrays = malloc(3 * count * sizeof *arrays);
    if (!arrays)
        return NAN;
#pragma omp parallel for num_threads(threads)
    for (long i = 0; i < count; i++)
        arrays[i] = arrays[count + i] = arrays[2 * count + i] = 1;
    double best = INFINITY;
    for (int try = 0; try < TRIES; try++) {
        double start = seconds_now();
#pragma omp parallel for num_threads(threads)
        for (long i = 0; i < count; i++)
            arrays[i] = arrays[count + i] + 3 * arrays[2 * count + i];
        best = fmin(best, seconds_now() - start);
    }
    free(arrays);
    return 3.0 * (double)count * sizeof(double) / best;
}

#if defined(__AVX512F__)
enum { LANES = 8 };
#elif defined(__AVX__)
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif
typedef double Lanes __attribute__((vector_size(LANES * sizeof(double))));

/* Independent chains, enough to hide the latency; double-precision operations per second. */
static double peak(int threads) {
    enum { CHAINS = 12, ROUNDS = 20000000 };
    static volatile double factor = 0.5;
    static volatile double kept; /* so that the compiler can neither foresee nor skip the work */
    double best = INFINITY;
    for (int try = 0; try < TRIES; try++) {
        double start = seconds_now();
#pragma omp parallel num_threads(threads)
        {
            const Lanes x = factor + (Lanes){0};
            Lanes chain[CHAINS];
            for (int c = 0; c < CHAINS; c++)
                chain[c] = x + c;
            for (int round = 0; round < ROUNDS; round++)
                for (int c = 0; c < CHAINS; c++)
                    chain[c] = chain[c] * x + x;
            for (int c = 0; c < CHAINS * LANES; c++)
                kept = chain[c / LANES][c % LANES];
        }
        best = fmin(best, seconds_now() - start);
    }
    return isfinite(kept) ? 2.0 * LANES * CHAINS * ROUNDS * threads / best : NAN;
}

int main(int argc, char **argv) {
    int threads = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
    printf("{\"bandwidth\": %g, \"peak\": %g}\n", bandwidth(threads), peak(threads));
    return 0;
}
