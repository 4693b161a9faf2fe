/* The columns of final.csv. */
#ifndef OUTPUT_PARTICLE_COLUMNS_H
#define OUTPUT_PARTICLE_COLUMNS_H

#include "host/driver/history/columns.h"

/* Their record is an Observation. */
Columns particle_columns(const Simulation *sim);
/* Whether it reads the double of an Observation that its index counts to. */
bool is_stored_column(const Column *column);
/* One of those, for the ids below `count`. If `values` is NULL it only checks the name. */
wlspic_status copy_first_particles(Simulation *sim, const char *column, double *values,
                                   int64_t count, wlspic_error *error);

#endif
