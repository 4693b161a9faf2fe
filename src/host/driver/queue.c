#include "queue.h"

#include "host/support/timer.h"

double stage_boundary(Simulation *sim) {
    if (!sim->stage_seconds)
        return 0;
    sim->device.backend->wait(&sim->device);
    return seconds_now();
}

void launch_stage(Simulation *sim, Launch launch) {
    double start = stage_boundary(sim);
    ((int)launch.stage < FIRST_MATERIAL_STAGE ? sim->kernels->run : run_for_each_model)(
        &sim->device, &sim->state, launch);
    if (sim->stage_seconds)
        sim->stage_seconds[launch.stage] += stage_boundary(sim) - start;
}

void run_update(Simulation *sim, Stage stage, Update update, int items) {
    launch_stage(sim, (Launch){stage, items, .update = update});
}

void measure_at_once(Simulation *sim) {
    launch_stage(
        sim, (Launch){STAGE_measure_material, sim->state.particles.count, .measuring = AT_ONCE});
}

void run_stage(Simulation *sim, Stage stage, int items) {
    run_update(sim, stage, 0, items);
}

bool raises_flag(Simulation *sim, Stage stage, int items, int32_t *flag) {
    int32_t is_raised = 0;
    sim->device.backend->clear(&sim->device, flag, sizeof *flag);
    run_stage(sim, stage, items);
    sim->device.backend->download(&sim->device, &is_raised, flag, sizeof is_raised);
    return is_raised;
}

void send_clock(Simulation *sim) {
    sim->device.backend->upload(&sim->device, sim->state.clock, &sim->clock, sizeof sim->clock);
}

void send_body(Simulation *sim, int body) {
    sim->device.backend->upload(&sim->device, (Body *)sim->state.bodies + body, sim->bodies + body,
                                sizeof(Body));
}
