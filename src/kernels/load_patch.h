/* What the stages keep of a patch: the loads on one node set of WLS that lie close together. */
#ifndef KERNELS_LOAD_PATCH_H
#define KERNELS_LOAD_PATCH_H

#include "physics/rotation.h"
#include "records.h"

/* Positions are in cells, from the grid's lowest node. */
enum {
    PATCH_FORCE = 0, /* these two are what the cut surface lacks of the true loads */
    PATCH_MOMENT = 3,
    PATCH_WEIGHT = 6, /* the rest are of the nodes that make up for that */
    PATCH_FIRST_MOMENTS = 7,
    PATCH_SECOND_MOMENTS = 10, /* of the axes j and k, at j + k + (j > 0) for j <= k */
    PATCH_SUMS = 16,
};

/* A node at x gets its weight times push + turn x (x - centre). */
typedef struct {
    RunningSum sums[PATCH_SUMS];
    Triple centre, push, turn;
} LoadPatch;

#endif
