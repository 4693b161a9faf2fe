/* The readers of a case's larger sections. */
#ifndef CASE_SECTIONS_H
#define CASE_SECTIONS_H

#include "problem.h"
#include "values.h"

const Shape *read_shape(Reader *reader, const Node *node);
void read_bodies(Reader *reader, const Node *root, Problem *problem);

#endif
