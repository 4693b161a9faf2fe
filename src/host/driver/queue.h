/* Giving the device work. A call may return before its work is done. */
#ifndef DRIVER_QUEUE_H
#define DRIVER_QUEUE_H

#include "simulation.h"

void run_stage(Simulation *sim, Stage stage, int items);
/* For a stage that takes the PART_ bits. */
void run_parts(Simulation *sim, Stage stage, int parts, int items);
void send_clock(Simulation *sim);
/* Where the last piece of work ends, in seconds, if stages are being timed; otherwise 0. */
double stage_boundary(Simulation *sim);

#endif
