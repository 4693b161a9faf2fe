/* Fetching the next chunk's particles while this one's nodes are visited, which leaves the memory
 * idle. In 3D the loops across a chunk read more arrays at once than a processor follows by itself.
 * With fewer dimensions, asking gains nothing. */
#ifndef CPU_PREFETCH_H
#define CPU_PREFETCH_H

#include "chunks.h"

/* The real components that every particle has. */
enum { STREAMS = 2 * DIM + DIM * DIM + 1 };

typedef struct {
    const real *start[STREAMS];
    int last_chunk; /* the furthest that a whole chunk can start within them */
} Streams;

INLINE Streams list_streams(const State *s) {
    const Particles *particles = &s->particles;
    Streams streams = {{particles->volume}, (int)particles->stride - CHUNK};
    const real **next = streams.start + 1;
    FOR_AXES(k) {
        *next++ = component(s, particles->offset, k, 0);
        *next++ = component(s, particles->velocity, k, 0);
        FOR_AXES(j)
            *next++ = component(s, particles->displacement_gradient, k * DIM + j, 0);
    }
    return streams;
}

_Static_assert(DIM < 3 || CHUNK % STREAMS == 0, "a chunk's requests must cover the next exactly");

/* Each particle i of the chunk asks for STREAMS values of one stream, so the requests are spread
 * out. Their first cache line may have been asked for already, so lines are named by their ends. */
INLINE void prefetch_next_chunk(const Streams *streams, Chunk chunk, unsigned i) {
    enum { LINE = 64 / sizeof(real) };
    if (DIM < 3)
        return;
    const int end = chunk.first + chunk.count;
    const int next = end < streams->last_chunk ? end : streams->last_chunk;
    const real *values = streams->start[i % STREAMS] + next + (i - i % STREAMS);
    UNROLL
    for (int last = LINE - 1; last < STREAMS; last += LINE)
        __builtin_prefetch(values + last);
}

/* Under WLS each stage reads a different set of components, at most one for each particle
 * of a chunk. */
typedef struct {
    const char *start[CHUNK];
    uint8_t bytes[CHUNK]; /* of one value */
    int count;
} WlsStreams;

INLINE void add_streams(const State *s, WlsStreams *streams, const void *array, int components,
                        size_t bytes) {
    for (int c = 0; array && c < components && streams->count < CHUNK; c++) {
        streams->start[streams->count] = (const char *)array + c * s->particles.stride * bytes;
        streams->bytes[streams->count++] = (uint8_t)bytes;
    }
}

/* For a stage that reads the deformation too if it `strains`, and the position if it `moves`. */
INLINE void list_wls_streams(const State *s, bool strains, bool moves, WlsStreams *streams) {
    const Particles *particles = &s->particles;
    streams->count = 0;
    add_streams(s, streams, particles->tag, 1, sizeof(int32_t));
    add_streams(s, streams, s->lattice.site, 1, sizeof(int32_t));
    add_streams(s, streams, particles->velocity, DIM, sizeof(real));
    add_streams(s, streams, particles->volume, !moves, sizeof(real));
    add_streams(s, streams, particles->displacement_gradient, strains * DIM * DIM, sizeof(real));
    add_streams(s, streams, s->kept.gradient, strains * DIM * DIM, sizeof(real));
    add_streams(s, streams, s->kept.travel, moves * DIM, sizeof(double));
    add_streams(s, streams, particles->offset, (moves || !is_on_lattice(s)) * DIM, sizeof(real));
    add_streams(s, streams, particles->node, (moves || !is_on_lattice(s)) * DIM, sizeof(int32_t));
}

/* Particle i asks for stream i. To ask beyond an array's end does no harm. */
INLINE void prefetch_wls_streams(const WlsStreams *streams, Chunk chunk, int i) {
    if (i >= streams->count)
        return;
    const size_t bytes = streams->bytes[i];
    const char *last = streams->start[i] + (chunk.first + chunk.count + CHUNK) * bytes - 1;
    UNROLL
    for (int quarter = 0; quarter < 4; quarter++)
        __builtin_prefetch(last - quarter * (CHUNK / 4) * bytes);
}

/* The nodes that the next block's particles reached at the last sort. Their entries are asked for a
 * node at a time, as this block's particles are worked on: a processor drops most of a burst. */
typedef struct {
    int node[HALO_NODES];
    int next;
} Lookahead;

INLINE void look_beyond(const State *s, int block, Lookahead *ahead) {
    ahead->next = HALO_NODES;
    if (block + 1 == s->grid.blocks)
        return;
    ahead->next = 0;
    list_halo(s, block + 1, ahead->node);
}

/* -1 once there are no more. */
INLINE int node_ahead(Lookahead *ahead) {
    return ahead->next < HALO_NODES ? ahead->node[ahead->next++] : -1;
}

