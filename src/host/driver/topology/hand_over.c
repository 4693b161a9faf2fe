#include "hand_over.h"

#include "../diagnosis/warnings.h"
#include "../queue.h"

const char *hand_over_cause(const HandOver *hand_over) {
    static const char *const causes[CAUSES] = {
        "its material has failed", "a wall or gap in it has become too thin for the grid",
        "its particles have become too distorted", "the time for it has come"};
    return causes[hand_over->cause];
}

/* -1 if the body is to stay with WLS. A group goes together, since its members then share nodes. */
static int find_cause(Simulation *sim, const Body *body) {
    const Problem *problem = sim->problem;
    for (int cause = 0; cause < CAUSES; cause++)
        for (int set = body->group; set < problem->counts.node_sets; set++) {
            int32_t flag = 0;
            if (sim->bodies[set].group == body->group)
                sim->device.backend->download(&sim->device, &flag,
                                              sim->state.hand_over.flags +
                                                  cause * problem->counts.node_sets + set,
                                              sizeof flag);
            if (flag)
                return cause;
        }
    return sim->clock.time >= sim->clock.hand_over_time ? CAUSE_TIME : -1;
}

void hand_over_body(Simulation *sim, HandOver hand_over) {
    Body *body = &sim->bodies[hand_over.body];
    HandOver *log = grow_array(sim->hand_overs, sim->summary.hand_overs, sizeof *log);
    if (!log) {
        device_fail(&sim->device, "out of memory");
        return;
    }
    sim->hand_overs = log;
    log[sim->summary.hand_overs++] = hand_over;
    body->method = sim->problem->wls.hand_over.method;
    body->node_set = body->group;
    body->is_bonded = false;
    sim->state.timing.cfl = sim->problem->time.cautious_cfl;
    send_body(sim, (int)hand_over.body);
    list_family_bits(sim);
    add_warning(sim, "step %lld, time %.6g: the body '%.100s' passes from wls to %s, as %s",
                (long long)hand_over.step, hand_over.time,
                sim->problem->bodies[hand_over.body].name, method_names[body->method],
                hand_over_cause(&hand_over));
}

void undo_hand_overs(Simulation *sim) {
    while (sim->summary.hand_overs > 0) {
        const int64_t index = sim->hand_overs[--sim->summary.hand_overs].body;
        sim->bodies[index].method = sim->problem->wls.method;
        sim->bodies[index].node_set = sim->problem->bodies[index].body.node_set;
        sim->bodies[index].is_bonded = sim->problem->bodies[index].body.is_bonded;
        send_body(sim, (int)index);
    }
    sim->state.timing.cfl = sim->problem->time.cfl;
    list_family_bits(sim);
}

void hand_over_if_due(Simulation *sim) {
    Clock *clock = &sim->clock;
    if (!clock->needs_hand_over && clock->time < clock->hand_over_time)
        return;
    for (int b = 0; b < sim->problem->body_count; b++) {
        const Body *body = &sim->bodies[b];
        int cause = fits_planes(body->method) ? find_cause(sim, body) : -1;
        if (cause >= 0)
            hand_over_body(sim, (HandOver){b, clock->step, clock->time, cause});
    }
    clock->needs_hand_over = false;
    if (clock->time >= clock->hand_over_time)
        clock->hand_over_time = INFINITY;
    send_clock(sim);
    run_stage(sim, STAGE_remove_surface, sim->state.particles.count);
}
