/* The phases of a step of WLS with the adjoint transfer. */
#ifndef FAMILIES_ADJOINT_H
#define FAMILIES_ADJOINT_H

#include "../simulation.h"

/* Those that only it needs, or none if the case uses the direct transfer. */
unsigned adjoint_node_arrays(const Problem *problem);
void adjoint_update_particles(Simulation *sim, Update update);
void adjoint_find_forces(Simulation *sim, Update update);
void adjoint_update_nodes(Simulation *sim, Update update);

#endif
