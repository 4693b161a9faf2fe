#include "seeding.h"

#include <stdlib.h>
#include <unistd.h>

enum { MAX_PARTICLES = 1000000000 };

typedef struct {
    const Problem *problem;
    int body;
    Seeds *seeds;
    wlspic_status status;
    wlspic_error *error;
} Seeder;

double beyond_face(const Problem *problem, const double position[3], int face) {
    int k = face / 2;
    double cells = (position[k] - problem->grid_min[k]) / problem->cell_size;
    return face % 2 ? cells - problem->walls.cells[k] : -cells;
}

static WallType wall_type(const Problem *problem, int face) {
    return problem->walls.wall[face / 2][face % 2];
}

/* A face that rests on a holding wall or on a welded neighbour is no surface. */
static bool is_exposed(void *context, Point inside, Point outside) {
    const Seeder *seeder = context;
    const Problem *problem = seeder->problem;
    for (int face = 0; face < 2 * problem->dimension; face++)
        if (wall_holds(wall_type(problem, face)) &&
            fmax(beyond_face(problem, inside.c, face), beyond_face(problem, outside.c, face)) > 0)
            return false;
    for (int other = 0; other < problem->body_count; other++)
        if (other != seeder->body && shape_contains(problem->bodies[other].shape, outside))
            return false;
    return true;
}

static bool beyond_symmetry(const Problem *problem, Point point) {
    for (int face = 0; face < 2 * problem->dimension; face++)
        if (wall_type(problem, face) == WALL_SYMMETRY && beyond_face(problem, point.c, face) > 0)
            return true;
    return false;
}

static wlspic_status check_place(const Seeder *seeder, Sample sample) {
    const Point point = sample.position;
    const Problem *problem = seeder->problem;
    const BodyInput *body = &problem->bodies[seeder->body];
    for (int face = 0; face < 2 * problem->dimension; face++)
        if (beyond_face(problem, point.c, face) > 1e-3)
            return fail_at(seeder->error, body->where,
                           "the body '%s' reaches out of the grid through %s, at %c = %g; enlarge "
                           "the grid, or cut the shape with 'intersection'",
                           body->name, wall_names[face], 'X' + face / 2, point.c[face / 2]);
    for (int other = 0; sample.volume > 0 && other < seeder->body; other++)
        if (shape_contains(problem->bodies[other].shape, point))
            return fail_at(seeder->error, body->where,
                           "the body '%s' overlaps the body '%s'; cut one out of the other with "
                           "'difference'",
                           body->name, problem->bodies[other].name);
    return WLSPIC_OK;
}

static wlspic_status add_seed(const Seeder *seeder, Sample sample) {
    if (beyond_symmetry(seeder->problem, sample.position))
        return WLSPIC_OK; /* the mirror image stands for it */
    TRY(check_place(seeder, sample));
    Seeds *seeds = seeder->seeds;
    Seed *array =
        seeds->count < MAX_PARTICLES ? grow_array(seeds->seeds, seeds->count, sizeof *array) : NULL;
    if (!array)
        return out_of_memory(seeder->error);
    bool on_surface = sample.volume == 0;
    int32_t tag = seeder->body | (on_surface ? TAG_SURFACE : 0);
    for (int k = 0; k < 3; k++)
        tag |= sample.area.c[k] > 0 ? TAG_FACES_UP << k : 0;
    seeds->seeds = array;
    array[seeds->count++] = (Seed){sample, sample.position, tag};
    seeds->surface_count += on_surface;
    return WLSPIC_OK;
}

static void take(void *context, Sample sample) {
    Seeder *seeder = context;
    if (seeder->status == WLSPIC_OK)
        seeder->status = add_seed(seeder, sample);
}

