/* Splitting particles that have been stretched too far. A sort must follow. */
#ifndef FAMILIES_REFINEMENT_H
#define FAMILIES_REFINEMENT_H

#include "../simulation.h"

void split_surface(Simulation *sim);
void split_interior(Simulation *sim);
/* Both kinds, as often as they need, for a body that has deformed on its lattice. */
void split_overdue(Simulation *sim);

#endif
