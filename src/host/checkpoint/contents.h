/* What a checkpoint holds. Each function saves or loads, as the archive does. */
#ifndef CHECKPOINT_CONTENTS_H
#define CHECKPOINT_CONTENTS_H

#include "archive.h"
#include "host/driver/simulation.h"

/* How many parts self-contact has made. When loading, it adds the arrays that they need. */
void transfer_parts(Simulation *sim, Archive *archive);
/* When loading, it replaces `*log` with one in the archive's memory. */
void transfer_hand_overs(Archive *archive, HandOver **log, int64_t *count);
/* The clock, the summary's counts, the frames' times and the history. */
void transfer_progress(Simulation *sim, Archive *archive);
/* When loading, the particles' count and arrays must be ready. */
void transfer_device(Simulation *sim, Archive *archive);

/* The record of one component of a particle array. */
void *particle_record(const Simulation *sim, Archive *archive, Need need, const char *name,
                      int component, size_t element_bytes);
/* Between a record, which may be NULL, and the device's memory. */
void copy_device(Simulation *sim, const Archive *archive, void *record, void *memory, size_t bytes);
/* The names of the walls, the constraints and the bodies in contact, in the order of their
 * impulses among the running sums, and then NULL. NULL after a fault. */
const char **impulse_labels(const Problem *problem, Archive *archive);

#endif
