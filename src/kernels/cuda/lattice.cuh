/* The transfers between the nodes and the sites of the lattice, as stencils. The particles' own
 * kernels only read or write the values at their sites. A thread block takes one block, and makes a
 * pass along each axis in shared memory. It writes only that block's nodes or sites, and reads its
 * neighbours', so it needs no atomics and every sum has one order.
 *
 * A plane's rows are its value and slopes. A pass towards the sites uses up the slope along its
 * axis, and its transpose makes the moment along that axis. */
#ifndef CUDA_LATTICE_CUH
#define CUDA_LATTICE_CUH

#include "../stages/wls/step/kick.h"
#include "kernel.cuh"
#include "sites.cuh"
#include "tile.cuh"

enum { SEGMENT = 4 }; /* the nodes along a line that one thread takes in a pass */

/* Those that a thread block transfers at a time. */
INLINE int lanes_at_once(int per_cell) {
    return DIM < 3 ? 4 : (per_cell < 3 ? 2 : 1);
}

/* Each pass reads one of these and writes the other. They are as large as any lattice needs. */
typedef struct {
    real first[DIM == 3 ? 2592 : (DIM == 2 ? 2560 : 528)];
    real second[DIM == 3 ? 1728 : (DIM == 2 ? 2560 : 1)];
} PassBuffers;

/* The lanes of the nodes' entries that go with the first of the sites' lanes. */
typedef struct {
    Entries entries;
    LaneRange lanes;
} Transfer;

INLINE int power_of(int base, int exponent) {
    return (exponent > 0 ? base : 1) * (exponent > 1 ? base : 1);
}

/* The array that a pass along an axis reads or writes is ordered by lane, row, the axes after that
 * one, that axis, and the axes before it. This is one thread's piece of a line in it. */
typedef struct {
    int lane, row, outer, segment, inner;
} Line;

INLINE Line line_of(unsigned item, unsigned rows, unsigned outers, unsigned inners) {
    const unsigned segments = BLOCK_WIDTH / SEGMENT;
    const unsigned lines = item / inners / segments;
    const Line line = {(int)(lines / outers / rows), (int)(lines / outers % rows),
                       (int)(lines % outers), (int)(item / inners % segments),
                       (int)(item % inners)};
    return line;
}

/* Of a block's halo, x fastest. */
INLINE int node_of_halo(const State *s, int block, int n) {
    Index shift;
    FOR_AXES(k)
        shift.c[k] = n / power_of(HALO_WIDTH, k) % HALO_WIDTH - 1;
    return node_near(s, Place{block, {}}, shift);
}

/* The first lane at the lowest site of each node of a halo; NULL if its block has no sites. */
typedef struct {
    const real *first[HALO_NODES];
} HaloSites;

INLINE const real *lowest_site_of(const State *s, int node) {
    const int per_cell = s->lattice.per_cell;
    if (!has_sites(s, node / BLOCK_NODES))
        return NULL;
    return site_values(s, per_cell, node / BLOCK_NODES, 0) +
           per_cell * box_offset(local_coordinates(node), sites_along(per_cell));
}

/* The value at a site of the halo, which starts with the sites of the node before the block. */
INLINE real halo_site_value(int per_cell, const HaloSites *halo, int lane, int along, int within) {
    int node = 0;
    int site = lane;
    UNROLL
    for (int k = DIM - 1; k >= 0; k--) {
        const unsigned in_halo =
            k == DIM - 1
                ? along
                : (unsigned)within / power_of(HALO_WIDTH * per_cell, k) % (HALO_WIDTH * per_cell);
        node = node * HALO_WIDTH + (int)(in_halo / per_cell);
        site = site * sites_along(per_cell) + (int)(in_halo % per_cell);
    }
    return halo->first[node] ? __ldg(halo->first[node] + site) : 0;
}

/* From sites to nodes along one axis. The first pass reads the sites themselves. */
INLINE void collect_along(int per_cell, int axis, const HaloSites *halo, int first_lane, int lanes,
                          const real *in, real *out) {
    const int rows = DIM - axis;
    const int outers = power_of(BLOCK_WIDTH, DIM - 1 - axis);
    const int inners = power_of(HALO_WIDTH * per_cell, axis);
    const int items = lanes * rows * outers * (BLOCK_WIDTH / SEGMENT) * inners;
    for (int item = (int)threadIdx.x; item < items; item += THREADS) {
        const Line line = line_of(item, rows, outers, inners);
        const int source = ((line.lane * rows + line.row) * outers + line.outer) * HALO_WIDTH;
        real sum[SEGMENT] = ZERO;
        real moment[SEGMENT] = ZERO;
        UNROLL
        for (int j = 0; j < (SEGMENT + 2) * per_cell; j++) {
            const int along = line.segment * SEGMENT * per_cell + j;
            const real value =
                axis == DIM - 1
                    ? halo_site_value(per_cell, halo, first_lane + line.lane, along, line.inner)
                    : in[(source * per_cell + along) * inners + line.inner];
            const SiteWeights site = spline_at_site(per_cell, j % per_cell);
            UNROLL
            for (int i = 0; i < 3; i++) {
                const int node = j / per_cell - 2 + i;
                if (node < 0 || node >= SEGMENT)
                    continue;
                sum[node] += site.weight[i] * value;
                moment[node] += site.moment[i] * value;
            }
        }
        const int row_reals = outers * BLOCK_WIDTH * inners;
        real *to = out + line.lane * (rows + 1) * row_reals +
                   (line.outer * BLOCK_WIDTH + line.segment * SEGMENT) * inners + line.inner;
        UNROLL
        for (int node = 0; node < SEGMENT; node++) {
            to[(line.row == 0 ? 0 : line.row + 1) * row_reals + node * inners] = sum[node];
            if (line.row == 0)
                to[row_reals + node * inners] = moment[node];
        }
    }
    __syncthreads();
}

