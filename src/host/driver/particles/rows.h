/* One component of a particle array on the host, in double precision and in the device's order. */
#ifndef DRIVER_ROWS_H
#define DRIVER_ROWS_H

#include "../simulation.h"
#include "host/support/guard.h"

/* For an array of `real`. If it is NULL, the row is zeros. */
double *download_reals(Guard *guard, Simulation *sim, const void *array, int component);
void upload_reals(Guard *guard, Simulation *sim, void *array, int component, const double *values);
int32_t *download_integers(Guard *guard, Simulation *sim, const int32_t *array, int component);
void upload_integers(Simulation *sim, int32_t *array, int component, const int32_t *values);

#endif
