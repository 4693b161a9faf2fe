/* The shapes of bodies at rest. */
#ifndef GEOMETRY_SHAPE_H
#define GEOMETRY_SHAPE_H

#include "host/expression/expression.h"
#include "host/support/point.h"

typedef enum {
    SHAPE_BOX,
    SHAPE_BALL, /* a disk or sphere, hollow or not */
    SHAPE_CYLINDER,
    SHAPE_POLYGON,
    SHAPE_IMPLICIT,
    SHAPE_IMAGE, /* its edge voxels go on for ever */
    SHAPE_MESH,
    SHAPE_SHEET,
    SHAPE_TERRAIN, /* it too goes on for ever */
    SHAPE_CLOUD,
    SHAPE_UNION,
    SHAPE_DIFFERENCE, /* the first part less all others */
    SHAPE_INTERSECTION,
} ShapeKind;

typedef struct Image Image;
typedef struct Mesh Mesh;
typedef struct Sheet Sheet;
typedef struct Terrain Terrain;
typedef struct Cloud Cloud;

typedef struct Shape Shape;
struct Shape {
    ShapeKind kind;
    int dimension;
    Point from, to; /* a box's corners, a cylinder's ends, or a ball's centre */
    double radius, inner_radius;
    int count; /* of points or parts */
    const Point *points;
    const Shape *const *parts;
    Code level, level_and_gradient;
    const Image *image;
    const Mesh *mesh;
    const Sheet *sheet;
    const Terrain *terrain;
    const Cloud *cloud;
};

bool shape_contains(const Shape *shape, Point point);
/* A box round the shape; infinite for an implicit one. */
Box shape_bounds(const Shape *shape);
/* Whether it has no patches, and is known only by what it contains and by shape_normal. */
bool is_sampled(const Shape *shape);
/* Across the surface of such a shape, at a point on it: either way, and of any length. */
Point shape_normal(const Shape *shape, Point point);

#endif
