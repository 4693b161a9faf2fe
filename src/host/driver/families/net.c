/* FEM and MPFEM. Their nodes keep their neighbours, so they have no grid, and the host steps them.
 */
#include "host/net/net.h"

#include "../family.h"
#include "../queue.h"

static const NetSolver *solver(const Simulation *sim) {
    return sim->problem.dimension == 2 ? net_solver_2() : net_solver_3();
}

static int threads(const Simulation *sim) {
    enum { PARALLEL_POINTS = 500 }; /* with fewer, waking the threads costs more than it saves */
    return sim->problem.net->points < PARALLEL_POINTS ? 1 : sim->device.threads;
}

static double estimate(const Problem *problem, int body) {
    const int *cells = problem->bodies[body].cells;
    return cells[0] > 0 ? (double)cells[0] * cells[1] * fmax(1, cells[2])
                        : estimate_lattice(problem, body, problem->cell_size);
}

static bool needs_running_sums(const Problem *problem) {
    (void)problem;
    return true;
}

static bool start(Simulation *sim) {
    return solver(sim)->open(&sim->state, sim->problem.net, &sim->problem.arena);
}

static void update_particles(Simulation *sim, int parts) {
    (void)parts; /* its one scheme updates all at once */
    solver(sim)->move(&sim->state, sim->problem.net, threads(sim));
}

static void update_nodes(Simulation *sim, int parts) {
    (void)parts;
    if (!sim->problem.is_static) {
        solver(sim)->accelerate(&sim->state, sim->problem.net, threads(sim));
        return;
    }
    solver(sim)->solve(&sim->state, sim->problem.net, &sim->device);
    if (sim->state.particles.exact_stress) /* the nodes have moved since their errors were found */
        run_stage(sim, STAGE_evaluate_fields, program_items(sim));
}

static void prepare_output(Simulation *sim) {
    solver(sim)->project(&sim->state, sim->problem.net, threads(sim));
}

static void finish_step(Simulation *sim) {
    if (sim->state.clock->halt == RUNNING && sim->state.clock->row_is_due)
        prepare_output(sim);
}

static void visit_memory(Simulation *sim, MemoryVisitor *visit, void *context) {
    const Net *net = sim->problem.net;
    visit(context, "net.history", net->history, net->history_bytes);
    visit(context, "net.displacement", net->displacement, net->displacement_bytes);
    visit(context, "net.link_force", net->link_force, net->link_force_bytes);
}

const MethodFamily net_family = {
    .seeding = {.fill = build_net, .estimate = estimate, .finish = finish_net, .spacing = 1},
    .cpu_only = "fem and mpfem",
    .work_bytes = 500, /* a node's points, their links and their history */
    .keeps_results = true,
    .needs_running_sums = needs_running_sums,
    .start = start,
    .update_particles = update_particles,
    .update_nodes = update_nodes,
    .finish_step = finish_step,
    .prepare_output = prepare_output,
    .visit_memory = visit_memory,
};
