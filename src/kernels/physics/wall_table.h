/* The grid's box, and what happens on each of its faces. */
#ifndef PHYSICS_WALL_TABLE_H
#define PHYSICS_WALL_TABLE_H

#include "portable.h"

typedef enum {
    WALL_OPEN,
    WALL_OUTFLOW,
    WALL_FIXED,
    WALL_SYMMETRY,
    WALL_CONTACT,
    WALL_ABSORBING,
    WALL_PERIODIC
} WallType;

/* Nodes are numbered from 0 on the lower face to `cells` on the upper; the others are ghosts. */
typedef struct {
    int cells[3];
    int slack[3]; /* how far beyond its faces an axis has no wall: 0, or very far if it is periodic
                   */
    WallType wall[3][2];
    Scalar friction[3][2];
} Walls;

enum { PERIODIC_SLACK = 1 << 22 };

/* Whether the cells beyond it are like any others. */
enum { MAX_FRICTION = 1000 }; /* the greatest coefficient that a case may give */

INLINE bool wall_is_open(WallType type) {
    return type == WALL_OPEN || type == WALL_ABSORBING || type == WALL_PERIODIC;
}

ANYWHERE bool is_periodic(const Walls *walls, int axis) {
    return walls->slack[axis] > 0;
}

/* Whether material on this wall stays on it, so that it has no free surface there. */
INLINE bool wall_holds(WallType type) {
    return type == WALL_FIXED || type == WALL_SYMMETRY;
}

INLINE bool wall_pushes(WallType type) {
    return wall_holds(type) || type == WALL_CONTACT;
}

#endif
