/* The records of a geometry that WLS keeps. */
#ifndef CHECKPOINT_KEPT_GEOMETRY_H
#define CHECKPOINT_KEPT_GEOMETRY_H

#include "archive.h"
#include "host/driver/simulation.h"

/* When loading, the particles must have been read and checked, and the grid laid out. */
void transfer_kept_geometry(Simulation *sim, Archive *archive);
/* Of a lattice. On loading, it comes after the nodes have been recovered. */
void transfer_strain_volumes(Simulation *sim, Archive *archive);

#endif
