/* Putting a flowing body on a new lattice, when it has outgrown the last. */
#ifndef OPERATORS_RESEEDING_H
#define OPERATORS_RESEEDING_H

#include "../simulation.h"

/* At a halt to sort. Returns false, with the geometry still kept, if that must be given up instead.
 */
bool reseed_if_due(Simulation *sim);

#endif
