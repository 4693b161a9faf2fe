/* What the families that use the grid do alike: sorting, contact, constraints and walls. */
#ifndef DRIVER_FAMILIES_GRID_H
#define DRIVER_FAMILIES_GRID_H

#include "../family.h"

extern const MethodFamily grid_callbacks;

enum { SORT_BYTES = 32 }; /* a particle's keys and places in a sort */

#endif
