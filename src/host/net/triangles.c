/* Triangles in any 2D shape: corners, evenly spaced nodes between them, and a lattice inside. */
#include "cells.h"
#include "host/geometry/bins.h"

#ifndef HAVE_QHULL

void triangulate(Builder *builder) {
    reject(builder->guard, builder->body->where,
           "triangles need Qhull, and this wlspic was built without it");
}

#else

#include <libqhull_r/qhull_ra.h>

static void take_triangle(Builder *builder, int corner[3]) {
    Cells *cells = &builder->cells;
    const Point *at = cells->position;
    Point sides[2] = {point_difference(at[corner[1]], at[corner[0]]),
                      point_difference(at[corner[2]], at[corner[0]])};
    double area = point_cross(sides[0], sides[1]).c[2];
    Point middle = point_along(at[corner[0]], 1.0 / 3, point_along(sides[0], 1, sides[1]));
    /* Nodes in line along the boundary give triangles with next to no area. */
    if (fabs(area) < 1e-4 * (point_dot(sides[0], sides[0]) + point_dot(sides[1], sides[1])) ||
        !shape_contains(builder->shape, middle))
        return;
    for (int c = 0; c < 3; c++)
        cells->corner[3 * cells->count + c] = corner[area > 0 ? c : 2 - c];
    cells->count++;
}

void triangulate(Builder *builder) {
    Cells *cells = &builder->cells;
    coordT *coordinates = allocate(builder->guard, (size_t)2 * cells->nodes, sizeof *coordinates);
    for (size_t i = 0; i < (size_t)2 * cells->nodes; i++)
        coordinates[i] = (cells->position[i / 2].c[i % 2] - cells->position[0].c[i % 2]) /
                         builder->problem->grid.cell_size;
    cells->corners = 3;
    cells->count = 0;
    cells->corner = allocate(builder->guard, (size_t)6 * cells->nodes + 6, sizeof(int));
    qhT *qh = allocate(builder->guard, 1, sizeof *qh);
    FILE *messages = fopen("/dev/null", "w");
    qh_zero(qh, messages);
    int failure = qh_new_qhull(qh, 2, cells->nodes, coordinates, False, "qhull d Qt Qbb Qc Qz",
                               NULL, messages);
    for (facetT *facet = qh->facet_list; !failure && facet && facet->next; facet = facet->next) {
        int corner[3];
        for (int c = 0; c < 3; c++)
            corner[c] = qh_pointid(qh, SETelemt_(facet->vertices, c, vertexT)->point);
        if (!facet->upperdelaunay && corner[0] < cells->nodes && corner[1] < cells->nodes &&
            corner[2] < cells->nodes)
            take_triangle(builder, corner);
    }
    int unfreed[2];
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &unfreed[0], &unfreed[1]);
    if (messages)
        fclose(messages);
}

#endif

enum { SAMPLES_TO_A_CELL = 8 };

typedef struct {
    Builder *builder;
    int count;
    Sample *sample; /* with unit normals for areas */
    bool *is_crowded;
    Bins bins;
} Outline;

static bool is_always_exposed(void *context, Point inside, Point outside) {
    (void)context, (void)inside, (void)outside;
    return true;
}

static void take_sample(void *context, Sample sample) {
    Outline *outline = context;
    outline->sample = grow(outline->builder->guard, outline->sample, outline->count, sizeof sample);
    sample.area = point_unit(sample.area);
    outline->sample[outline->count++] = sample;
}

static Box sample_reach(const void *context, int index) {
    const Outline *outline = context;
    return box_round(outline->sample[index].position, outline->builder->problem->grid.cell_size);
}

static void add_node(Builder *builder, Point point) {
    Cells *cells = &builder->cells;
    cells->position = grow(builder->guard, cells->position, cells->nodes, sizeof point);
    cells->position[cells->nodes++] = point;
}

/* Keeps other nodes away from it, but for those on a face that looks the other way. */
static void add_boundary_node(Outline *outline, Point point, Point normal) {
    add_node(outline->builder, point);
    for (BinItems near = items_at(&outline->bins, point); near.next < near.end; near.next++) {
        const Sample *other = &outline->sample[*near.next];
        double distance = point_length(point_difference(other->position, point));
        outline->is_crowded[*near.next] |=
            distance < 0.8 * outline->builder->problem->grid.cell_size &&
            point_dot(normal, other->area) > -0.5;
    }
}

