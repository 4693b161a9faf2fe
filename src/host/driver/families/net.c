/* FEM and MPFEM. Their nodes keep their neighbours, so they have no grid, and the host steps them.
 */
#include "host/net/net.h"

#include "../family.h"
#include "../queue.h"
#include "host/support/files.h"

static const NetSolver *solver(const Simulation *sim) {
    return sim->problem->dimension == 2 ? net_solver_2() : net_solver_3();
}

static int threads(const Simulation *sim) {
    enum { PARALLEL_POINTS = 500 }; /* with fewer, waking the threads costs more than it saves */
    return sim->net->points < PARALLEL_POINTS ? 1 : sim->device.threads;
}

static double estimate(const Problem *problem, int body) {
    const int *cells = problem->bodies[body].cells;
    return cells[0] > 0 ? (double)cells[0] * cells[1] * fmax(1, cells[2])
                        : estimate_lattice(problem, body, problem->grid.cell_size);
}

static bool needs_running_sums(const Simulation *sim) {
    (void)sim;
    return true;
}

static bool start(Simulation *sim) {
    return solver(sim)->open(&sim->state, sim->net, &sim->device, sim->problem, &sim->arena);
}

static void update_particles(Simulation *sim, Update update) {
    (void)update; /* its one scheme updates all at once */
    solver(sim)->move(&sim->state, sim->net, threads(sim));
}

static void update_nodes(Simulation *sim, Update update) {
    (void)update;
    if (sim->problem->analysis.takes_steps) {
        solver(sim)->accelerate(&sim->state, sim->net, threads(sim));
        return;
    }
    solver(sim)->solve(&sim->state, sim->net, &sim->device);
    if (sim->state.particles.exact.stress) /* the nodes have moved since their errors were found */
        run_stage(sim, STAGE_evaluate_fields, program_items(sim));
}

static void prepare_output(Simulation *sim) {
    solver(sim)->project(&sim->state, sim->net, threads(sim));
}

static void finish_step(Simulation *sim) {
    if (sim->state.clock->halt == RUNNING && sim->state.clock->row_is_due)
        prepare_output(sim);
}

static void visit_memory(Simulation *sim, MemoryVisitor *visit, void *context) {
    const Net *net = sim->net;
    const MaterialTables *materials = &sim->problem->materials;
    const int dimension = sim->problem->dimension;
    const size_t row_bytes = net->points * sizeof(double);
    const size_t vector_bytes = dimension * sizeof(double);
    for (int c = 0; c < dimension * dimension; c++)
        visit(context, make_path("net.gradient.%d", c).text, ARRAY_ESSENTIAL,
              (char *)net->point_arrays.displacement_gradient + c * row_bytes, row_bytes);
    for (int v = 0; v < materials->variable_count; v++) {
        const StateVariable *variable = &materials->variables[v];
        for (int c = 0; c < variable->rows; c++)
            visit(context, make_path("net.state.%s.%d", variable->declared.name, c).text,
                  ARRAY_STATE,
                  (char *)net->point_arrays.material.state + (variable->first_row + c) * row_bytes,
                  row_bytes);
    }
    visit(context, "net.modulus", ARRAY_ESSENTIAL, net->modulus, row_bytes);
    visit(context, "net.excess_energy", ARRAY_ESSENTIAL, net->excess_energy, row_bytes);
    visit(context, "net.softened", ARRAY_ESSENTIAL, net->softened, row_bytes);
    visit(context, "net.has_failed", ARRAY_ESSENTIAL, net->has_failed,
          net->points * sizeof *net->has_failed);
    visit(context, "net.displacement", ARRAY_ESSENTIAL, net->displacement,
          net->nodes * vector_bytes);
    visit(context, "net.link_force", ARRAY_ESSENTIAL, net->link_force,
          net->first_link[net->points] * vector_bytes);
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
