/* Looking for gaps that have opened in material which cannot break. */
#ifndef DRIVER_TEARING_H
#define DRIVER_TEARING_H

#include "../simulation.h"

/* Leaves `tear` alone if there is none. It reads all particles, so is too slow for every step. */
wlspic_status find_tear(Simulation *sim, Tear *tear, wlspic_error *error);

#endif
