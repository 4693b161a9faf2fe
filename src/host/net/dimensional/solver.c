/* The solver of a net, built once for each dimension, in double precision. */
#include "dynamics.h"
#include "statics.h"

static bool open_net(const State *s, Net *net, Arena *arena) {
    net->history_bytes = net->points * sizeof(PointHistory);
    net->displacement_bytes = net->nodes * sizeof(Vector);
    net->link_force_bytes = net->first_link[net->points] * sizeof(Vector);
    net->history = arena_allocate(arena, net->history_bytes);
    net->displacement = arena_allocate(arena, net->displacement_bytes);
    net->link_force = arena_allocate(arena, net->link_force_bytes);
    if (!net->history || !net->displacement || !net->link_force)
        return false;
    for (int point = 0; point < net->points; point++)
        history_of(net, point)->modulus = VALUE(s->bodies[net->body].material.mu);
    for (int node = 0; node < net->nodes; node++)
        *displacement_at(net, node) = displacement_of(s, net->first_particle + node);
    strain_points(s, net, 1);
    return true;
}

/* What is reported of a point, as one array so that it can be averaged. */
typedef struct {
    Matrix h;
    Symmetric stress;
    real energy, dissipation, plastic_strain, failed;
} Summary;

enum { SUMMARY_REALS = sizeof(Summary) / sizeof(real) };

INLINE void add_summary(const State *s, const Net *net, int point, real weight, Summary *sum) {
    const Material *material = &s->bodies[net->body].material;
    const PointHistory *history = history_of(net, point);
    Summary own = {.h = history->material.h,
                   .dissipation = history->material.dissipation + history->softened,
                   .plastic_strain = history->material.plastic_strain,
                   .failed = history->has_failed != 0};
    if (!history->has_failed) {
        own.stress = material_stress(material, &history->material);
        own.energy = material_energy(material, &history->material) + history->excess_energy;
    }
    for (int i = 0; i < SUMMARY_REALS; i++)
        ((real *)sum)[i] += weight * ((real *)&own)[i];
}

INLINE void store_summary(const State *s, int p, const Summary *summary) {
    store_matrix(s, s->particles.gradient, p, summary->h);
    store_symmetric(s, s->particles.stress, p, summary->stress);
    *component(s, s->particles.energy, 0, p) = summary->energy;
    if (s->particles.dissipation)
        *component(s, s->particles.dissipation, 0, p) = summary->dissipation;
    if (s->particles.plastic_strain)
        *component(s, s->particles.plastic_strain, 0, p) = summary->plastic_strain;
    s->particles.tag[p] |= summary->failed > 0.5 ? TAG_FAILED : 0;
}

/* A finite element node takes the mean of its elements, by volume, which keeps the totals. */
static void project_net(const State *s, Net *net, int threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int node = 0; node < net->nodes; node++) {
        Summary mean = ZERO;
        const int *first = net->link_of_node + net->first_of_node[node];
        const int *end = net->is_nodal ? first : net->link_of_node + net->first_of_node[node + 1];
        real volume = 0;
        for (const int *link = first; link < end; link++)
            volume += net->volume[net->link[*link].point];
        for (const int *link = first; link < end; link++)
            add_summary(s, net, net->link[*link].point,
                        net->volume[net->link[*link].point] / volume, &mean);
        if (net->is_nodal)
            add_summary(s, net, node, 1, &mean);
        store_summary(s, net->first_particle + node, &mean);
    }
    for (int i = 0; i < net->boundary_points; i++) {
        Summary own = ZERO;
        add_summary(s, net, net->boundary_point[i].point, 1, &own);
        store_summary(s, net->first_particle + net->nodes + i, &own);
    }
}

#define NAMED(dimension) net_solver_##dimension
#define SOLVER(dimension) NAMED(dimension)

const NetSolver *SOLVER(DIM)(void) {
    static const NetSolver solver = {open_net, move_net, accelerate_net, solve_net, project_net};
    return &solver;
}
