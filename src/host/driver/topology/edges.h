/* The edges of rigid bodies that are sharp enough to cut. */
#ifndef DRIVER_EDGES_H
#define DRIVER_EDGES_H

#include "../particles/snapshot.h"

/* A point of an edge, in cells. In 3D they are about half a cell apart along it. */
typedef struct {
    Point at, velocity;
    Point tangent, pointing; /* unit vectors: along it, and out of the tool between its faces */
    bool is_on_mirror;       /* one of its faces is the other's image in a symmetry wall */
} Edge;

typedef struct {
    int count;
    Edge *edge;
} Edges;

Edges find_edges(Guard *guard, const Problem *problem, const Snapshot *snapshot);

#endif
