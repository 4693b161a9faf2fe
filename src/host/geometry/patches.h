/* The surfaces of the primitive shapes, as smooth patches over the unit square. */
#ifndef GEOMETRY_PATCHES_H
#define GEOMETRY_PATCHES_H

#include "shape.h"

/* The normal may point either way. `area` is per unit of the patch's parameters. */
typedef struct {
    Point position, normal;
    double area;
} SurfacePoint;

/* A corner or edge of the shape always lies between two patches, so no normal is ever averaged
 * across one. */
int patch_count(const Shape *shape, double spacing);
/* How many pieces along each parameter are at most about `spacing` long. */
void patch_divisions(const Shape *shape, int patch, double spacing, double divisions[2]);
SurfacePoint patch_point(const Shape *shape, int patch, double spacing, const double at[2]);

/* A point on face 2k + side of a cube projected onto the unit sphere, at equal angles. */
SurfacePoint unit_sphere_point(int dimension, int face, const double at[2]);

#endif
