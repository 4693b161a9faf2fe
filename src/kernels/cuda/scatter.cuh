/* From particles to nodes. A thread block takes one block's particles, THREADS at a time:
 *   1. each thread reads one particle, coalesced, and puts what it offers in shared memory;
 *   2. ballots record which particles reach each plane of nodes along each axis, so that a node's
 *      particles are the AND of its planes' masks;
 *   3. the nodes are listed with the busiest first, so that a warp's lanes have like loads;
 *   4. each thread takes a node, and sums its particles in registers, in order;
 *   5. each warp adds its results to the grid, a sector of memory at a time.
 * Neighbouring blocks add to the same nodes in any order. A deterministic run launches one colour
 * of blocks at a time instead, so that every sum has one order. */
#ifndef CUDA_SCATTER_CUH
#define CUDA_SCATTER_CUH

#include "../physics/team.h"
#include "copies.cuh"

enum { ALL_COLOURS = -1, WARPS = THREADS / WARP, LOAD_STEP = 4, LOADS = THREADS / LOAD_STEP };
static_assert(WARPS == 4 && (int)LOADS == WARP, "a Collector has four words, and a load a lane");

/* Coordinates in the tile are packed into 16 bits. */
enum { AXIS_BITS = 16 / DIM, AXIS_MASK = (1 << AXIS_BITS) - 1 };

INLINE unsigned pack_coordinates(Index at) {
    unsigned packed = 0;
    FOR_AXES(k)
        packed += (unsigned)at.c[k] << k * AXIS_BITS;
    return packed;
}

INLINE Index unpack_coordinates(unsigned packed) {
    Index at;
    FOR_AXES(k)
        at.c[k] = (int)(packed >> k * AXIS_BITS & AXIS_MASK);
    return at;
}

typedef struct {
    uint4 mask[DIM][TILE_WIDTH];
    unsigned lowest[THREADS]; /* the first node of each particle's stencil */
    int nodes_with_load[LOADS];
    unsigned short node[TILE_NODES];
} Reach;

INLINE void note_reach(const State *s, int block, int p, bool takes_part, Reach *reach) {
    Index lowest;
    FOR_AXES(k)
        lowest.c[k] = -3;
    if (takes_part)
        lowest = stencil_in_tile(s, block, p);
    reach->lowest[threadIdx.x] = pack_coordinates(lowest);
    FOR_AXES(k)
        for (int plane = 0; plane < TILE_WIDTH; plane++) {
            const unsigned mask = __ballot_sync(~0U, (unsigned)(plane - lowest.c[k]) < 3);
            if (threadIdx.x % WARP == 0)
                ((unsigned *)&reach->mask[k][plane])[threadIdx.x / WARP] = mask;
        }
    if (threadIdx.x < LOADS)
        reach->nodes_with_load[threadIdx.x] = 0;
}

/* A node, and the particles that it has yet to add. */
typedef struct {
    unsigned at;
    uint4 rest;
    int first_thread; /* that of the lowest bit of rest.x */
    int count;
} Collector;

INLINE Collector open_collector(const Reach *reach, Index at) {
    uint4 all = reach->mask[0][at.c[0]];
    FOR_AXES(k) {
        const uint4 mask = reach->mask[k][at.c[k]];
        all = make_uint4(all.x & mask.x, all.y & mask.y, all.z & mask.z, all.w & mask.w);
    }
    const Collector collector = {pack_coordinates(at), all, 0,
                                 __popc(all.x) + __popc(all.y) + __popc(all.z) + __popc(all.w)};
    return collector;
}

/* A counting sort by load, for the whole thread block. Returns how many nodes have particles. */
INLINE int list_nodes(Reach *reach) {
    enum { TURNS = (TILE_NODES + THREADS - 1) / THREADS };
    int load[TURNS];
    int place[TURNS];
    UNROLL
    for (int turn = 0; turn < TURNS; turn++) {
        const unsigned n = turn * THREADS + threadIdx.x;
        const int count = n < TILE_NODES ? open_collector(reach, tile_coordinates(n)).count : 0;
        load[turn] = (count + LOAD_STEP - 1) / LOAD_STEP - 1;
        place[turn] = count ? atomicAdd(&reach->nodes_with_load[load[turn]], 1) : 0;
    }
    __syncthreads();
    const int lane = (int)(threadIdx.x % WARP);
    const int own = reach->nodes_with_load[lane];
    int at_least = own; /* the nodes with this lane's load, or more */
    UNROLL
    for (int distance = 1; distance < LOADS; distance *= 2) {
        const int more = __shfl_down_sync(~0U, at_least, distance);
        at_least += lane + distance < LOADS ? more : 0;
    }
    UNROLL
    for (int turn = 0; turn < TURNS; turn++) {
        const int busier = __shfl_sync(~0U, at_least - own, load[turn]);
        if (load[turn] >= 0)
            reach->node[busier + place[turn]] =
                (unsigned short)pack_coordinates(tile_coordinates(turn * THREADS + threadIdx.x));
    }
    __syncthreads();
    return __shfl_sync(~0U, at_least, 0);
}

