#include "sparse.h"

#ifndef HAVE_CHOLMOD

Sparse *open_sparse(size_t unknowns, size_t terms) {
    (void)unknowns, (void)terms;
    return NULL;
}

void add_term(Sparse *matrix, size_t row, size_t column, double value) {
    (void)matrix, (void)row, (void)column, (void)value;
}

const char *solve_sparse(Sparse *matrix, double shift, double *values, int sides) {
    (void)matrix, (void)shift, (void)values, (void)sides;
    return "this wlspic was built without CHOLMOD";
}

#else

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <suitesparse/cholmod.h>

struct Sparse {
    cholmod_common common;
    cholmod_triplet *terms;
};

Sparse *open_sparse(size_t unknowns, size_t terms) {
    Sparse *matrix = malloc(sizeof *matrix);
    if (!matrix)
        return NULL;
    cholmod_l_start(&matrix->common);
    matrix->common.print = 0;
    matrix->common.supernodal = CHOLMOD_SUPERNODAL; /* which notices a pivot that is not positive */
    matrix->terms =
        cholmod_l_allocate_triplet(unknowns, unknowns, terms, -1, CHOLMOD_REAL, &matrix->common);
    return matrix;
}

void add_term(Sparse *matrix, size_t row, size_t column, double value) {
    cholmod_triplet *terms = matrix ? matrix->terms : NULL;
    if (!terms || row < column)
        return;
    ((SuiteSparse_long *)terms->i)[terms->nnz] = (SuiteSparse_long)row;
    ((SuiteSparse_long *)terms->j)[terms->nnz] = (SuiteSparse_long)column;
    ((double *)terms->x)[terms->nnz++] = value;
}

/* Each pass solves for what the ones before left, which removes the shift and most round-off. */
static bool refine(cholmod_common *common, cholmod_sparse *a, cholmod_factor *factor,
                   double *values, int sides) {
    enum { PASSES = 4 };
    const size_t count = a->nrow * sides;
    cholmod_dense *rest = cholmod_l_zeros(a->nrow, sides, CHOLMOD_REAL, common);
    bool done = rest != NULL;
    if (done) {
        memcpy(rest->x, values, count * sizeof *values);
        memset(values, 0, count * sizeof *values);
    }
    for (int pass = 0; done && pass < PASSES; pass++) {
        cholmod_dense *step = cholmod_l_solve(CHOLMOD_A, factor, rest, common);
        done =
            step && cholmod_l_sdmult(a, 0, (double[]){-1, 0}, (double[]){1, 0}, step, rest, common);
        for (size_t i = 0; done && i < count; i++)
            values[i] += ((double *)step->x)[i];
        cholmod_l_free_dense(&step, common);
    }
    cholmod_l_free_dense(&rest, common);
    return done;
}

const char *solve_sparse(Sparse *matrix, double shift, double *values, int sides) {
    const char *failure = "there is not enough memory";
    if (!matrix)
        return failure;
    cholmod_common *common = &matrix->common;
    cholmod_sparse *a =
        matrix->terms ? cholmod_l_triplet_to_sparse(matrix->terms, 0, common) : NULL;
    cholmod_l_free_triplet(&matrix->terms, common);
    cholmod_factor *factor = a ? cholmod_l_analyze(a, common) : NULL;
    if (factor && cholmod_l_factorize_p(a, (double[]){shift, 0}, NULL, 0, factor, common)) {
        if (factor->minor < factor->n)
            failure =
                "the matrix is singular, as if some part were free to move or hinged at a point";
        else if (refine(common, a, factor, values, sides))
            failure = NULL;
    }
    cholmod_l_free_factor(&factor, common);
    cholmod_l_free_sparse(&a, common);
    cholmod_l_finish(common);
    free(matrix);
    return failure;
}

#endif
