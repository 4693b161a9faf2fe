/* Symmetric positive definite systems, solved by CHOLMOD. */
#ifndef NET_SPARSE_H
#define NET_SPARSE_H

#include <stddef.h>

typedef struct Sparse Sparse;

/* Room for this many terms of the lower triangle. NULL, which the others accept, on failure. */
Sparse *open_sparse(size_t unknowns, size_t terms);
/* Terms add up; those above the diagonal are ignored. */
void add_term(Sparse *matrix, size_t row, size_t column, double value);
/* Replaces the right-hand sides, one after another in `values`, by their solutions, and closes the
 * matrix. A `shift` of the diagonal lets it be singular. Returns why it failed, or NULL. */
const char *solve_sparse(Sparse *matrix, double shift, double *values, int sides);

#endif
