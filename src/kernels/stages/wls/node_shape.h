/* Where a node lies to WLS's surface, and whether it has planes. */
#ifndef WLS_NODE_SHAPE_H
#define WLS_NODE_SHAPE_H

#include "../../physics/walls.h"
#include "samples.h"

typedef struct {
    real distance;
    real trust; /* by how much its own fit passed the trigger; 0 if it failed, -1 with no particles
                 */
    real flag;
    real alpha; /* 1 if the node has planes, its own or its neighbours' */
} NodeShape;

INLINE NodeShape *node_shape(const State *s, int node) {
    return NODE_ENTRY(NodeShape, s, NODES_SHAPE, node);
}

INLINE real distance_by_normals(const TangentSums *sums, real filled) {
    if (sums->weight > TIE_WIDTH * TIE_WIDTH)
        return distance_from_tangents(sums);
    return filled > R(0.5) ? SPLINE_REACH : -SPLINE_REACH;
}

INLINE real first_distance(const State *s, const SurfaceSums *sums, real filled, real flag) {
    if (s->wls.surface == SURFACE_FLAGS)
        return rough_distance_from_flags(flag);
    if (s->wls.surface == SURFACE_VOLUME)
        return distance_from_volume(filled);
    return distance_by_normals(&sums->tangents, filled);
}

#endif
