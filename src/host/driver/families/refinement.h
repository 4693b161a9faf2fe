/* Splitting the surface particles of WLS as the surface stretches. */
#ifndef DRIVER_FAMILIES_REFINEMENT_H
#define DRIVER_FAMILIES_REFINEMENT_H

#include "../simulation.h"

/* It changes which particles there are, so a sort must follow. */
void refine_surface(Simulation *sim);

#endif
