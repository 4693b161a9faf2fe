/* From a body's shape to its net and particles. */
#include "cells.h"

#include <stdlib.h>
#include <string.h>

static void cut_at_symmetry_walls(Builder *builder) {
    const Problem *problem = builder->problem;
    Shape *frame = allocate(builder->guard, 2, sizeof *frame);
    const Shape **parts = allocate(builder->guard, 2, sizeof(Shape *));
    frame[0] = (Shape){.kind = SHAPE_BOX, .dimension = problem->dimension};
    for (int k = 0; k < problem->dimension && k < 3; k++) {
        const WallType *wall = problem->grid.walls.wall[k];
        frame->from.c[k] =
            problem->grid.min[k] - problem->grid.cell_size * (wall[0] != WALL_SYMMETRY);
        frame->to.c[k] =
            problem->grid.min[k] +
            problem->grid.cell_size * (problem->grid.walls.cells[k] + (wall[1] != WALL_SYMMETRY));
    }
    parts[0] = builder->body->shape;
    parts[1] = frame;
    frame[1] = (Shape){
        .kind = SHAPE_INTERSECTION, .dimension = problem->dimension, .count = 2, .parts = parts};
    builder->shape = &frame[1];
    builder->region = shape_bounds(builder->shape);
}

static void make_cells(Builder *builder) {
    const Problem *problem = builder->problem;
    const bool is_box = builder->body->shape->kind == SHAPE_BOX;
    bool wants_triangles = builder->net->is_nodal ? problem->nets.neighbours == NEIGHBOURS_DELAUNAY
                                                  : !problem->nets.quadrilaterals;
    builder->cells.dimension = problem->dimension;
    if (!is_box && problem->dimension == 2) {
        mesh_shape(builder);
        return;
    }
    make_lattice(builder);
    if (builder->body->jitter > 0)
        jitter_lattice(builder);
    if (wants_triangles)
        triangulate(builder);
}

/* A side of a cell. Its nodes are ordered as a square's corners, and `outward` says which way. */
typedef struct {
    int node[4], sorted[4];
    int cell;
    double outward;
} Side;

