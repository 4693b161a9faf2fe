/* The particles of a problem, at rest. */
#ifndef GEOMETRY_SEEDING_H
#define GEOMETRY_SEEDING_H

#include "host/case/problem.h"
#include "sampling.h"

typedef struct {
    Sample sample;
    int32_t tag;
} Seed;

/* A particle's id is its index here: body by body, the interior first. */
typedef struct {
    int count, surface_count;
    Seed *seeds; /* malloc'ed */
} Seeds;

/* How many cells beyond face 2k + side of the grid a position lies. */
double beyond_face(const Problem *problem, const double position[3], int face);

wlspic_status seed_problem(const Problem *problem, Seeds *seeds, wlspic_error *error);

#endif
