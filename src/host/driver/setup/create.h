/* From a case to a simulation at time 0; wlspic.h has the rest. */
#ifndef DRIVER_CREATE_H
#define DRIVER_CREATE_H

#include "../analysis.h"

/* wlspic_create_with, given the table of analyses. */
wlspic_status create_simulation(const wlspic_case *input, const wlspic_settings *settings,
                                const Analysis *const analyses[ANALYSES],
                                wlspic_simulation **result, wlspic_error *error);

/* Makes a simulation that has taken no step anew; see Problem.has_earlier_rules. */
wlspic_status set_up_by_earlier_rules(Simulation *sim, wlspic_error *error);

/* Gives the stages the problem's settings of the step, of WLS and of the GIMP family. */
void describe_methods(Simulation *sim);

#endif
