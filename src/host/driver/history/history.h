/* The rows of the history, as the host collects them. */
#ifndef DRIVER_HISTORY_H
#define DRIVER_HISTORY_H

#include "../simulation.h"

/* Brings the rows that the host's clock counts from the device, and into the summary. An extra row,
 * or one in the course of a Trial, is only put after the last, until the next replaces it. */
void collect_rows(Simulation *sim);
/* Makes such a row part of the history. */
void keep_row(Simulation *sim);
/* 0 in a case that keeps none, and before the first row. */
double running_sum_at(const Simulation *sim, int64_t row, int index);

typedef enum {
    ENERGY_STORED,
    ENERGY_WORK,
    ENERGY_DISSIPATED,
    ENERGY_DISSIPATED_IN_CONTACT,
    ENERGY_BALANCE, /* the gain in stored energy, plus dissipation, less work */
    ENERGY_ERROR,   /* that, plus what has flowed out */
} Energy;

double energy_at(const Simulation *sim, int64_t row, Energy which);
/* The largest in size of the stored energy, the work and the dissipation. */
double largest_energy_at(const Simulation *sim, int64_t row);
/* The L2 norm, per unit volume, that the total `squares` belongs to. */
double total_root_mean_square(const Totals *totals, int squares);

#endif
