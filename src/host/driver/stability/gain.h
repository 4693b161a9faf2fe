/* How near a step is to being unstable.
 *
 * Centred differences first go unstable in a motion that reverses in each step. Its velocity v has
 * then strained the bodies for half a step, and the next kick takes G v off it, where
 * G = M^-1 (dt^2 K / 2 + dt C) for the masses M, the stiffness K and the dashpots C. The step is
 * stable while the greatest eigenvalue of G, its gain, is under 2. */
#ifndef STABILITY_GAIN_H
#define STABILITY_GAIN_H

#include "../simulation.h"

#define UNSTABLE_GAIN 2.0

/* Whether every body that deforms has a family that can apply G, nothing acts that G lacks, and
 * there is memory for it. */
bool can_find_gain(const Simulation *sim);
/* That at a Courant number, with the bodies in their present shapes and the moduli that they have
 * at rest. It runs between two steps, and leaves the simulation as it was. */
double find_gain(Simulation *sim, double cfl);

/* Whether it cannot, for a reason that will last to the end of the run. */
bool rules_out_gain(const Simulation *sim);

#endif
