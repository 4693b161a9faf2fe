/* The kernels that need a material model. Built once for each model, dimension and precision, so
 * that no model takes registers from another's kernels. */
#include "../stages/direct/direct_gather.h"
#include "../stages/gimp/gimp_gather.h"
#include "../stages/materials/materials.h"
#include "../stages/wls/host_cell.h"
#include "../stages/wls/step/wls_gather.h"
#include "scatter.cuh"
#include "sites.cuh"

#define DEFINE_EACH(name) DEFINE_LOOP(name, launch.model, item)
#define DEFINE_WITH(name, argument) DEFINE_LOOP(name, launch.model, launch.argument, item)
#define DEFINE_REDUCING(name) DEFINE_REDUCING_LOOP(name, launch.model, item)
MATERIAL_STAGES(DEFINE_EACH, DEFINE_WITH, DEFINE_REDUCING)

#if MODEL_IS_FUSED
INLINE bool is_own(const State *s, Launch launch, int p) {
    return has_model(s, p, launch.model) && !material_of(s, p)->is_staged;
}

INLINE PointStress stress_for_nodes(const State *s, int p) {
    const BoundMaterial bound = bind_material(s, material_of(s, p));
    return point_stress(&bound, p);
}

INLINE real take_increment(const State *s, Update update, int p, Matrix increment, real dt) {
    const BoundMaterial bound = bind_material(s, material_of(s, p));
    return strain_point(&bound, update, p, increment, dt);
}

#include "transfers.cuh"
#endif

static void run_stage(Device *device, const State *s, Launch launch) {
    switch (launch.stage) {
        MATERIAL_STAGES(STAGE_CASE, STAGE_CASE, STAGE_CASE)
#if MODEL_IS_FUSED
        STAGE_CASE(gimp_scatter)
        STAGE_CASE(gimp_gather)
        STAGE_CASE(wls_scatter)
        STAGE_CASE(direct_gather)
        STAGE_CASE(wls_gather)
        STAGE_CASE(lattice_scatter)
        STAGE_CASE(lattice_gather)
#endif
    default: break;
    }
}

extern "C" KERNELS_FUNCTION(MaterialKernels, JOIN(MODEL, _cuda), DIM, PRECISION) {
    static const MaterialKernels kernels = {run_stage, NULL};
    return &kernels;
}