INLINE void prefetch_entry(const void *entry, size_t bytes) {
    UNROLL
    for (size_t byte = 0; byte < bytes; byte += 64)
        __builtin_prefetch((const char *)entry + byte, 0, 2);
    if (bytes > 32 && bytes % 64 != 0) /* it may not start on a line */
        __builtin_prefetch((const char *)entry + bytes - 1, 0, 2);
}

/* Asks for the start of the next node's entries in one or two arrays. */
INLINE void prefetch_ahead(Lookahead *ahead, Entries first, int first_reals, Entries second,
                           int second_reals) {
    const int later = node_ahead(ahead);
    if (later < 0)
        return;
    prefetch_entry(entry_of(first, later), first_reals * sizeof(real));
    prefetch_entry(entry_of(second, later), second_reals * sizeof(real));
}

/* For a stage over nodes: asks for the parts that it walks of a later node's entries, if that is
 * likely to have work. Those parts are too sparse for a processor to follow by itself. */
INLINE void prefetch_later_node(const State *s, Stage stage, int node) {
    enum { AHEAD = 24 };
    const int later = node + AHEAD;
    const int block = later / BLOCK_NODES;
    if (block >= s->grid.blocks ||
        s->grid.first_particle[block] == s->grid.first_particle[block + 1])
        return;
    if (stage == STAGE_weigh_cloud) {
        prefetch_entry(wls_sums(s, later), sizeof(WlsSums));
        prefetch_entry(node_geometry(s, later), sizeof(NodeGeometry));
        prefetch_entry(surface_sums(s, later), 1);
    }
    if (stage == STAGE_integrate_stress && *cell_kind(s, later) != CELL_EMPTY) {
        const int farthest = node_near(s, node_place(s, later), corner_shift(CORNERS - 1));
        prefetch_entry(node_planes(s, farthest), sizeof(Planes));
        prefetch_entry(node_planes(s, later), sizeof(Planes));
        prefetch_entry(cell_forces(s, later), sizeof(CellForces));
    }
}

/* Likewise for a stage with a halo, and a node of the next block that has work. Of its neighbours,
 * only that beyond it along every axis has not been read yet. */
INLINE void prefetch_node(const State *s, Stage stage, const Operands *operands, int block,
                          int own) {
    const int node = block * BLOCK_NODES + own;
    const NodeGeometry *geometry = node_geometry(s, node);
    const size_t to_solve = offsetof(NodeGeometry, centroid) - offsetof(NodeGeometry, weight);
    const int other = node_near(s, node_place(s, node), corner_shift(CORNERS - 1));
    switch (stage) {
    case STAGE_link_clouds:
        prefetch_entry(node_geometry(s, other), offsetof(NodeGeometry, inverse));
        break;
    case STAGE_fit_samples:
        prefetch_entry(wls_sums(s, node), sizeof(Planes));
        if (has_any(s, node, IS_POOLER) && has_any(s, other, HAS_CLOUD))
            prefetch_entry(wls_sums(s, other), sizeof(Planes));
        prefetch_entry(node_planes(s, node), sizeof(Planes));
        prefetch_entry(kick_plane(s, node), sizeof(VectorRows));
        prefetch_entry(rows_in(s->grid.nodes[NODES_VELOCITY_PLANES], node), sizeof(VectorRows));
        prefetch_entry(&geometry->weight, to_solve);
        break;
    case STAGE_fit_anchored_field:
        prefetch_entry(rows_in(operands->in, node), sizeof(VectorRows));
        /* fall through */
    case STAGE_spread_values:
        prefetch_entry(geometry, offsetof(NodeGeometry, covariance));
        prefetch_entry(rows_in(operands->out, node), sizeof(VectorRows));
        break;
    case STAGE_blend_planes:
        prefetch_entry(geometry, offsetof(NodeGeometry, inverse));
        prefetch_entry(rows_in(operands->in, node), sizeof(VectorRows));
        prefetch_entry(node_geometry(s, other), sizeof(AxisWeights));
        prefetch_entry(rows_in(operands->in, other), sizeof(VectorRows));
        break;
    case STAGE_integrate_gradient:
        prefetch_entry(&geometry->weight, to_solve);
        prefetch_entry(integrals_in(operands->out, node), sizeof(StrainRows));
        prefetch_entry(values_in(operands->in, other), 1);
        if (*cell_kind(s, node) == CELL_CUT)
            prefetch_entry(cell_moments(s, node), sizeof(CellMoments));
        if (has_any(s, node, IS_POOLER))
            prefetch_entry(integrals_in(s->grid.nodes[NODES_POOLED_INTEGRALS], node),
                           sizeof(StrainRows));
        break;
    case STAGE_unpool_planes:
    case STAGE_unpool_integrals: {
        const size_t bytes = stage == STAGE_unpool_planes ? sizeof(VectorRows) : sizeof(StrainRows);
        prefetch_entry(&geometry->poolers, 1);
        prefetch_entry((const char *)operands->out + node * bytes, bytes);
        if (has_any(s, other, IS_POOLER))
            prefetch_entry((const char *)operands->in + other * bytes, bytes);
        break;
    }
    default: break;
    }
}

#endif
