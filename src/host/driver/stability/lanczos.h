/* The greatest eigenvalue of a symmetric operator on fields, by Lanczos's method. */
#ifndef STABILITY_LANCZOS_H
#define STABILITY_LANCZOS_H

#include "../operators/field.h"

/* Adds the operator's image of x to y. */
typedef void AddImage(Simulation *sim, const Field *x, Field *y, const void *context);

enum { MOST_LANCZOS_STEPS = 64 };

/* It is approached from below. `start` is used up, and `work` is a field of the same shape. */
double greatest_eigenvalue(Simulation *sim, AddImage *add_image, const void *context, Field *start,
                           Field *work, int iterations);

#endif
