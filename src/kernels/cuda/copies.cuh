/* Copies of nodes' entries in shared memory, which a thread block makes with whole sectors: those
 * round a block's nodes, and those that a batch of its particles reaches. */
#ifndef CUDA_COPIES_CUH
#define CUDA_COPIES_CUH

#include "../stages/wls/operators/spline_transfer.h"
#include "tile.cuh"

/* The room for a copy of so many reals. An odd number of pairs puts successive nodes on different
 * banks. */
#define COPY_PAIRS(reals) (((reals) + 1) / 2 | 1)

/* The planes of nodes along each axis that any thread's stencil has a node in. */
typedef struct {
    int c[DIM][TILE_WIDTH];
} ReachedPlanes;

/* For the whole thread block, as is all that follows. */
INLINE void clear_reached(ReachedPlanes *reached) {
    if (threadIdx.x < DIM * TILE_WIDTH)
        ((int *)reached)[threadIdx.x] = 0;
    __syncthreads();
}

/* By any threads. `lowest` is the first node of a stencil, in the box that is to be listed. */
INLINE void mark_reached(Index lowest, ReachedPlanes *reached) {
    FOR_AXES(k)
        for (int i = 0; i < 3; i++)
            reached->c[k][lowest.c[k] + i] = 1;
}

/* Lists the nodes of the block and of a margin round it, with -1 for those that no stencil needs.
 */
INLINE void list_marked(const State *s, int block, int margin, const ReachedPlanes *reached,
                        int *node) {
    const unsigned width = BLOCK_WIDTH + 2 * margin;
    __syncthreads();
    const Place corner = {block, {}};
    for (unsigned n = threadIdx.x; n < width * (DIM > 1 ? width : 1) * (DIM > 2 ? width : 1);
         n += THREADS) {
        Index shift;
        int is_reached = 1;
        unsigned rest = n;
        FOR_AXES(k) {
            is_reached &= reached->c[k][rest % width];
            shift.c[k] = (int)(rest % width) - margin;
            rest /= width;
        }
        node[n] = is_reached ? node_near(s, corner, shift) : -1;
    }
    __syncthreads();
}

/* Those three, for at most one stencil a thread. */
INLINE void list_reached(const State *s, int block, int margin, bool has_stencil, Index lowest,
                         ReachedPlanes *reached, int *node) {
    clear_reached(reached);
    if (has_stencil)
        mark_reached(lowest, reached);
    list_marked(s, block, margin, reached, node);
}

/* Copies the first `reals` of the listed nodes' entries, and one more if that is odd. */
INLINE void copy_entries(RealPair *copies, Entries from, int reals, const int *node, int nodes) {
    const unsigned pairs = (reals + 1) / 2;
    for (unsigned i = threadIdx.x; i < nodes * pairs; i += THREADS)
        if (node[i / pairs] >= 0)
            copies[i / pairs * COPY_PAIRS(reals) + i % pairs] =
                ((const RealPair *)entry_of(from, node[i / pairs]))[i % pairs];
    __syncthreads();
}

/* In 3D the planes of a whole tile would not fit, so they are copied a layer of nodes at a time. */
enum { LAYERS = DIM == 3 ? TILE_WIDTH : 1, LAYER_NODES = TILE_NODES / LAYERS };

#define PLANE_COPIES(lanes)                                        \
    struct {                                                       \
        RealPair copies[LAYER_NODES * COPY_PAIRS(ROWS * (lanes))]; \
        Reached reached;                                           \
    }

typedef struct {
    ReachedPlanes planes;
    int node[TILE_NODES];
} Reached;

/* Where in a tile the members of a stencil lie, from its first. */
INLINE void list_stencil_offsets(int node[STENCIL]) {
    UNROLL
    for (int member = 0; member < STENCIL; member++)
        node[member] = tile_offset(index_sum(stencil_shift(member), corner_shift(CORNERS - 1)));
}

typedef struct {
    RealPair copies[TILE_NODES * COPY_PAIRS(MOTION_LANES)];
    Reached reached;
} MotionTile;

/* The motion of the nodes that any of a block's particles reach. */
INLINE void copy_motion(const State *s, int block, MotionTile *tile) {
    clear_reached(&tile->reached.planes);
    for (int p = s->grid.first_particle[block] + (int)threadIdx.x;
         p < s->grid.first_particle[block + 1]; p += THREADS)
        if (!has_tag(s, p, TAG_GONE))
            mark_reached(stencil_in_tile(s, block, p), &tile->reached.planes);
    list_marked(s, block, REACH, &tile->reached.planes, tile->reached.node);
    copy_entries(tile->copies, entries_at(node_motions(s, 0), MOTION_LANES), MOTION_LANES,
                 tile->reached.node, TILE_NODES);
}