/* Returns the next particle's thread, and the node's shift from that particle's nearest. */
INLINE int take_next(const Reach *reach, Collector *collector, Index *shift) {
    uint4 *rest = &collector->rest;
    /* Marked ROLLED, this merges with the loop round it, and the lanes do not meet again. */
    while (rest->x == 0) {
        *rest = make_uint4(rest->y, rest->z, rest->w, 0);
        collector->first_thread += WARP;
    }
    const int thread = collector->first_thread + __ffs((int)rest->x) - 1;
    rest->x &= rest->x - 1;
    *shift = unpack_coordinates(collector->at - reach->lowest[thread]);
    FOR_AXES(k)
        shift->c[k]--;
    return thread;
}

/* Where a warp turns its sums about, so that neighbouring lanes hold one node's. The odd stride
 * keeps them on different banks. */
enum { PIECE = SECTOR_BYTES / sizeof(real) };
typedef struct {
    real value[WARP][PIECE + 1];
} Exchange;

/* Where a scatter's sums go. Those from `first_maximum` on are not added, but raise what is there.
 */
typedef struct {
    Entries totals;
    int first_maximum;
} Destination;

/* Each lane has `count` values for `node`, which may all be 0. */
INLINE void flush_warp(Exchange *exchange, Destination to, int node, const real *values,
                       int count) {
    const int lane = (int)(threadIdx.x % WARP);
    int owners_node[PIECE];
    UNROLL
    for (int turn = 0; turn < PIECE; turn++)
        owners_node[turn] = __shfl_sync(~0U, node, (turn * WARP + lane) / PIECE);
    UNROLL
    for (int first = 0; first < count; first += PIECE) {
        UNROLL
        for (int i = 0; i < PIECE; i++)
            exchange->value[lane][i] = first + i < count ? values[first + i] : 0;
        __syncwarp();
        UNROLL
        for (int turn = 0; turn < PIECE; turn++) {
            const real value = exchange->value[(turn * WARP + lane) / PIECE][lane % PIECE];
            real *total = entry_of(to.totals, owners_node[turn]) + lane % PIECE + first;
            if (value == 0)
                continue;
            if (first + PIECE > to.first_maximum && first + lane % PIECE >= to.first_maximum)
                raise_atomically(total, value);
            else
                atomicAdd(total, value);
        }
        __syncwarp();
    }
}

/* A family gives _takes_part, _contribution, _accept and _destination. An odd stride puts the
 * contributions on different banks. */
#define DEFINE_SCATTER(family, Contribution, Sums)                                                 \
    KERNEL(KERNEL_OF(family##_scatter), Launch launch, int colour) {                               \
        __shared__ union {                                                                         \
            Contribution own;                                                                      \
            char padded[(sizeof(Contribution) / alignof(Contribution) | 1) *                       \
                        alignof(Contribution)];                                                    \
        } offers[THREADS];                                                                         \
        __shared__ Reach reach;                                                                    \
        __shared__ Exchange exchange[WARPS];                                                       \
        const int block = (int)blockIdx.x;                                                         \
        if (s.grid.first_particle[block] == s.grid.first_particle[block + 1] || !is_running(&s) || \
            (colour != ALL_COLOURS && colour != block_colour(&s, block, 1)))                       \
            return;                                                                                \
        FOR_BATCHES(&s, block, p, takes_part,                                                      \
                    !has_tag(&s, p, TAG_GONE) && family##_takes_part(&s, launch, p)) {             \
            const int start = p - (int)threadIdx.x;                                                \
            if (takes_part)                                                                        \
                offers[threadIdx.x].own = family##_contribution(&s, launch, p);                    \
            note_reach(&s, block, p, takes_part, &reach);                                          \
            __syncthreads();                                                                       \
            const int nodes = list_nodes(&reach);                                                  \
            for (int n = (int)threadIdx.x; n / WARP * WARP < nodes; n += THREADS) {                \
                const Index at = unpack_coordinates(reach.node[n < nodes ? n : 0]);                \
                Collector collector = open_collector(&reach, at);                                  \
                Sums sums = ZERO;                                                                  \
                ROLLED                                                                             \
                for (int rest = n < nodes ? collector.count : 0; rest > 0; rest--) {               \
                    Index shift;                                                                   \
                    int thread = take_next(&reach, &collector, &shift);                            \
                    family##_accept(&s, &sums, &offers[thread].own, start + thread, shift);        \
                }                                                                                  \
                flush_warp(&exchange[threadIdx.x / WARP], family##_destination(&s, launch),        \
                           tile_node(&s, block, at), (const real *)&sums, REALS(Sums));            \
            }                                                                                      \
        }                                                                                          \
    }                                                                                              \
    static void run_##family##_scatter(Device *device, const State *s, Launch launch) {            \
        for (int pass = 0; pass < (device->deterministic ? colour_count(s) : 1); pass++)           \
            LAUNCH_BLOCKS(device, KERNEL_OF(family##_scatter), s->grid.blocks, THREADS, *s,        \
                          launch, device->deterministic ? pass : ALL_COLOURS);                     \
    }

#endif
