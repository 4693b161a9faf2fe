/* A simulation's state between two steps, to and from an archive. Nodes are left out, as the
 * particles give them back bit for bit; so a checkpoint suits any back end. */
#ifndef CHECKPOINT_CHECKPOINT_H
#define CHECKPOINT_CHECKPOINT_H

#include "archive.h"
#include "host/driver/simulation.h"

/* save.c. The caller closes the archive, whatever the status. In the course of a Trial, it is the
 * state at the start of that. */
wlspic_status save_state(Simulation *sim, Archive *archive, wlspic_error *error);

/* restore.c. If the file cannot be opened, it leaves the simulation as it was. It sets
 * `*is_damaged` only if it has read the file's bytes and found them wrong. */
wlspic_status restore_state(Simulation *sim, const char *path, bool *is_damaged,
                            wlspic_error *error);

/* A Trial ends by being kept or abandoned. The second takes the run back to its start, and clears
 * any failure, but the count of steps goes on. */
wlspic_status begin_trial(Simulation *sim, wlspic_error *error);
void keep_trial(Simulation *sim);
wlspic_status abandon_trial(Simulation *sim, wlspic_error *error);

/* Makes the present state the Fallback, unless there is one. */
wlspic_status keep_fallback(Simulation *sim, wlspic_error *error);
/* Takes the run and its history back there, and clears any failure. Frames stay as they are. */
wlspic_status fall_back(Simulation *sim, wlspic_error *error);

#endif
