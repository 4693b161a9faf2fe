/* What a problem will need, estimated before any of it is allocated. Surface particles, ghost nodes
 * and later growth are left out, so the estimate errs towards letting a problem run. */
#ifndef DRIVER_BUDGET_H
#define DRIVER_BUDGET_H

#include "../simulation.h"

/* Refuses a problem that memory could not hold. */
wlspic_status check_budget(Simulation *sim, wlspic_error *error);

#endif
