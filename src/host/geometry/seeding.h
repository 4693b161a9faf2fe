/* The particles of a problem, at rest. */
#ifndef GEOMETRY_SEEDING_H
#define GEOMETRY_SEEDING_H

#include "host/case/problem.h"
#include "sampling.h"

typedef struct {
    Sample sample;
    Point surface_point;
    uint64_t selection;
    int32_t tag;
} Seed;

/* A particle's id is its index here: body by body, the interior first. */
typedef struct {
    int count, surface_count;
    bool has_attached; /* any with TAG_LOADED or TAG_LOADED_LATER */
    Seed *seeds;       /* malloc'ed */
} Seeds;

/* How many cells beyond face 2k + side of the grid a position lies. */
double beyond_face(const Problem *problem, const double position[3], int face);

/* For a body's shape, with no `take` yet. Its context must start with a BodyContext. */
typedef struct {
    const Problem *problem;
    int body;
} BodyContext;
Sampler body_sampler(BodyContext *context);

/* The bits of the loads and constraints that act on a sample. */
uint64_t find_selection(const Problem *problem, const BodyInput *body, Sample sample);

/* Also finds each probe's particle. */
wlspic_status seed_problem(Problem *problem, Seeds *seeds, wlspic_error *error);

/* estimate.c: from a coarse lattice, so that a slip in the cell size is refused at once. */
double estimate_particles(const Problem *problem, int body);
/* Refuses a shape whose bounds hold so many places that to try them all would take hours. */
wlspic_status check_search(const Problem *problem, int body, wlspic_error *error);

/* attachment.c: hands pieces of a body's surface to its interior seeds, which get `tag`: TAG_LOADED
 * or TAG_LOADED_LATER. With `keep_apart`, a seed takes only pieces that face one way and are
 * selected alike. */
typedef struct {
    Seed *seeds;
    int count;
} SeedRange;
wlspic_status attach_surface(const Problem *problem, SeedRange interior, SeedRange pieces, int tag,
                             bool keep_apart, wlspic_error *error);

/* thinness.c: where a body has detail that the grid does not resolve. */
typedef struct {
    double limit; /* the least width that is resolved */
    int places;
    Point first;
} Thinness;
void find_thinness(const Problem *problem, int body, Thinness *walls, Thinness *gaps);

#endif
