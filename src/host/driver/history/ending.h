/* Whether a run has ended, and why. */
#ifndef DRIVER_ENDING_H
#define DRIVER_ENDING_H

#include "../simulation.h"

/* Refuses a `time.stop` that names a column which the history lacks. */
wlspic_status find_stop_columns(const Simulation *sim, wlspic_error *error);
/* Sets the summary's `ended_by`, from the clock and the history's last row. */
wlspic_status note_ending(Simulation *sim, wlspic_error *error);

#endif
