#include "lanczos.h"

/* The operator in the basis that the iterations have made. Row i has `beside[i]` before its
 * diagonal. */
typedef struct {
    int size;
    double diagonal[MOST_LANCZOS_STEPS], beside[MOST_LANCZOS_STEPS];
} Tridiagonal;

/* It is if the matrix less x has only negative pivots. */
static bool is_above_eigenvalues(const Tridiagonal *matrix, double x) {
    double pivot = -1;
    for (int i = 0; i < matrix->size && pivot < 0; i++)
        pivot = matrix->diagonal[i] - x - (i > 0 ? pow(matrix->beside[i], 2) / pivot : 0);
    return pivot < 0;
}

/* By bisection. */
static double greatest_of(const Tridiagonal *matrix) {
    double high = 0;
    for (int i = 0; i < matrix->size; i++)
        high += fabs(matrix->diagonal[i]) + (i > 0 ? matrix->beside[i] : 0);
    double low = -high;
    for (int halving = 0; halving < 50; halving++) {
        const double middle = (low + high) / 2;
        *(is_above_eigenvalues(matrix, middle) ? &high : &low) = middle;
    }
    return high;
}

double greatest_eigenvalue(Simulation *sim, AddImage *add_image, const void *context, Field *start,
                           Field *work, int iterations) {
    const double exhausted = 1e-4; /* the basis then spans all that `start` leads to */
    Tridiagonal matrix = {0};
    Field *x = start;
    Field *last = work;
    for (int i = 0; i < iterations && i < MOST_LANCZOS_STEPS; i++) {
        const double norm = sqrt(dot_fields(sim, x, x));
        if (isnan(norm))
            return NAN;
        if (norm <= (i > 0 ? exhausted * fabs(matrix.diagonal[0]) : 0))
            break;
        combine_fields(sim, 0, x, 1 / norm, x);
        combine_fields(sim, 0, x, i > 0 ? -norm : 0, last);
        add_image(sim, x, last, context);
        matrix.beside[i] = norm;
        matrix.diagonal[matrix.size++] = dot_fields(sim, x, last);
        combine_fields(sim, -matrix.diagonal[i], x, 1, last);
        Field *const next = last;
        last = x;
        x = next;
    }
    return greatest_of(&matrix);
}