/* Estimates the count from a coarse lattice, so that a slip in the cell size is refused at once. */
static wlspic_status check_size(const Seeder *seeder, const Sampler *sampler, Box box) {
    enum { PROBES = 24, LEAST_BYTES_PER_PARTICLE = 200 };
    int dimension = sampler->shape->dimension;
    const int count[3] = {PROBES, dimension > 1 ? PROBES : 1, dimension > 2 ? PROBES : 1};
    Point size = point_difference(box.max, box.min);
    double particles = 0;
    for (int index[3] = {-1, 0, 0}; next_index(index, count);) {
        Point point = {{0}};
        double share = 1;
        for (int k = 0; k < dimension; k++) {
            point.c[k] = box.min.c[k] + size.c[k] * (index[k] + 0.5) / PROBES;
            share *= fmax(0, size.c[k]) / PROBES / sampler->spacing;
        }
        particles += shape_contains(sampler->shape, point) ? share : 0;
    }
    double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double needed = (particles + seeder->seeds->count) * LEAST_BYTES_PER_PARTICLE;
    if (needed <= memory && particles <= MAX_PARTICLES)
        return WLSPIC_OK;
    const BodyInput *body = &seeder->problem->bodies[seeder->body];
    fail_at(seeder->error, body->where,
            "the body '%s' would have about %.2g particles and need over %.3g GB, but this machine "
            "has %.3g GB; use a larger grid.cell_size",
            body->name, particles, needed / 1e9, memory / 1e9);
    return WLSPIC_RESOURCE_FAILED;
}

/* For the body whose seeds start at `first`. */
static wlspic_status seed_surface(Seeder *seeder, Sampler sampler, int first) {
    const Problem *problem = seeder->problem;
    Seeds *seeds = seeder->seeds;
    bool as_particles = problem->method == METHOD_WLS && problem->surface != SURFACE_VOLUME;
    if (!as_particles && !problem->bodies[seeder->body].body.is_manufactured)
        return WLSPIC_OK;
    int end = seeds->count;
    /* Pieces that are shared out must be small, or particles would get very unequal shares. */
    sampler.spacing =
        as_particles ? fmin(sampler.spacing, problem->cell_size / 2) : sampler.spacing / 3;
    sample_surface(&sampler);
    if (as_particles || seeder->status != WLSPIC_OK || seeds->count == end)
        return seeder->status;
    int total = seeds->count;
    seeds->count = end;
    seeds->surface_count = 0;
    seeds->has_attached = true;
    return attach_surface(problem, seeds->seeds + first, end - first, total - first, seeder->error);
}

static wlspic_status seed_body(Seeder *seeder) {
    const Problem *problem = seeder->problem;
    const BodyInput *body = &problem->bodies[seeder->body];
    Sampler sampler = {.shape = body->shape,
                       .spacing = problem->cell_size / body->particles_per_axis,
                       .is_exposed = is_exposed,
                       .take = take,
                       .context = seeder};
    Box grid = {0}; /* with one cell more, to notice a body that sticks out */
    for (int k = 0; k < problem->dimension; k++) {
        sampler.origin.c[k] = problem->grid_min[k];
        grid.min.c[k] = problem->grid_min[k] - problem->cell_size;
        grid.max.c[k] = problem->grid_min[k] + (problem->walls.cells[k] + 1) * problem->cell_size;
    }
    sampler.region = box_intersection(grid, shape_bounds(body->shape));
    bool fitted = body->layout == LAYOUT_FITTED;
    TRY(check_size(seeder, &sampler, fitted ? shape_bounds(body->shape) : sampler.region));

    int before = seeder->seeds->count;
    (fitted ? sample_fitted : sample_cartesian)(&sampler);
    TRY(seeder->status);
    if (seeder->seeds->count == before)
        return fail_at(seeder->error, body->where,
                       "the body '%s' has no particles: its shape is empty, outside the grid, or "
                       "thinner than their spacing of %g",
                       body->name, sampler.spacing);
    return seed_surface(seeder, sampler, before);
}

wlspic_status seed_problem(const Problem *problem, Seeds *seeds, wlspic_error *error) {
    *seeds = (Seeds){0};
    Seeder seeder = {.problem = problem, .seeds = seeds, .error = error};
    for (; seeder.body < problem->body_count; seeder.body++)
        TRY(seed_body(&seeder));
    return WLSPIC_OK;
}
