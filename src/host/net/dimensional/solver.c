/* The solver of a net, built once for each dimension, in double precision. */
#include "dynamics.h"
#include "statics.h"

/* The points' counterpart of a row of the particles' material state, or NULL. */
static void *same_row(const State *s, const Net *net, const real *row) {
    if (!row)
        return NULL;
    const size_t index = (row - (const real *)s->particles.material.state) / s->particles.stride;
    return (real *)net->point_arrays.material.state + index * net->point_arrays.stride;
}

static bool allocate_points(const State *s, Net *net, Arena *arena) {
    const size_t row_bytes = net->points * sizeof(real);
    Particles *arrays = &net->point_arrays;
    arrays->count = net->points;
    arrays->stride = net->points;
    arrays->displacement_gradient = arena_allocate(arena, DIM * DIM * row_bytes);
    arrays->material.state = arena_allocate(arena, net->state_rows * row_bytes);
    net->modulus = arena_allocate(arena, row_bytes);
    net->excess_energy = arena_allocate(arena, row_bytes);
    net->softened = arena_allocate(arena, row_bytes);
    net->has_failed = arena_allocate(arena, net->points * sizeof *net->has_failed);
    if (!arrays->displacement_gradient || !arrays->material.state || !net->modulus ||
        !net->excess_energy || !net->softened || !net->has_failed)
        return false;
    arrays->material.plastic_strain = same_row(s, net, s->particles.material.plastic_strain);
    arrays->material.dissipation = same_row(s, net, s->particles.material.dissipation);
    return true;
}

static bool open_net(const State *s, Net *net, const Device *device, const Problem *problem,
                     Arena *arena) {
    net->model = cpu_material(device, net_material(s, net));
    net->state_rows = problem->materials.rows;
    net->displacement = arena_allocate(arena, net->nodes * sizeof(Vector));
    net->link_force = arena_allocate(arena, net->first_link[net->points] * sizeof(Vector));
    if (!net->displacement || !net->link_force || !allocate_points(s, net, arena))
        return false;
    for (int point = 0; point < net->points; point++)
        net->modulus[point] = VALUE(net_material(s, net)->mu);
    for (int node = 0; node < net->nodes; node++)
        *displacement_at(net, node) = displacement_of(s, net->first_particle + node);
    strain_points(s, net, 0, 1);
    return true;
}

/* What a particle reports: a weighted mean over points. */
typedef struct {
    Matrix h;
    Symmetric stress;
    real energy, softened, failed;
} Mean;

INLINE void start_mean(const State *s, const Net *net, int p) {
    for (int row = 0; row < net->state_rows; row++)
        *component(s, s->particles.material.state, row, p) = 0;
}

/* The material's state is summed in particle p itself. */
INLINE void add_to_mean(const State *s, const State *points, const Net *net, int point, real weight,
                        int p, Mean *mean) {
    for (int row = 0; row < net->state_rows; row++)
        *component(s, s->particles.material.state, row, p) +=
            weight * *component(points, points->particles.material.state, row, point);
    mean->h = matrix_add_scaled(mean->h, weight, point_gradient(points, point));
    mean->softened += weight * net->softened[point];
    if (net->has_failed[point]) {
        mean->failed += weight;
        return;
    }
    Symmetric stress;
    net->model->find_stress(points, net_material(s, net), point, &stress);
    mean->stress = symmetric_sum(mean->stress, symmetric_scaled(weight, stress));
    mean->energy += weight * (net->model->find_energy(points, net_material(s, net), point) +
                              net->excess_energy[point]);
}

INLINE void store_mean(const State *s, int p, const Mean *mean) {
    store_matrix(s, s->particles.displacement_gradient, p, mean->h);
    store_symmetric(s, s->particles.material.stress, p, mean->stress);
    *component(s, s->particles.material.energy, 0, p) = mean->energy;
    if (s->particles.material.dissipation)
        *component(s, s->particles.material.dissipation, 0, p) += mean->softened;
    s->particles.tag[p] |= mean->failed > 0.5 ? TAG_FAILED : 0;
}

INLINE void copy_point(const State *s, const State *points, const Net *net, int point, int p) {
    Mean mean = ZERO;
    start_mean(s, net, p);
    add_to_mean(s, points, net, point, 1, p, &mean);
    store_mean(s, p, &mean);
}

/* A finite element node takes the mean of its elements, by volume, which keeps the totals. */
INLINE void average_elements(const State *s, const State *points, const Net *net, int node) {
    const int p = net->first_particle + node;
    const int *first = net->link_of_node + net->first_of_node[node];
    const int *end = net->link_of_node + net->first_of_node[node + 1];
    real volume = 0;
    for (const int *link = first; link < end; link++)
        volume += net->volume[net->link[*link].point];
    Mean mean = ZERO;
    start_mean(s, net, p);
    for (const int *link = first; link < end; link++) {
        const int point = net->link[*link].point;
        add_to_mean(s, points, net, point, net->volume[point] / volume, p, &mean);
    }
    store_mean(s, p, &mean);
}

static void project_net(const State *s, Net *net, int threads) {
    const State points = state_of_points(s, net);
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int node = 0; node < net->nodes; node++)
        if (net->is_nodal)
            copy_point(s, &points, net, node, net->first_particle + node);
        else
            average_elements(s, &points, net, node);
    for (int i = 0; i < net->boundary_points; i++)
        copy_point(s, &points, net, net->boundary_point[i].point,
                   net->first_particle + net->nodes + i);
}

#define NAMED(dimension) net_solver_##dimension
#define SOLVER(dimension) NAMED(dimension)

const NetSolver *SOLVER(DIM)(void) {
    static const NetSolver solver = {open_net, move_net, accelerate_net, solve_net, project_net};
    return &solver;
}
