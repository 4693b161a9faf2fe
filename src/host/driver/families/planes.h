/* What WLS and its direct transfer share. */
#ifndef DRIVER_FAMILIES_PLANES_H
#define DRIVER_FAMILIES_PLANES_H

#include "grid.h"

/* A node sees both faces of a wall that is thinner than its reach, and a gap under a cell wide may
 * hold no node. */
#define PLANE_SEEDING                                                                       \
    {                                                                                       \
        .fill = fill_interior, .estimate = estimate_interior,                               \
        .cutting_walls = 1U << WALL_SYMMETRY, .needs_surface = true, .holds_surface = true, \
        .thinnest_wall = 1.5, .narrowest_gap = 1                                            \
    }

#define PLANE_ARRAYS                                                                            \
    (1U << NODES_WLS_SUMS | 1U << NODES_SURFACE_SUMS | 1U << NODES_SHAPE | 1U << NODES_PLANES | \
     1U << NODES_CELL_FORCES | 1U << NODES_FORCE)

#endif
