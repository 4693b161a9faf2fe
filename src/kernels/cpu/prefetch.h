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

#endif