/* Its transpose. The last pass writes the sites themselves, but leaves the empty ones at 0. */
INLINE void spread_along(const State *s, int per_cell, int axis, int first_lane, int lanes,
                         const real *in, real *out) {
    const int rows = DIM - axis;
    const int outers = power_of(HALO_WIDTH, DIM - 1 - axis);
    const int inners = power_of(sites_along(per_cell), axis);
    const int items = lanes * rows * outers * (BLOCK_WIDTH / SEGMENT) * inners;
    for (int item = (int)threadIdx.x; item < items; item += THREADS) {
        const Line line = line_of(item, rows, outers, inners);
        const int row_reals = outers * HALO_WIDTH * inners;
        const real *from = in + line.lane * (rows + 1) * row_reals +
                           (line.outer * HALO_WIDTH + line.segment * SEGMENT) * inners + line.inner;
        real value[SEGMENT + 2];
        real slope[SEGMENT + 2];
        UNROLL
        for (int node = 0; node < SEGMENT + 2; node++) {
            value[node] = from[(line.row == 0 ? 0 : line.row + 1) * row_reals + node * inners];
            slope[node] = line.row == 0 ? from[row_reals + node * inners] : 0;
        }
        const int target = ((line.lane * rows + line.row) * outers + line.outer) * BLOCK_WIDTH;
        UNROLL
        for (int j = 0; j < SEGMENT * per_cell; j++) {
            const SiteWeights site = spline_at_site(per_cell, j % per_cell);
            real sum = 0;
            UNROLL
            for (int i = 0; i < 3; i++)
                sum += site.weight[i] * value[j / per_cell + i] +
                       site.moment[i] * slope[j / per_cell + i];
            const int at = (line.segment * SEGMENT * per_cell + j) * inners + line.inner;
            if (axis < DIM - 1)
                out[target * per_cell * inners + at] = sum;
            else if (holders_of(s, (int)blockIdx.x)[at])
                site_values(s, per_cell, (int)blockIdx.x, first_lane + line.lane)[at] = sum;
        }
    }
    __syncthreads();
}

/* Where a lane of a row of a node is, counted over so many lanes of the node entries and in a
 * buffer of so many nodes. Successive threads take successive lanes. */
typedef struct {
    int node, in_entry, in_buffer;
} NodeValue;

INLINE NodeValue node_value_of(unsigned item, const Transfer *transfer, int done, int lanes,
                               int nodes) {
    const int lane = (int)(item % lanes);
    const int row = (int)(item / lanes % ROWS);
    const int node = (int)(item / lanes / ROWS);
    const NodeValue value = {node,
                             row * transfer->lanes.width + transfer->lanes.first + done + lane,
                             (lane * ROWS + row) * nodes + node};
    return value;
}

INLINE void collect_lanes(const State *s, int per_cell, const Transfer *transfer,
                          const HaloSites *halo, int done, int lanes, PassBuffers *buffers) {
    real *const buffer[2] = {buffers->first, buffers->second};
    UNROLL
    for (int pass = 0; pass < DIM; pass++)
        collect_along(per_cell, DIM - 1 - pass, halo, done, lanes, buffer[(pass + 1) % 2],
                      buffer[pass % 2]);
    const int most = lanes_at_once(per_cell); /* a constant, which is quick to divide by */
    for (int item = (int)threadIdx.x; item < BLOCK_NODES * ROWS * most; item += THREADS) {
        const NodeValue value = node_value_of(item, transfer, done, most, BLOCK_NODES);
        const int node = (int)blockIdx.x * BLOCK_NODES + value.node;
        if (item % most < lanes && has_any(s, node, HAS_SUMS))
            entry_of(transfer->entries, node)[value.in_entry] =
                buffer[(DIM - 1) % 2][value.in_buffer];
    }
    __syncthreads();
}

