/* The grid's box, and what happens on each of its faces. */
#ifndef PHYSICS_WALL_TABLE_H
#define PHYSICS_WALL_TABLE_H

#include "portable.h"

typedef enum { WALL_OPEN, WALL_OUTFLOW, WALL_FIXED, WALL_SYMMETRY, WALL_CONTACT } WallType;

/* Nodes are numbered from 0 on the lower face to `cells` on the upper; the others are ghosts. */
typedef struct {
    int cells[3];
    WallType wall[3][2];
    Scalar friction[3][2];
} Walls;

/* Whether material on this wall stays on it, so that it has no free surface there. */
INLINE bool wall_holds(WallType type) {
    return type == WALL_FIXED || type == WALL_SYMMETRY;
}

INLINE bool wall_pushes(WallType type) {
    return wall_holds(type) || type == WALL_CONTACT;
}

#endif
