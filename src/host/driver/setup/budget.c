#include "budget.h"

#include "../families/table.h"
#include "../operators/keeping.h"
#include "../operators/lattice.h"
#include "../particles/particles.h"
#include "host/support/memory.h"

enum { MAX_PARTICLES = 1000000000 };

typedef struct {
    double particles, device_bytes, host_bytes;
} Need;

/* The same for every body. */
typedef struct {
    double particle[2]; /* without and with surface particles */
    double node;
} Bytes;

static size_t node_bytes(const Simulation *sim) {
    size_t bytes = 0;
    for (int array = 0; array < NODE_ARRAYS; array++)
        if (uses_node_array(sim, (NodeArray)array))
            bytes += sim->kernels->node_bytes(array);
    return bytes;
}

static void add_body(const Problem *problem, int index, const Bytes *bytes, Need *need) {
    const Body *body = &problem->bodies[index].body;
    const MethodFamily *family = method_family(body->method);
    const double particles = family->seeding.estimate(problem, index);
    const double nodes_each = fmin(1, pow(body->spacing.f64, problem->dimension));
    const double own_bytes =
        bytes->particle[has_surface_particles(body->method, problem->wls.surface)];
    need->particles += particles;
    need->device_bytes += particles * (own_bytes + family->work_bytes + nodes_each * bytes->node);
    need->host_bytes += particles * sizeof(Seed);
}

/* `body` is the largest. */
static wlspic_status refuse(const BodyInput *body, Need need, double bytes, const char *holder,
                            double limit, const char *remedy, wlspic_error *error) {
    fail_at(error, body->where,
            "with the body '%.100s' there would be about %.2g particles, which need over %.3g GB, "
            "but %s %.3g GB; use a larger grid.cell_size%s",
            body->name, need.particles, bytes / 1e9, holder, limit / 1e9, remedy);
    return WLSPIC_RESOURCE_FAILED;
}

wlspic_status check_budget(Simulation *sim, wlspic_error *error) {
    const Problem *problem = sim->problem;
    const size_t kept =
        can_keep_geometry(sim) ? kept_particle_bytes(sim) + lattice_particle_bytes(sim) : 0;
    const Bytes bytes = {{(double)list_arrays(sim, &(Seeds){0}),
                          (double)(list_arrays(sim, &(Seeds){.surface_count = 1}) + kept)},
                         (double)node_bytes(sim)};
    Need need = {0};
    int largest = 0;
    double most = 0;
    for (int b = 0; b < problem->body_count; b++) {
        const double before = need.particles;
        add_body(problem, b, &bytes, &need);
        largest = need.particles - before > most ? b : largest;
        most = fmax(most, need.particles - before);
    }
    const BodyInput *body = &problem->bodies[largest];
    const double on_device = (double)sim->device.free_bytes;
    const double on_host = need.host_bytes + (on_device > 0 ? 0 : need.device_bytes);
    if (on_device > 0 && need.device_bytes > on_device)
        return refuse(body, need, need.device_bytes, "the GPU has free only", on_device,
                      ", precision: single or --backend cpu", error);
    if (on_host > host_memory_bytes())
        return refuse(body, need, on_host, "this process may have only", host_memory_bytes(), "",
                      error);
    if (need.particles > MAX_PARTICLES)
        return fail_at(error, body->where,
                       "there would be about %.2g particles, and %.2g is the most; use a larger "
                       "grid.cell_size",
                       need.particles, (double)MAX_PARTICLES);
    return WLSPIC_OK;
}
