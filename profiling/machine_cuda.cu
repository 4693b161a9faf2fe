/* The GPU's memory bandwidth and multiply-add peak, measured as in machine_cpu.c. An argument
 * shrinks the work by that power of two, so that the interpreter can run it. */
#include "host/support/timer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { THREADS = 256, CHAINS = 8, ROUNDS = 1024, TRIES = 5 };

static __global__ void triad(double *arrays, size_t count) {
    size_t i = (size_t)blockIdx.x * THREADS + threadIdx.x;
    arrays[i] = arrays[count + i] + 3 * arrays[2 * count + i];
}

static __global__ void multiply_add(double *results, double x) {
    double chain[CHAINS];
    for (int c = 0; c < CHAINS; c++)
        chain[c] = x + c + threadIdx.x;
    for (int round = 0; round < ROUNDS; round++)
        for (int c = 0; c < CHAINS; c++)
            chain[c] = chain[c] * x + x;
    double sum = 0;
    for (int c = 0; c < CHAINS; c++)
        sum += chain[c];
    results[(size_t)blockIdx.x * THREADS + threadIdx.x] = sum;
}

static double seconds_when_idle() {
    cudaStreamSynchronize(0);
    return seconds_now();
}

int main(int argc, char **argv) {
    const size_t count = (size_t)1 << (25 - (argc > 1 ? atoi(argv[1]) : 0));
    double *arrays = NULL;
    cudaMalloc(&arrays, 3 * count * sizeof *arrays);
    cudaMemsetAsync(arrays, 0, 3 * count * sizeof *arrays);
    double streaming = INFINITY;
    double computing = INFINITY;
    for (int attempt = 0; attempt < TRIES; attempt++) {
        double start = seconds_when_idle();
        triad<<<count / THREADS, THREADS>>>(arrays, count);
        double middle = seconds_when_idle();
        multiply_add<<<count / THREADS / 4, THREADS>>>(arrays, 0.5);
        streaming = fmin(streaming, middle - start);
        computing = fmin(computing, seconds_when_idle() - middle);
    }
    cudaError_t error = cudaGetLastError();
    if (error != cudaSuccess)
        return fprintf(stderr, "%s\n", cudaGetErrorString(error)), 4;
    printf("{\"bandwidth\": %g, \"peak\": %g}\n", 3.0 * count * sizeof(double) / streaming,
           2.0 * CHAINS * ROUNDS * (count / 4) / computing);
    return 0;
}
