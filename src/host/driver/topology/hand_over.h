/* Passing bodies from WLS to the material point family. */
#ifndef DRIVER_FAMILIES_HAND_OVER_H
#define DRIVER_FAMILIES_HAND_OVER_H

#include "../simulation.h"

/* It changes which particles there are, so a sort must follow. */
void hand_over_if_due(Simulation *sim);
/* Changes a body's method, and logs that. */
void hand_over_body(Simulation *sim, HandOver hand_over);
const char *hand_over_cause(const HandOver *hand_over);

/* Only the methods are put back, for particles that are about to be replaced. */
void undo_hand_overs(Simulation *sim);

#endif
