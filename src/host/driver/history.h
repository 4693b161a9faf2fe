/* The rows of the history, as the host collects them. */
#ifndef DRIVER_HISTORY_H
#define DRIVER_HISTORY_H

#include "simulation.h"

/* Brings the rows that the host's clock counts from the device, and into the summary. */
void collect_rows(Simulation *sim);
/* The L2 norm, per unit volume, that the total `squares` belongs to. */
double total_root_mean_square(const Totals *totals, int squares);

#endif
