/* What a material model knows of a particle. */
#ifndef PHYSICS_MATERIAL_POINT_H
#define PHYSICS_MATERIAL_POINT_H

#include "material_table.h"
#include "tensor.h"

typedef struct {
    Matrix h; /* F - I: stored so, a strain of 1e-6 survives in single precision */
    Symmetric history;
} MaterialPoint;

#endif
