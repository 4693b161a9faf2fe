/* The table of the particle arrays that a case needs. It drives allocation, sorting and
 * checkpoints. */
#ifndef DRIVER_ARRAY_TABLE_H
#define DRIVER_ARRAY_TABLE_H

#include "../simulation.h"
#include "host/seeding/seeding.h"

/* Fills in the table, and returns a particle's bytes in its arrays. */
size_t list_arrays(Simulation *sim, const Seeds *seeds);
/* Empties it, and the pointers that it names. */
void forget_arrays(Simulation *sim);

#endif
