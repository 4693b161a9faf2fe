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

/* For one that has a vector in the place of a Motion. A CPU would stall on reading whole rows that
 * have just been written in part. */
INLINE void store_interpolated_vector(Interpolated *to, const Interpolated *from) {
    const Interpolated none = ZERO;
    if ((int)MOTION_LANES > (int)VECTOR_ROW)
        store_interpolated(to, &none);
    lanes_copy(to->motion.c, from->motion.c, VECTOR_ROW);
    FOR_AXES(k)
        lanes_copy(to->slope[k], from->slope[k], VECTOR_ROW);
}

/* Adds layer i along `axis`, whose nodes have been interpolated along the axes before it. */
INLINE void add_layer(Interpolated *sum, const Interpolated *layer, int lanes, const Basis *basis,
                      int axis, int i) {
    const int slope_lanes = lanes < VELOCITY_LANES ? lanes : VELOCITY_LANES;
    real weight = basis->value.c[axis][i];
    lanes_add(sum->motion.c, weight, layer->motion.c, lanes);
    FOR_AXES(k) {
        if (k < axis)
            lanes_add(sum->slope[k], weight, layer->slope[k], slope_lanes);
        if (k == axis)
            lanes_add(sum->slope[k], basis->slope.c[k][i], layer->motion.c, slope_lanes);
    }
}

/* Of the first `lanes` of the nodes' entries. `node` lists the `width`^DIM nodes, x fastest. One
 * axis at a time takes a third of the work. */
INLINE Interpolated interpolate_entries(Entries entries, int lanes, const int *node,
                                        const Basis *basis, int width) {
    const int slope_lanes = lanes < VELOCITY_LANES ? lanes : VELOCITY_LANES;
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
                const real *entry = entry_of(entries, node[(z * width + y) * width + x]);
                lanes_add(row.motion.c, basis->value.c[0][x], entry, lanes);
                lanes_add(row.slope[0], basis->slope.c[0][x], entry, slope_lanes);
            }
            if (DIM == 1)
                store_interpolated(&sum, &row);
            else
                add_layer(DIM == 2 ? &sum : &plane, &row, lanes, basis, 1 % DIM, y);
        }
        if (DIM == 3)
            add_layer(&sum, &plane, lanes, basis, DIM - 1, z);
    }
    return sum;
}

INLINE Interpolated interpolate_motion(const Motion *motions, const int *node, const Basis *basis,
                                       int width) {
    return interpolate_entries(entries_at(motions, MOTION_LANES), MOTION_LANES, node, basis, width);
}

INLINE Matrix velocity_gradient(const Interpolated *at) {
    Matrix gradient;
    FOR_AXES(i)
        FOR_AXES(k)
            gradient.c[i][k] = at->slope[k][i];
    return gradient;
}

#endif
