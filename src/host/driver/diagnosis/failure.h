/* Telling the user why a run stopped, and what to try. */
#ifndef DRIVER_FAILURE_H
#define DRIVER_FAILURE_H

#include "../simulation.h"

/* Words the failure that the clock records. */
wlspic_status explain_failure(Simulation *sim, wlspic_error *error);

#endif
