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
    list_nodes(s, block + 1, 1, ahead->node);
}

/* -1 once there are no more. */
INLINE int node_ahead(Lookahead *ahead) {
    return ahead->next < HALO_NODES ? ahead->node[ahead->next++] : -1;
}

INLINE void prefetch_entry(const void *entry, size_t bytes) {
    UNROLL
    for (size_t byte = 0; byte < bytes; byte += 64)
        __builtin_prefetch((const char *)entry + byte, 0, 2);
}

/* For a stage over nodes: asks for the parts that it walks of a later node's entries, if that is
 * likely to have work. Those parts are too sparse for a processor to follow by itself. */
INLINE void prefetch_later_node(const State *s, Stage stage, const Operands *operands, int node) {
    enum { AHEAD = 24 };
    const int later = node + AHEAD;
    const int block = later / BLOCK_NODES;
    if (block >= s->grid.blocks ||
        s->grid.first_particle[block] == s->grid.first_particle[block + 1])
        return;
    if (stage == STAGE_direct_quadrature)
        return;
    const NodeGeometry *geometry = node_geometry(s, later);
    switch (stage) {
    case STAGE_weigh_cloud:
        prefetch_entry(wls_sums(s, later), sizeof(WlsSums));
        prefetch_entry(geometry, sizeof *geometry);
        prefetch_entry(surface_sums(s, later), 1);
        break;
    case STAGE_link_clouds:
        if (later + BLOCK_NODES < s->grid.blocks * BLOCK_NODES)
            prefetch_entry(geometry + BLOCK_NODES, offsetof(NodeGeometry, inverse));
        break;
    case STAGE_fit_samples:
        prefetch_entry(wls_sums(s, later), sizeof(Planes));
        prefetch_entry(node_planes(s, later), sizeof(Planes));
        prefetch_entry(kick_plane(s, later), sizeof(VectorRows));
        prefetch_entry(&geometry->weight, sizeof *geometry - sizeof(AxisWeights) - sizeof(Matrix));
        break;
    case STAGE_integrate_stress:
        prefetch_entry(node_planes(s, later), sizeof(Planes));
        prefetch_entry(cell_forces(s, later), sizeof(CellForces));
        break;
    case STAGE_spread_values:
    case STAGE_fit_anchored_field:
        prefetch_entry(geometry, offsetof(NodeGeometry, covariance));
        prefetch_entry(rows_in(operands->out, later), sizeof(VectorRows));
        break;
    case STAGE_blend_planes: prefetch_entry(geometry, offsetof(NodeGeometry, inverse)); break;
    case STAGE_integrate_gradient:
        prefetch_entry(&geometry->weight, sizeof *geometry - sizeof(AxisWeights) - sizeof(Matrix));
        prefetch_entry(integrals_in(operands->out, later), sizeof(StrainRows));
        break;
    default: break;
    }
}

#endif
