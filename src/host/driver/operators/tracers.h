/* The interior particles that users know, while their body is reseeded. There are tracers only
 * while its lattice is kept. See stages/wls/geometry/tracers.h. */
#ifndef OPERATORS_TRACERS_H
#define OPERATORS_TRACERS_H

#include "../particles/rows.h"

/* Room for them, which leave_tracer or a checkpoint fills. */
void open_tracers(Simulation *sim);
/* On a new lattice. Returns whether each has found one. */
bool find_carriers(Simulation *sim);
/* Brings them up to the present, before the geometry is given up. */
void carry_tracers(Simulation *sim);
/* After that, they become particles again, in the place of the lattice's. */
void restore_tracers(Simulation *sim);

/* By id: a component of their F - I, or their carriers' values in a row. */
double *traced_gradient(Guard *guard, Simulation *sim, int component);
double *carried_row(Guard *guard, Simulation *sim, Row row);

#endif
