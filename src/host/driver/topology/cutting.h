/* Cutting. Plastic material that flows round a sharp edge parts there, but the grid gives it one
 * velocity at a place. So it is divided into two parts along the edge's path. Their seam is opened
 * a little ahead of the edge, and both sides get surface particles. */
#ifndef DRIVER_CUTTING_H
#define DRIVER_CUTTING_H

#include "bisection.h"
#include "edges.h"

/* Whether an edge could cut this body. */
bool can_be_cut(const Simulation *sim, int body);
/* The node set that has yielded at an edge, or -1. */
int node_set_at(const Simulation *sim, const Snapshot *snapshot, const Edge *edge);

typedef struct {
    const Problem *problem;
    Snapshot *snapshot; /* it gains the new surface particles */
    const Fabric *fabric;
    int *parts; /* how many each node set has */
    int most_parts;
} Workpiece;

/* Takes the cut in a node set as far ahead of an edge as is needed. */
void extend_cuts(Guard *guard, const Workpiece *work, const Edges *edges, const int *node_sets);

#endif
