/* From a case to a simulation at time 0; wlspic.h has the rest. */
#ifndef DRIVER_CREATE_H
#define DRIVER_CREATE_H

#include "../simulation.h"

/* Gives the stages the problem's settings of the step, of WLS and of the GIMP family. */
void describe_methods(Simulation *sim);

#endif
