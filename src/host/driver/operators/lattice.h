/* Whether the particles of a kept geometry lie on the lattice that they were seeded on. */
#ifndef OPERATORS_LATTICE_H
#define OPERATORS_LATTICE_H

#include "../simulation.h"

/* Fills in State.lattice if they do. The particles must be sorted. It waits for the device, unless
 * they have been found off the lattice before. */
void look_for_lattice(Simulation *sim);

/* At the least, or 0 if the case can have no lattice. */
size_t lattice_particle_bytes(const Simulation *sim);

#endif