INLINE Interpolated interpolate_in_tile(const State *s, int block, int p, const MotionTile *tile,
                                        const Basis *basis) {
    const int pairs = COPY_PAIRS(MOTION_LANES);
    int node[STENCIL];
    list_stencil_offsets(node);
    return interpolate_entries(
        entries_at(tile->copies + tile_offset(stencil_in_tile(s, block, p)) * pairs, 2 * pairs),
        MOTION_LANES, node, basis, 3);
}

/* In 3D a particle takes its nodes a layer at a time. */
enum { LAYER_MEMBERS = DIM == 3 ? 9 : STENCIL };

/* The stencil whose first layer is the one at `depth`. */
INLINE SplineStencil from_layer(const SplineStencil *stencil, int depth) {
    SplineStencil own = *stencil;
    UNROLL
    for (int i = 1; i < 3; i++)
        if (depth == i) {
            own.weights.c[DIM - 1][0] = stencil->weights.c[DIM - 1][i];
            own.distances.c[DIM - 1][0] = stencil->distances.c[DIM - 1][i];
        }
    return own;
}

/* gather_own_planes, in fewer registers. */
INLINE void gather_own_by_layers(const State *s, int p, Entries planes, int lanes, real *sum) {
    const SplineStencil stencil = spline_stencil(s, p);
    UNROLL
    for (int lane = 0; lane < lanes; lane++)
        sum[lane] = 0;
    ROLLED
    for (int depth = 0; depth < STENCIL / LAYER_MEMBERS; depth++) {
        Place place = particle_place(s, p);
        place.local.c[DIM - 1] += depth;
        int node[STENCIL];
        UNROLL
        for (int member = 0; member < LAYER_MEMBERS; member++)
            node[member] = node_near(s, place, stencil_shift(member));
        const SplineStencil own = from_layer(&stencil, depth);
        real part[STRAIN_LANES];
        gather_planes(part, planes, node, LAYER_MEMBERS, &own, lanes);
        lanes_add(sum, 1, part, lanes);
    }
}

/* gather_planes, for each thread whose particle takes part. */
INLINE void gather_by_layers(const State *s, int block, int p, bool takes_part, Entries planes,
                             int lanes, RealPair *copies, Reached *reached, real *sum) {
    Index lowest = ZERO;
    SplineStencil stencil = ZERO;
    if (takes_part) {
        lowest = stencil_in_tile(s, block, p);
        stencil = spline_stencil(s, p);
    }
    list_reached(s, block, REACH, takes_part, lowest, &reached->planes, reached->node);
    int node[STENCIL];
    list_stencil_offsets(node);
    UNROLL
    for (int lane = 0; lane < lanes; lane++)
        sum[lane] = 0;
    ROLLED
    for (int layer = 0; layer < LAYERS; layer++) {
        if (DIM == 3 && !reached->planes.c[DIM - 1][layer])
            continue;
        copy_entries(copies, planes, ROWS * lanes, reached->node + layer * LAYER_NODES,
                     LAYER_NODES);
        const int depth = DIM == 3 ? layer - lowest.c[DIM - 1] : 0;
        if (takes_part && depth >= 0 && depth < 3) {
            const SplineStencil own = from_layer(&stencil, depth);
            const int pairs = COPY_PAIRS(ROWS * lanes);
            const Entries near =
                entries_at(copies + tile_offset(lowest) % LAYER_NODES * pairs, 2 * pairs);
            real part[STRAIN_LANES];
            gather_planes(part, near, node, LAYER_MEMBERS, &own, lanes);
            lanes_add(sum, 1, part, lanes);
        }
        __syncthreads();
    }
}

/* The head of a kernel's loop over its block's particles, THREADS at a time and from a whole
 * sector. It skips the turns in which no thread's particle `takes_part`. */
#define FOR_BATCHES(s, block, p, takes_part, condition)                                           \
    for (int first_ = (s)->grid.first_particle[block],                                            \
             end_ = (s)->grid.first_particle[(block) + 1], p = first_ / 8 * 8 + (int)threadIdx.x; \
         p - (int)threadIdx.x < end_; p += THREADS)                                               \
        for (bool takes_part = p >= first_ && p < end_ && (condition),                            \
                  any_ = __syncthreads_or(takes_part);                                            \
             any_; any_ = false)

#endif
