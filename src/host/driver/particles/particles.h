/* The particles' memory: allocating, filling, reordering and lengthening it. */
#ifndef DRIVER_PARTICLES_H
#define DRIVER_PARTICLES_H

#include "../simulation.h"
#include "array_table.h"
#include "host/seeding/seeding.h"

/* Points the arrays into cleared memory, with room for `count`. */
void allocate_arrays(Simulation *sim, int count);
/* Allocates those that the problem has come to need, and keeps the contents of the rest. */
void add_arrays(Simulation *sim);
/* The device's address of one component of an array. */
void *array_component(const Simulation *sim, const ParticleArray *array, int component);
/* Allocates the arrays and fills in what the seeds give. */
wlspic_status upload_particles(Simulation *sim, const Seeds *seeds, wlspic_error *error);
/* Makes particle i of `count` a copy of the old particle order[i]. The caller sets the count. */
void reorder_particles(Simulation *sim, const int32_t *order, int count);

/* The last kind takes the place of the interior particles that there are, with no new ids. */
typedef enum { INTERIOR_PARTICLES, SURFACE_PARTICLES, REPLACING_PARTICLES } ParticleKind;
/* The one way in which particles are added to a run. They go after the old ones, from the index
 * Sorting.first_added on. Each starts as a copy of its entry in `parents`, which is on the device,
 * or as zeros if that is NULL. Interior ones are to take the ids from Sorting.next_id on. Returns
 * false if the device has failed. */
bool append_particles(Simulation *sim, int added, ParticleKind kind, int32_t *parents);

/* Adds the arrays that a caller's changes to the particles need. */
void allow_edits(Simulation *sim);

#endif
