/* The Courant number that a run's own gain allows. The device divides it by the speed of signals in
 * each step, so it need be measured again only when the bodies have changed their shapes. */
#ifndef STABILITY_COURANT_H
#define STABILITY_COURANT_H

#include "../simulation.h"

/* Starts from the last that was measured, or from 0 if none has been. It is never under the
 * cautious Timing.cfl, and is that if the gain cannot be found. */
double measure_courant_number(Simulation *sim, double last);
/* From the step after the coming one. 0 goes back to the cautious number. */
void set_courant_number(Simulation *sim, double cfl);

#endif
