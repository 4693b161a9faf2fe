/* The spline's transfers for a chunk of particles that need not lie on a lattice. A *run* is
 * successive particles with one nearest node, as a sort leaves them. Its nodes are read or written
 * once, with all distances measured from that node, and a particle then costs one weight for each.
 */
#ifndef CPU_RUNS_H
#define CPU_RUNS_H

#include "prefetch.h"

/* A shorter run does not repay that. */
enum { LEAST_RUN = 3 };

typedef struct {
    Column weight[STENCIL];
    const real *offset[DIM];
    int slot[CHUNK + 1]; /* of each particle's nearest node, and then none */
} ChunkWeights;

INLINE void find_chunk_weights(const State *s, const Tile *tile, Chunk chunk, ChunkWeights *all) {
    FOR_AXES(k)
        all->offset[k] = component(s, s->particles.offset, k, chunk.first);
    ACROSS(chunk, i) {
        const AxisWeights weights =
            spline_weights(load_vector(s, s->particles.offset, chunk.first + i));
        UNROLL
        for (int member = 0; member < STENCIL; member++)
            all->weight[member].c[i] = stencil_weight(&weights, stencil_shift(member));
        all->slot[i] = tile_slot(s, tile, chunk.first + i);
    }
    all->slot[chunk.count] = -1;
}

/* Particles of a chunk, from `first` up to before `end`. */
typedef struct {
    int first, end;
} Run;

INLINE Run run_from(const ChunkWeights *all, int first) {
    Run run = {first, first + 1};
    while (all->slot[run.end] == all->slot[first])
        run.end++;
    return run;
}

/* The reals of a node's rows that three nodes' sums can keep in registers. */
enum { RUN_PIECE = VECTOR_BYTES == 64 ? 8 * VECTOR_LANES : 4 * VECTOR_LANES };

INLINE int piece_at(int done, int reals) {
    return reals - done < RUN_PIECE ? reals - done : RUN_PIECE;
}

/* Adds to three nodes along x. `moments` has each particle's values and their moments. */
INLINE void add_run_to_line(const ChunkWeights *all, Run run, const real *moments, int lanes,
                            int line, const int *nearest, Entries sums) {
    _Alignas(64) real totals[3][ROWS * FIT_LANES];
    UNROLL
    for (int done = 0; done < ROWS * lanes; done += RUN_PIECE) {
        const int reals = piece_at(done, ROWS * lanes);
        real sum[3][RUN_PIECE];
        UNROLL
        for (int x = 0; x < 3; x++)
            lanes_scale(sum[x], all->weight[line + x].c[run.first],
                        moments + run.first * ROWS * lanes + done, reals);
        for (int i = run.first + 1; i < run.end; i++) {
            UNROLL
            for (int x = 0; x < 3; x++)
                lanes_add(sum[x], all->weight[line + x].c[i], moments + i * ROWS * lanes + done,
                          reals);
        }
        UNROLL
        for (int x = 0; x < 3; x++)
            lanes_copy(totals[x] + done, sum[x], reals);
    }
    UNROLL
    for (int x = 0; x < 3; x++) {
        const Index shift = stencil_shift(line + x);
        real *node = entry_of(sums, nearest[tile_offset(shift)]);
        lanes_add(node, 1, totals[x], lanes);
        FOR_AXES(k) {
            real moment[FIT_LANES];
            lanes_copy(moment, totals[x] + (1 + k) * lanes, lanes);
            if (shift.c[k] != 0)
                lanes_add(moment, (real)-shift.c[k], totals[x], lanes);
            lanes_add(node + (1 + k) * lanes, 1, moment, lanes);
        }
    }
}

/* Adds the sums of W f and of W f r. `values` has a row of `lanes` for each particle. */
INLINE void scatter_run(const Tile *tile, const ChunkWeights *all, Run run, const real *values,
                        int lanes, Entries sums) {
    _Alignas(64) real moments[CHUNK * ROWS * FIT_LANES];
    for (int i = run.first; i < run.end; i++) {
        real *own = moments + i * ROWS * lanes;
        lanes_copy(own, values + i * lanes, lanes);
        FOR_AXES(k)
            lanes_scale(own + (1 + k) * lanes, all->offset[k][i], values + i * lanes, lanes);
    }
    UNROLL
    for (int line = 0; line < STENCIL; line += 3)
        add_run_to_line(all, run, moments, lanes, line, tile->node + all->slot[run.first], sums);
}

/* Particle i's sum of the planes round it, which have been moved to its nearest node. */
INLINE void sum_moved_planes(const ChunkWeights *all, int i, const real *moved, int lanes,
                             real *result) {
    enum { CHAINS = 3 }; /* so that no sum waits for the one before */
    _Alignas(64) real sum[CHAINS][ROWS * STRAIN_LANES];
    UNROLL
    for (int member = 0; member < STENCIL; member++) {
        const real *plane = moved + member * ROWS * lanes;
        if (member < CHAINS)
            lanes_scale(sum[member], all->weight[member].c[i], plane, ROWS * lanes);
        else
            lanes_add(sum[member % CHAINS], all->weight[member].c[i], plane, ROWS * lanes);
    }
    UNROLL
    for (int chain = 1; chain < CHAINS; chain++)
        lanes_add(sum[0], 1, sum[chain], ROWS * lanes);
    real value[STRAIN_LANES];
    lanes_copy(value, sum[0], lanes);
    FOR_AXES(k)
        lanes_add(value, all->offset[k][i], sum[0] + (1 + k) * lanes, lanes);
    lanes_copy(result, value, lanes);
}

/* Its transpose, as gather_planes. The results of two particles are `stride` reals apart. */
INLINE void gather_run(const State *s, const Tile *tile, Chunk chunk, const ChunkWeights *all,
                       Run run, Entries planes, int lanes, real *results, int stride) {
    int node[STENCIL];
    list_tile_stencil(tile, all->slot[run.first], node);
    if (run.end - run.first < LEAST_RUN) {
        for (int i = run.first; i < run.end; i++) {
            const SplineStencil stencil = spline_stencil(s, chunk.first + i);
            gather_planes(results + i * stride, planes, node, STENCIL, &stencil, lanes);
        }
        return;
    }
    _Alignas(64) real moved[STENCIL * ROWS * STRAIN_LANES];
    UNROLL
    for (int member = 0; member < STENCIL; member++) {
        const real *plane = entry_of(planes, node[member]);
        real *own = moved + member * ROWS * lanes;
        real value[STRAIN_LANES];
        lanes_copy(value, plane, lanes);
        FOR_AXES(k) {
            lanes_copy(own + (1 + k) * lanes, plane + (1 + k) * lanes, lanes);
            if (stencil_shift(member).c[k] != 0)
                lanes_add(value, (real)-stencil_shift(member).c[k], plane + (1 + k) * lanes, lanes);
        }
        lanes_copy(own, value, lanes);
    }
    for (int i = run.first; i < run.end; i++)
        sum_moved_planes(all, i, moved, lanes, results + i * stride);
}

#define FOR_RUNS(chunk, all, run)                                              \
    for (Run run = run_from(all, 0); (run).first < (chunk).count; /* NOLINT */ \
         (run) = (run).end < (chunk).count ? run_from(all, (run).end)          \
                                           : (Run){(run).end, (run).end})

#endif