static int compare_integers(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static int compare_sides(const void *a, const void *b) {
    return memcmp(((const Side *)a)->sorted, ((const Side *)b)->sorted, sizeof(int[4]));
}

static Side side_of(const Cells *cells, int cell, int index) {
    const int *corner = cells->corner + (size_t)cell * cells->corners;
    const int dimension = cells->dimension;
    const int axis = index / 2;
    Side side = {.cell = cell, .outward = 1};
    for (int c = 0; c < 2 * (dimension - 1); c++)
        side.node[c] = cells->corners == 3
                           ? corner[(index + c) % 3]
                           : corner[(index % 2) << axis | (c & 1) << (axis + 1) % dimension |
                                    (c >> 1) << (axis + 2) % dimension];
    if (cells->corners != 3)
        side.outward = (index % 2 ? 1 : -1) * (dimension == 2 && axis == 1 ? -1 : 1);
    memcpy(side.sorted, side.node, sizeof side.node);
    qsort(side.sorted, 4, sizeof(int), compare_integers);
    return side;
}

/* Gauss point q of a side, as a particle. */
static Sample gauss_point(const Builder *builder, const Side *side, int q, BoundaryPoint *load) {
    const int count = 2 * (builder->cells.dimension - 1);
    const Point *at = builder->cells.position;
    Point second =
        count == 4 ? point_difference(at[side->node[2]], at[side->node[0]]) : (Point){{0, 0, 1}};
    Point area = point_cross(point_difference(at[side->node[1]], at[side->node[0]]), second);
    Sample sample = {.position = at[side->node[0]],
                     .area = point_scaled(side->outward / count, area)};
    const int per_cell = builder->cells.corners == 3 ? 1 : 4;
    *load =
        (BoundaryPoint){.point = builder->net->is_nodal ? side->node[q] : side->cell * per_cell};
    for (int c = 0; c < count; c++) {
        load->node[c] = side->node[c];
        load->weight[c] = 1;
        for (int bit = 1; bit < count; bit *= 2)
            load->weight[c] *= 0.5 + ((c ^ q) & bit ? -1 : 1) / sqrt(12);
        sample.position = point_along(sample.position, load->weight[c],
                                      point_difference(at[side->node[c]], at[side->node[0]]));
    }
    return sample;
}

int axes_held_by_walls(const Problem *problem, Point point) {
    int axes = 0;
    for (int face = 0; face < 2 * problem->dimension; face++) {
        WallType wall = problem->grid.walls.wall[face / 2][face % 2];
        if (wall_holds(wall) && beyond_face(problem, point.c, face) > -1e-6)
            axes |= wall == WALL_FIXED ? 7 : 1 << face / 2;
    }
    return axes;
}

/* The sides that only one cell has. Returns the particles of the boundary points. */
static Sample *find_boundary(Builder *builder) {
    const Cells *cells = &builder->cells;
    Net *net = builder->net;
    const int per_cell = cells->corners == 3 ? 3 : 2 * cells->dimension;
    const size_t count = (size_t)per_cell * cells->count;
    Side *sides = allocate(builder->guard, count, sizeof *sides);
    for (size_t i = 0; i < count; i++)
        sides[i] = side_of(cells, (int)(i / per_cell), (int)(i % per_cell));
    qsort(sides, count, sizeof *sides, compare_sides);
    builder->node_area = allocate(builder->guard, cells->nodes, sizeof(Point));
    Sample *samples = NULL;
    BoundaryPoint *loads = NULL;
    for (size_t i = 0; i < count; i++) {
        bool is_shared = i + 1 < count && compare_sides(&sides[i], &sides[i + 1]) == 0;
        for (int q = 0; !is_shared && q < 2 * (cells->dimension - 1); q++) {
            BoundaryPoint load;
            Sample sample = gauss_point(builder, &sides[i], q, &load);
            Point *area = &builder->node_area[sides[i].node[q]];
            *area = point_along(*area, 1, sample.area);
            if (axes_held_by_walls(builder->problem, sample.position) ||
                !(builder->body->body.is_manufactured ||
                  find_selection(builder->problem, builder->body, sample, false)))
                continue;
            samples = grow(builder->guard, samples, net->boundary_points, sizeof sample);
            loads = grow(builder->guard, loads, net->boundary_points, sizeof load);
            samples[net->boundary_points] = sample;
            loads[net->boundary_points++] = load;
        }
        i += is_shared;
    }
    net->boundary_point = keep(builder, net->boundary_points, sizeof *loads);
    if (loads)
        memcpy(net->boundary_point, loads, net->boundary_points * sizeof *loads);
    return samples;
}

typedef struct {
    Builder builder;
    void (*take)(void *, Sample);
    void *context;
} Job;

static void build(Guard *guard, void *argument) {
    Job *job = argument;
    Builder *builder = &job->builder;
    const Problem *problem = builder->problem;
    Net *net = builder->net;
    builder->guard = guard;
    cut_at_symmetry_walls(builder);
    for (int k = 0; k < problem->dimension && k < 3; k++)
        if (!(builder->region.min.c[k] < builder->region.max.c[k]))
            return;
    make_cells(builder);
    if (builder->cells.count == 0)
        return;
    net->nodes = builder->cells.nodes;
    net->position = builder->cells.position;
    make_points(builder);
    const Sample *loaded = find_boundary(builder);
    if (net->is_nodal && problem->nets.neighbours != NEIGHBOURS_THREE &&
        problem->geometry != GEOMETRY_AXISYMMETRIC)
        correct_gradients(builder);
    for (int point = 0; point < net->points; point++)
        net->volume[point] /= cell_volume(problem);
    for (int node = 0; node < net->nodes; node++)
        job->take(job->context, (Sample){.position = net->position[node],
                                         .volume = builder->node_volume[node],
                                         .area = builder->node_area[node]});
    for (int i = 0; loaded && i < net->boundary_points; i++)
        job->take(job->context, loaded[i]);
}

wlspic_status build_net(Problem *problem, int body, int first_particle, const Sampler *sampler,
                        wlspic_error *error) {
    Net *net = problem->net = arena_allocate(&problem->arena, sizeof *net);
    if (!net)
        return out_of_memory(error);
    net->body = body;
    net->first_particle = first_particle;
    net->is_nodal = problem->bodies[body].body.method == METHOD_MPFEM;
    net->stabilization = net->is_nodal ? problem->nets.stabilization : 0;
    Job job = {{.problem = problem, .body = &problem->bodies[body], .net = net},
               sampler->take,
               sampler->context};
    Arena scratch = {0};
    wlspic_status status = guarded_call(&scratch, error, build, &job);
    arena_free(&scratch);
    return status;
}
