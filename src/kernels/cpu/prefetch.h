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
            *next++ = component(s, particles->gradient, k * DIM + j, 0);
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

/* Asks for `bytes` of each node that a block's particles reached at the last sort. `first` is node
 * 0's, and the next are `stride` further on. */
INLINE void prefetch_tile(const Tile *tile, const void *first, size_t stride, size_t bytes) {
    enum { WIDTH = BLOCK_WIDTH + 2, LINES = (DIM > 1 ? WIDTH : 1) * (DIM > 2 ? WIDTH : 1) };
    for (int line = 0; line < LINES; line++) {
        Index start = {{REACH - 1}};
        for (int k = 1, rest = line; k < DIM; k++, rest /= WIDTH)
            start.c[k] = REACH - 1 + rest % WIDTH;
        for (int x = 0; x < WIDTH; x++) {
            const char *values = (const char *)first + stride * tile->node[tile_offset(start) + x];
            UNROLL
            for (size_t byte = 0; byte < bytes; byte += 64)
                __builtin_prefetch(values + byte, 0, 2);
        }
    }
}

#endif
