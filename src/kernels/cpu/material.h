/* What the CPU's stages, and the nets, call in a material model. One call serves a whole chunk, so
 * they need not be compiled for each model, and yet the model's own loops are vectorised. */
#ifndef CPU_MATERIAL_H
#define CPU_MATERIAL_H

#include "../backend.h"
#include "../physics/elasticity.h"
#include "columns.h"

typedef struct CpuMaterial {
    /* These two are for a fused material. The first fills the columns of a PointStress. */
    void (*find_stresses)(const State *s, Chunk chunk, Column *stresses);
    /* Does the material's part of an update, given the columns of an Interpolated. */
    void (*strain_chunk)(const State *s, Update update, Chunk chunk, const Column *interpolated,
                         Column *wave_speeds);

    /* For one point. The first returns the speed of waves. */
    real (*strain_point)(const State *s, const Body *body, int p, const Tensor *increment, real dt);
    void (*find_stress)(const State *s, const Material *material, int p, Symmetric *stress);
    real (*find_energy)(const State *s, const Material *material, int p);
} CpuMaterial;

static inline const CpuMaterial *cpu_material(const Device *device, const Material *material) {
    return device->models[material->model]->cpu;
}

#endif
