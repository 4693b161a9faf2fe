/* The named columns of final.csv and history.csv, which the C API also reads by. */
#ifndef OUTPUT_COLUMNS_H
#define OUTPUT_COLUMNS_H

#include "host/driver/simulation.h"

typedef struct {
    const char *name;
    double (*value)(const void *record, int index);
    int index;
    int dimension; /* the lowest that has it */
    bool needs_exact;
} Column;

enum { MAX_COLUMNS = 32 };

typedef struct {
    int count;
    const Column *column[MAX_COLUMNS];
} Columns;

/* Their records are Observation and HistoryRow. */
Columns particle_columns(const Simulation *sim);
Columns history_columns(const Simulation *sim);

double von_mises(const double stress[6]);

#endif
