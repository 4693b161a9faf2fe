#include "queue.h"

#include "host/support/timer.h"

double stage_boundary(Simulation *sim) {
    if (!sim->stage_seconds)
        return 0;
    sim->device.backend->wait(&sim->device);
    return seconds_now();
}

void run_parts(Simulation *sim, Stage stage, int parts, int items) {
    double start = stage_boundary(sim);
    const Launch launch = {.stage = stage, .items = items, .parts = parts};
    ((int)stage < FIRST_MATERIAL_STAGE ? sim->kernels->run
                                       : run_for_each_model)(&sim->device, &sim->state, launch);
    if (sim->stage_seconds)
        sim->stage_seconds[stage] += stage_boundary(sim) - start;
}

void run_stage(Simulation *sim, Stage stage, int items) {
    run_parts(sim, stage, 0, items);
}

void send_clock(Simulation *sim) {
    sim->device.backend->upload(&sim->device, sim->state.clock, &sim->clock, sizeof sim->clock);
}
