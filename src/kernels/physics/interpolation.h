/* From nodes to a particle: Eqs. 27-29, for any basis that is a product along the axes. */
#ifndef PHYSICS_INTERPOLATION_H
#define PHYSICS_INTERPOLATION_H

#include "lanes.h"
#include "weights.h"

enum {
    MOTION_VELOCITY = 0, /* at the middle of the coming step */
    MOTION_ACCELERATION = DIM,
    MOTION_LANES = PADDED(2 * DIM),
    VELOCITY_LANES = FRONT(MOTION_LANES, DIM),
};

typedef struct {
    real c[MOTION_LANES];
} Motion;

typedef struct {
    Motion motion;
    real slope[DIM][VELOCITY_LANES]; /* of the velocity along each axis, per cell */
} Interpolated;

INLINE void store_interpolated(Interpolated *to, const Interpolated *from) {
    lanes_copy(to->motion.c, from->motion.c, MOTION_LANES);
    FOR_AXES(k)
        lanes_copy(to->slope[k], from->slope[k], VELOCITY_LANES);
}

/* Adds layer i along `axis`, whose nodes have been interpolated along the axes before it. */
INLINE void add_layer(Interpolated *sum, const Interpolated *layer, const Basis *basis, int axis,
                      int i) {
    real weight = basis->value.c[axis][i];
    lanes_add(sum->motion.c, weight, layer->motion.c, MOTION_LANES);
    FOR_AXES(k) {
        if (k < axis)
            lanes_add(sum->slope[k], weight, layer->slope[k], VELOCITY_LANES);
        if (k == axis)
            lanes_add(sum->slope[k], basis->slope.c[k][i], layer->motion.c, VELOCITY_LANES);
    }
}

/* `node` lists the `width`^DIM nodes, x fastest. One axis at a time takes a third of the work. */
INLINE Interpolated interpolate_motion(const Motion *motions, const int *node, const Basis *basis,
                                       int width) {
    const int planes = DIM > 2 ? width : 1;
    const int rows = DIM > 1 ? width : 1;
    Interpolated sum = ZERO;
    UNROLL
    for (int z = 0; z < planes; z++) {
        Interpolated plane = ZERO;
        UNROLL
        for (int y = 0; y < rows; y++) {
            Interpolated row = ZERO;
            UNROLL
            for (int x = 0; x < width; x++) {
                const real *motion = motions[node[(z * width + y) * width + x]].c;
                lanes_add(row.motion.c, basis->value.c[0][x], motion, MOTION_LANES);
                lanes_add(row.slope[0], basis->slope.c[0][x], motion, VELOCITY_LANES);
            }
            if (DIM == 1)
                store_interpolated(&sum, &row);
            else
                add_layer(DIM == 2 ? &sum : &plane, &row, basis, 1 % DIM, y);
        }
        if (DIM == 3)
            add_layer(&sum, &plane, basis, DIM - 1, z);
    }
    return sum;
}

INLINE Matrix velocity_gradient(const Interpolated *at) {
    Matrix gradient;
    FOR_AXES(i)
        FOR_AXES(k)
            gradient.c[i][k] = at->slope[k][i];
    return gradient;
}

#endif
