/* The order of a step. */
#ifndef DRIVER_STEP_H
#define DRIVER_STEP_H

#include "simulation.h"

typedef enum { WHOLE_STEP, AFTER_HALT } StepEntry;

/* A step moves the particles with the nodes' motion, then finds the nodes' next motion. Between
 * steps the nodes therefore match the particles, and output needs no work of its own. */
void queue_step(Simulation *sim, StepEntry entry);
/* Gives cleared nodes what the last step gave them, and changes nothing else. */
void queue_node_recovery(Simulation *sim);

/* What the fields need of each particle's reference position. It is not in checkpoints. */
void queue_placed_values(Simulation *sim);

#endif
