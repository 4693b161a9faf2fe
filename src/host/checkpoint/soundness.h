/* The checksum catches accidents. These checks are for a file that has a right checksum and yet is
 * no state of this case: it must be refused, not lead a stage out of its arrays. */
#ifndef CHECKPOINT_SOUNDNESS_H
#define CHECKPOINT_SOUNDNESS_H

#include "archive.h"
#include "host/driver/simulation.h"

/* Stages trust their indices, so each is a fault in the archive unless it is right. */
void check_progress(const Simulation *sim, Archive *archive);
void check_particles(Simulation *sim, Archive *archive, const uint64_t *blocks,
                     int64_t block_count);
/* Since WLS built the geometry that it keeps. */
void check_travel(const Simulation *sim, Archive *archive);
void check_tracers(const Simulation *sim, Archive *archive, const double *records);

#endif
