/* What the driver asks of a family of methods. The driver has the order of a step, and knows
 * nothing else of any family. */
#ifndef DRIVER_FAMILY_H
#define DRIVER_FAMILY_H

#include "analysis.h"
#include "host/seeding/seeding.h"
#include "simulation.h"

/* The two halves of a step for a perturbation, between which its stress is found; see gain.h. */
typedef struct {
    bool is_on_nodes;
    void (*strain)(Simulation *sim, Operands operands); /* by the input */
    void (*kick)(Simulation *sim, Operands operands);   /* adds G times that to the output */
} Perturbing;

/* Any callback may be NULL. */
struct MethodFamily {
    Seeding seeding;
    const MethodFamily *shared; /* callbacks that run once for all the families that name them */
    const char *cpu_only;       /* the names of its methods, if they cannot run on a GPU */
    double work_bytes;          /* for each particle, beside its arrays and the grid's nodes */
    bool keeps_results;         /* in the particles' acceleration, stress and energy */

    NodeArrays (*node_arrays)(const Simulation *sim);
    bool (*needs_running_sums)(const Simulation *sim);
    /* Once the particles are in their places at time 0. It fails only for lack of memory. */
    bool (*start)(Simulation *sim);

    /* The phases of a step, in their order; see step.c. */
    void (*update_particles)(Simulation *sim, Update update);
    void (*finish_particles)(Simulation *sim);
    void (*regroup)(Simulation *sim); /* adds and removes particles, before a sort */
    void (*sort)(Simulation *sim);
    void (*evaluate_case)(Simulation *sim); /* whatever is prescribed for its bodies as wholes */
    void (*mark_boundaries)(Simulation *sim);
    void (*find_forces)(Simulation *sim, Update update);
    void (*add_reactions)(Simulation *sim, Update update);
    void (*update_nodes)(Simulation *sim, Update update);
    void (*finish_step)(
        Simulation *sim); /* if a row is due, finds the particles' energy and stress */

    Perturbing perturbing;

    /* Before the particles are read for output, and then before each run of them is. */
    void (*prepare_output)(Simulation *sim);
    void (*prepare_observations)(Simulation *sim, int count);
    /* Lists what it keeps between steps outside the particle arrays, for checkpoints. */
    void (*visit_memory)(Simulation *sim, MemoryVisitor *visit, void *context);
};

/* NOLINTBEGIN(bugprone-macro-parentheses): `family` is declared here */
#define FOR_FAMILIES(sim, family) \
    for (const MethodFamily *const *next = (sim)->families, *family; (family = *next++);)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Calls one callback of each family that has it. The first argument is the simulation. */
#define CALL_FAMILIES(callback, ...)                   \
    do {                                               \
        FOR_FAMILIES(FIRST_OF(__VA_ARGS__, 0), family) \
            if (family->callback)                      \
                family->callback(__VA_ARGS__);         \
    } while (0)
#define FIRST_OF(first, ...) first

static inline bool uses_node_array(const Simulation *sim, NodeArray array) {
    FOR_FAMILIES(sim, family)
        if (family->node_arrays && family->node_arrays(sim) >> array & 1)
            return true;
    return false;
}

/* If not, there is no grid, and a particle's index is its id. */
static inline bool sorts_particles(const Simulation *sim) {
    FOR_FAMILIES(sim, family)
        if (family->sort)
            return true;
    return false;
}

#endif
