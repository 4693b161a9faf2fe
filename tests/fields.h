/* Fields for the tests of the operators. All are closed after the test. */
#ifndef TESTS_FIELDS_H
#define TESTS_FIELDS_H

#include "harness.h"
#include "host/driver/operators/operators.h"

__attribute__((returns_nonnull)) Field *test_field(Run *run, FieldPlace place, int components);
Field *random_field(Run *run, FieldPlace place, int components);
/* A function of each particle's reference position. */
Field *sampled_field(Run *run, double (*function)(Point at, int dimension));
/* The sum of w x . x */
double weighted_square(Run *run, const Field *x, const Field *w);

#endif
