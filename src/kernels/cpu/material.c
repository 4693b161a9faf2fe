/* A material model on the CPU. Built once for each model, dimension, precision and instruction set.
 */
#include "material.h"

#include "../stages/materials/materials.h"
#include "loops.h"

#if MODEL_IS_FUSED
HOT void find_stresses(const State *s, Chunk chunk, Column *stresses) {
    const BoundMaterial bound = bind_material(s, chunk.material);
    ACROSS(chunk, i) {
        const PointStress point = point_stress(&bound, chunk.first + i);
        put_row(stresses, i, &point, REALS(PointStress));
    }
}

HOT void strain_chunk(const State *s, Update update, Chunk chunk, const Column *interpolated,
                      Column *wave_speeds) {
    const BoundMaterial bound = bind_material(s, chunk.material);
    const UpdateSizes sizes = update_sizes(s, update);
    const Matrix none = ZERO;
    if (!(update & UPDATE_STRAIN)) {
        ACROSS(chunk, i)
            wave_speeds->c[i] = strain_point(&bound, 0, chunk.first + i, none, 0);
        return;
    }
    ACROSS(chunk, i) {
        Interpolated at;
        get_row(interpolated, i, &at, REALS(Interpolated));
        wave_speeds->c[i] = strain_point(&bound, UPDATE_STRAIN, chunk.first + i,
                                         deformation_increment(&sizes, &at), sizes.dt);
    }
}

#else
#define find_stresses NULL
#define strain_chunk NULL
#endif

HOT real strain_one(const State *s, const Body *body, int p, const Tensor *increment, real dt) {
    if (!MODEL_IS_FUSED || body->material.is_staged)
        return update_point(s, (PointStep){body, &body->material, p, *increment, dt, true});
    const BoundMaterial bound = bind_material(s, &body->material);
    return strain_point(&bound, UPDATE_STRAIN, p, matrix_of(*increment), dt);
}

HOT void find_stress(const State *s, const Material *material, int p, Symmetric *stress) {
    *stress = own_stress(s, material, p);
}

#define DEFINE_EACH(name) DEFINE_LOOP(name, launch.model, item)
#define DEFINE_WITH(name, argument) DEFINE_LOOP(name, launch.model, launch.argument, item)
#define DEFINE_REDUCING(name) DEFINE_REDUCING_LOOP(name, launch.model, item)
MATERIAL_STAGES(DEFINE_EACH, DEFINE_WITH, DEFINE_REDUCING)

static void run_stage(Device *device, const State *s, Launch launch) {
    static StageLoop *const run[] = {
        MATERIAL_STAGES(STAGE_FUNCTION, STAGE_FUNCTION, STAGE_FUNCTION)};
    /* Most steps have no row, and need not visit every particle to learn that. */
    if (can_run(device, s) &&
        (launch.stage != STAGE_measure_material || is_measured(s, launch.measuring)))
        run[launch.stage - FIRST_MATERIAL_STAGE](device, s, launch);
}

KERNELS_FUNCTION(MaterialKernels, JOIN(JOIN(MODEL, _), INSTRUCTION_SET), DIM, PRECISION) {
    static const CpuMaterial cpu = {find_stresses, strain_chunk, strain_one, find_stress,
                                    own_energy};
    static const MaterialKernels kernels = {run_stage, &cpu};
    return &kernels;
}
