/* One variant of material_variants.cu, in a namespace such as in_3d_64. It has no include guard. */
namespace JOIN(JOIN(in_, DIM), JOIN(d_, PRECISION)) {
#include "material.cu"
}

/* make lists the macros of the headers that depend on the variant, their guards among them. */
#include "undefine_variant.h"
#undef DIM
#undef PRECISION
