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

#define PLANE_ARRAYS                                                                    \
    (NODE_BIT(WLS_SUMS) | NODE_BIT(SURFACE_SUMS) | NODE_BIT(SHAPE) | NODE_BIT(PLANES) | \
     NODE_BIT(CELL_KINDS) | NODE_BIT(CELL_FORCES) | NODE_BIT(FORCE))

#endif
