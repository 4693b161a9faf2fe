/* Whether a run can be trusted: it must conserve what it should, and its bodies hold together. */
#ifndef DRIVER_VERDICT_H
#define DRIVER_VERDICT_H

#include "../simulation.h"

/* Brings sim->verdict up to the history and the particles. */
wlspic_status examine_run(Simulation *sim, wlspic_error *error);
/* Words the verdict into the summary. A simulation that has failed is always doubtful. */
void state_verdict(Simulation *sim);

/* The largest error in energy so far, over the largest energy or work; positive for a gain. */
double energy_imbalance(const Simulation *sim);
bool is_imbalanced(const Simulation *sim);

#endif
