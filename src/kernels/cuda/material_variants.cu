/* material.cu in every dimension and precision, for one model. nvcc spends over a second on its own
 * headers in each unit, so one unit takes a fifth less time than six. */
#include "context.cuh"

#include <assert.h>

#define DIM 1
#define PRECISION 64
#include "material_variant.cuh"

#define DIM 1
#define PRECISION 32
#include "material_variant.cuh"

#define DIM 2
#define PRECISION 64
#include "material_variant.cuh"

#define DIM 2
#define PRECISION 32
#include "material_variant.cuh"

#define DIM 3
#define PRECISION 64
#include "material_variant.cuh"

#define DIM 3
#define PRECISION 32
#include "material_variant.cuh"
