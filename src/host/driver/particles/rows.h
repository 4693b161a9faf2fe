/* The host's one view of the device's arrays: a row of numbers, as doubles and in the device's
 * order. */
#ifndef DRIVER_ROWS_H
#define DRIVER_ROWS_H

#include "../simulation.h"
#include "host/support/guard.h"

typedef enum { ELEMENT_INTEGER, ELEMENT_REAL, ELEMENT_DOUBLE } Element;

typedef struct {
    char *data; /* NULL if the case has no such array */
    int count;
    Element element;
} Row;

size_t element_bytes(const Simulation *sim, Element element);
/* One component of a particle array. */
Row particle_row(const Simulation *sim, const void *array, int component, Element element);
/* What is left of a row from the item `first` on. */
Row rest_of_row(const Simulation *sim, Row row, int first);

/* A row that the case lacks reads as zeros, and takes nothing. */
void download_row(Simulation *sim, Row row, double *values);
void upload_row(Simulation *sim, Row row, const double *values);
/* Into the guard's memory. A failure of the device goes to the guard. */
double *copy_of_row(Guard *guard, Simulation *sim, Row row);

#endif
