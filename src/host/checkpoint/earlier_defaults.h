/* A run that an earlier release began goes on by that release's methods, so that its results have
 * no break in them. */
#ifndef CHECKPOINT_EARLIER_DEFAULTS_H
#define CHECKPOINT_EARLIER_DEFAULTS_H

#include "archive.h"
#include "host/driver/simulation.h"

/* Saves which defaults the simulation has. Or, before anything else is loaded, gives it those of
 * the checkpoint. */
void transfer_defaults(Simulation *sim, Archive *archive);

/* See Problem.has_earlier_rules. They give other particles and arrays, so this comes first. */
wlspic_status take_earlier_rules(Simulation *sim, const Archive *archive, wlspic_error *error);

#endif
