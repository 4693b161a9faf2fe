/* Giving the device work. A call may return before its work is done. */
#ifndef DRIVER_QUEUE_H
#define DRIVER_QUEUE_H

#include "simulation.h"

void launch_stage(Simulation *sim, Launch launch);
/* For the stages that take no argument, and for those that take an Update. */
void run_stage(Simulation *sim, Stage stage, int items);
/* Runs a stage that may raise a flag of the device's clock, and waits for it. */
bool raises_flag(Simulation *sim, Stage stage, int items, int32_t *flag);
void run_update(Simulation *sim, Stage stage, Update update, int items);
/* Fills in the particles' energy, though no row of the history is due. */
void measure_at_once(Simulation *sim);
void send_clock(Simulation *sim);
void send_body(Simulation *sim, int body);
/* Where the last piece of work ends, in seconds, if stages are being timed; otherwise 0. */
double stage_boundary(Simulation *sim);

#endif