/* Where the tangents of two close samples that face apart meet; false if they make no corner. */
static bool find_corner(const Sample *a, const Sample *b, double reach, Point *corner) {
    double sine = point_cross(a->area, b->area).c[2];
    Point tangent = {{-a->area.c[1], a->area.c[0], 0}};
    Point apart = point_difference(b->position, a->position);
    *corner = point_along(a->position, point_dot(apart, b->area) / sine, tangent);
    return fabs(sine) > 0.25 && point_length(point_difference(*corner, a->position)) < reach &&
           point_length(point_difference(*corner, b->position)) < reach;
}

static void cover_outline(Outline *outline) {
    const double reach = 1.2 * outline->builder->problem->grid.cell_size / SAMPLES_TO_A_CELL;
    for (int i = 0; i < outline->count; i++) {
        const Sample *sample = &outline->sample[i];
        Point corner;
        for (BinItems near = items_at(&outline->bins, sample->position); near.next < near.end;
             near.next++)
            if (!outline->is_crowded[i] &&
                find_corner(sample, &outline->sample[*near.next], reach, &corner))
                add_boundary_node(outline, corner, (Point){{0}});
    }
    for (int i = 0; i < outline->count; i++)
        if (!outline->is_crowded[i])
            add_boundary_node(outline, outline->sample[i].position, outline->sample[i].area);
}

static bool is_well_inside(const Outline *outline, Point point) {
    for (BinItems near = items_at(&outline->bins, point); near.next < near.end; near.next++)
        if (point_length(point_difference(outline->sample[*near.next].position, point)) <
            0.55 * outline->builder->problem->grid.cell_size)
            return false;
    return shape_contains(outline->builder->shape, point);
}

/* Moves each node from `first` on to the mean of its neighbours. */
static void relax(Builder *builder, int first) {
    Cells *cells = &builder->cells;
    Point *sum = allocate(builder->guard, cells->nodes, sizeof *sum);
    int *count = allocate(builder->guard, cells->nodes, sizeof *count);
    for (int i = 0; i < 3 * cells->count; i++) {
        int node = cells->corner[i];
        sum[node] =
            point_along(sum[node], 1, cells->position[cells->corner[i - i % 3 + (i + 1) % 3]]);
        count[node]++;
    }
    for (int node = first; node < cells->nodes; node++)
        if (count[node] >= 3)
            cells->position[node] = point_scaled(1.0 / count[node], sum[node]);
}

static void drop_unused_nodes(Builder *builder) {
    Cells *cells = &builder->cells;
    int *number = allocate(builder->guard, cells->nodes, sizeof *number);
    Point *kept = keep(builder, cells->nodes, sizeof *kept);
    for (int i = 0; i < 3 * cells->count; i++)
        number[cells->corner[i]] = 1;
    int used = 0;
    for (int node = 0; node < cells->nodes; node++)
        if (number[node])
            kept[number[node] = used++] = cells->position[node];
    for (int i = 0; i < 3 * cells->count; i++)
        cells->corner[i] = number[cells->corner[i]];
    cells->nodes = used;
    cells->position = kept;
}

void mesh_shape(Builder *builder) {
    const double size = builder->problem->grid.cell_size;
    const Box region = builder->region;
    Point extent = point_difference(region.max, region.min);
    if (extent.c[0] * extent.c[1] > 2e7 * size * size)
        reject(builder->guard, builder->body->where,
               "the body '%s' would span more than 2e7 cells; use a larger grid.cell_size",
               builder->body->name);
    Outline outline = {.builder = builder};
    sample_surface(&(Sampler){.shape = builder->shape,
                              .spacing = size / SAMPLES_TO_A_CELL,
                              .origin = region.min,
                              .region = region,
                              .is_exposed = is_always_exposed,
                              .take = take_sample,
                              .context = &outline});
    if (outline.count == 0)
        return;
    outline.is_crowded = allocate(builder->guard, outline.count, sizeof(bool));
    outline.bins = make_bins(builder->guard, outline.count, 3, sample_reach, &outline);
    cover_outline(&outline);
    const int on_boundary = builder->cells.nodes;
    const double rise = size * sqrt(0.75);
    const int count[3] = {(int)(extent.c[0] / size) + 1, (int)(extent.c[1] / rise) + 1, 1};
    for (int i[3] = {-1, 0, 0}; next_index(i, count);) {
        Point point = {
            {region.min.c[0] + size * (i[0] + 0.5 * (i[1] % 2)), region.min.c[1] + rise * i[1]}};
        if (is_well_inside(&outline, point))
            add_node(builder, point);
    }
    triangulate(builder);
    for (int pass = 0; pass < 3; pass++)
        relax(builder, on_boundary);
    triangulate(builder);
    drop_unused_nodes(builder);
}
