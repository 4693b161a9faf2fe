/* The particles of a problem, at rest. */
#ifndef GEOMETRY_SEEDING_H
#define GEOMETRY_SEEDING_H

#include "host/case/problem.h"
#include "sampling.h"

typedef struct {
    Sample sample;
    Point load_point;
    int32_t tag;
} Seed;

/* A particle's id is its index here: body by body, the interior first. */
typedef struct {
    int count, surface_count;
    bool has_attached; /* any with TAG_LOADED */
    Seed *seeds;       /* malloc'ed */
} Seeds;

/* How many cells beyond face 2k + side of the grid a position lies. */
double beyond_face(const Problem *problem, const double position[3], int face);

wlspic_status seed_problem(const Problem *problem, Seeds *seeds, wlspic_error *error);

/* attachment.c: hands the surface seeds that follow one body's `interior` ones over to those. */
wlspic_status attach_surface(const Problem *problem, Seed *seeds, int interior, int total,
                             wlspic_error *error);

#endif
