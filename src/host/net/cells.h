/* The stages of building a net: cells that fill the shape, then points, then their links. */
#ifndef NET_CELLS_H
#define NET_CELLS_H

#include "net.h"

/* Triangles go anticlockwise. In a square or cube, bit k of a corner is its side along k. */
typedef struct {
    int dimension, nodes;
    Point *position;
    int count, corners;
    int *corner;
    int along[3]; /* cells of a whole box, whose nodes then count x fastest; else 0 */
    Point spacing;
} Cells;

typedef struct {
    Guard *guard; /* its arena is freed once the net is built */
    Problem *problem;
    const BodyInput *body;
    const Shape *shape; /* less what lies beyond symmetry walls */
    Box region;
    Cells cells;
    double *node_volume;
    Point *node_area; /* each node's share of the outward area */
    Link *links;      /* with repeats, and times their points' volumes */
    size_t link_count;
    Net *net;
} Builder;

/* Memory that outlives the building. */
__attribute__((returns_nonnull)) void *keep(const Builder *builder, size_t count, size_t bytes);

/* lattice.c: squares or cubes that fit a box, or make a staircase of any other shape. */
void make_lattice(Builder *builder);
void jitter_lattice(Builder *builder);
/* The nearest node in the quadrant towards side `side` of `axis`; -1 on that face of the box. */
int search_quadrant(const Cells *cells, int node, int axis, int side);
void lattice_place(const Cells *cells, int node, int place[3]);

/* triangles.c */
void mesh_shape(Builder *builder);
/* Replaces the cells by Delaunay's triangles of their nodes. */
void triangulate(Builder *builder);

/* points.c: the nodes' volumes, and the points with their links. */
void make_points(Builder *builder);

/* correction.c: changes the gradients of MPFEM, if need be, so that a uniform stress balances. */
void correct_gradients(const Builder *builder);

#endif
