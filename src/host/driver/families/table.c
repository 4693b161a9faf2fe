#include "table.h"

#include "../operators/keeping.h"
#include "grid.h"

extern const MethodFamily wls_family, direct_family, gimp_family, net_family, rigid_family;

static const MethodFamily *const table[FAMILIES] = {[FAMILY_WLS] = &wls_family,
                                                    [FAMILY_DIRECT] = &direct_family,
                                                    [FAMILY_GIMP] = &gimp_family,
                                                    [FAMILY_NET] = &net_family,
                                                    [FAMILY_RIGID] = &rigid_family};

const MethodFamily *family_callbacks(Family family) {
    return table[family];
}

const MethodFamily *method_family(Method method) {
    return table[family_of(method)];
}

const Seeding *seeding_of(Method method) {
    return &method_family(method)->seeding;
}

static void list_once(const MethodFamily **list, const MethodFamily *family) {
    while (*list && *list != family)
        list++;
    *list = family;
}

void list_families(Simulation *sim) {
    for (int i = 0; i <= MAX_FAMILIES; i++)
        sim->families[i] = NULL;
    list_family_bits(sim);
    sim->state.wls.can_keep_geometry = can_keep_geometry(sim);
    for (int f = 0; f < FAMILIES; f++)
        if (runs_family(sim, (Family)f)) {
            /* Rigid bodies that meet no net find each other through the grid. */
            const bool is_alone = f == FAMILY_RIGID && !runs_family(sim, FAMILY_NET);
            list_once(sim->families, is_alone ? &grid_callbacks : table[f]->shared);
            list_once(sim->families, table[f]);
        }
}