INLINE void spread_lanes(const State *s, int per_cell, const Transfer *transfer, const int *nodes,
                         int done, int lanes, PassBuffers *buffers) {
    real *const buffer[2] = {buffers->first, buffers->second};
    const int most = lanes_at_once(per_cell);
    for (int item = (int)threadIdx.x; item < HALO_NODES * ROWS * most; item += THREADS) {
        const NodeValue value = node_value_of(item, transfer, done, most, HALO_NODES);
        const int node = item % most < lanes ? nodes[value.node] : -1;
        buffer[0][value.in_buffer] =
            node < 0 ? 0 : entry_of(transfer->entries, node)[value.in_entry];
    }
    __syncthreads();
    UNROLL
    for (int axis = 0; axis < DIM; axis++)
        spread_along(s, per_cell, axis, done, lanes, buffer[axis % 2], buffer[(axis + 1) % 2]);
}

/* Calls `function` with the sites along a cell as a constant, and then for each group of lanes. */
#define FOR_LATTICE_AND_LANES(s, transfer, function, list, buffers)                            \
    UNROLL                                                                                     \
    for (int per_cell = 1; per_cell <= MOST_SITES_PER_CELL; per_cell++) {                      \
        ROLLED                                                                                 \
        for (int done = 0; per_cell == (s)->lattice.per_cell && done < (transfer).lanes.count; \
             done += lanes_at_once(per_cell))                                                  \
            function(s, per_cell, &(transfer), list, done,                                     \
                     min(lanes_at_once(per_cell), (transfer).lanes.count - done), buffers);    \
    }

/* Sets the sums of the nodes that have any. */
KERNEL(collect_sites_kernel, Transfer transfer) {
    __shared__ PassBuffers buffers;
    __shared__ HaloSites halo;
    const int own = (int)threadIdx.x;
    if (!__syncthreads_or(own < BLOCK_NODES && is_running(&s) &&
                          has_any(&s, (int)blockIdx.x * BLOCK_NODES + own, HAS_SUMS)))
        return;
    for (int n = own; n < HALO_NODES; n += THREADS)
        halo.first[n] = lowest_site_of(&s, node_of_halo(&s, (int)blockIdx.x, n));
    __syncthreads();
    FOR_LATTICE_AND_LANES(&s, transfer, collect_lanes, &halo, &buffers)
}

/* Gives each site that has a particle the weighted sum of its nodes' planes. */
KERNEL(spread_to_sites_kernel, Transfer transfer) {
    __shared__ PassBuffers buffers;
    __shared__ int nodes[HALO_NODES]; /* -1 for those that no site has a weight at */
    const int block = (int)blockIdx.x;
    if (!is_running(&s) || !has_sites(&s, block))
        return;
    for (int n = (int)threadIdx.x; n < HALO_NODES; n += THREADS) {
        const int node = node_of_halo(&s, block, n);
        nodes[n] = has_any(&s, node, HAS_SUMS) ? node : -1;
    }
    __syncthreads();
    FOR_LATTICE_AND_LANES(&s, transfer, spread_lanes, nodes, &buffers)
}

/* Of the first `count` lanes after `first` of a node array whose entries are rows of `width`. */
#define TRANSFER(Type, array, first, count, width)                              \
    Transfer {                                                                  \
        Entries{(real *)(array), ENTRY_BYTES(Type) / sizeof(real)}, LaneRange { \
            first, count, width                                                 \
        }                                                                       \
    }

#define LAUNCH_TRANSFER(device, kernel, s, transfer) \
    LAUNCH_BLOCKS(device, kernel, (s)->grid.blocks, THREADS, *(s), transfer)

/* ---- The stages that need no material model ---- */

INLINE void place_operand(const State *s, const Operands *operands, int p) {
    FieldSample sample;
    weigh_operand(s, operands, VALUE(body_of(s, p)->material.density), p, &sample);
    write_site(s, p, sample.weighted, VECTOR_ROW);
}

INLINE void place_field(const State *s, Launch launch, int p) {
    if (s->lattice.site[p] != NO_SITE)
        place_operand(s, &launch.operands, p);
}

INLINE void kick_at_site(const State *s, int p) {
    if (s->lattice.site[p] == NO_SITE)
        return;
    real change[VECTOR_ROW];
    read_site(s, p, change, VECTOR_ROW);
    store_vector(s, s->particles.velocity, p,
                 hold_particle(s, p, velocity_after(s, p, lanes_vector(change))));
    const Operands momentum = momentum_operands(s);
    place_operand(s, &momentum, p);
}

DEFINE_LOOP(place_field, launch, item)
DEFINE_LOOP(kick_at_site, item)

static Transfer vector_transfer(void *array) {
    return TRANSFER(VectorRows, array, 0, VECTOR_ROW, VECTOR_ROW);
}

static void run_lattice_field_scatter(Device *device, const State *s, Launch launch) {
    run_place_field(device, s, launch);
    LAUNCH_TRANSFER(device, collect_sites_kernel, s, vector_transfer(launch.operands.out));
}

static void run_lattice_kick_and_scatter(Device *device, const State *s, Launch launch) {
    LAUNCH_TRANSFER(device, spread_to_sites_kernel, s, vector_transfer(s->grid.nodes[NODES_KICK]));
    run_kick_at_site(device, s, launch);
    LAUNCH_TRANSFER(device, collect_sites_kernel, s,
                    vector_transfer(s->grid.nodes[NODES_MOMENTUM]));
}

#endif
