/* A simulation's state between two steps, to and from an archive. Nodes are left out, as the
 * particles give them back bit for bit; so a checkpoint suits any back end. */
#ifndef CHECKPOINT_CHECKPOINT_H
#define CHECKPOINT_CHECKPOINT_H

#include "archive.h"
#include "host/driver/simulation.h"

/* save.c. The caller closes the archive, whatever the status. */
wlspic_status save_state(Simulation *sim, Archive *archive, wlspic_error *error);

/* restore.c. If the file is missing or damaged, it sets `*is_damaged` and leaves the simulation as
 * it was. */
wlspic_status restore_state(Simulation *sim, const char *path, bool *is_damaged,
                            wlspic_error *error);

/* contents.c: the records that are saved and loaded alike. */
void transfer_progress(Simulation *sim, Archive *archive);
/* When loading, the particles' count and arrays must be ready. */
void transfer_device(Simulation *sim, Archive *archive);
/* The record of one component of a particle array. */
void *particle_record(const Simulation *sim, Archive *archive, const char *name, int component,
                      size_t element_bytes);

/* soundness.c: stages trust their indices, so each is a fault in the archive unless it is right. */
void check_progress(const Simulation *sim, Archive *archive);
void check_particles(Simulation *sim, Archive *archive, const uint64_t *blocks,
                     int64_t block_count);

#endif
