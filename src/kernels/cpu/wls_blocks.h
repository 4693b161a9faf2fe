/* The loops over one block's particles for WLS's operators and its step. */
#ifndef CPU_WLS_BLOCKS_H
#define CPU_WLS_BLOCKS_H

#include "gather.h"
#include "runs.h"
#include "scatter.h"

HOT void grip_scatter_block(const Device *device, const State *s, const Launch *launch, int block) {
    const int axis = launch->axis;
    (void)device;
    for (int p = s->grid.first_particle[block]; p < s->grid.first_particle[block + 1]; p++) {
        if (has_tag(s, p, TAG_GONE) || !is_grip(s, p, axis))
            continue;
        const GripSample sample = take_grip_sample(s, p, axis);
        for (int member = 0; member < STENCIL; member++) {
            const Index shift = stencil_shift(member);
            add_grip_sample(grip_sums(s, node_near(s, particle_place(s, p), shift), axis), &sample,
                            shift);
        }
    }
}

HOT void tent_scatter_block(const Device *device, const State *s, const Launch *launch, int block) {
    (void)device;
    for (int p = s->grid.first_particle[block]; p < s->grid.first_particle[block + 1]; p++) {
        if (has_tag(s, p, TAG_GONE))
            continue;
        const TentSample sample = take_tent_sample(s, &launch->operands, p);
        for (int member = 0; member < STENCIL; member++) {
            const Index shift = stencil_shift(member);
            add_tent_sample(
                values_in(launch->operands.out, node_near(s, particle_place(s, p), shift)), &sample,
                shift);
        }
    }
}

INLINE void gather_kicks(const State *s, const Tile *tile, Chunk chunk, const ChunkWeights *weights,
                         Column columns[VECTOR_ROW]) {
    _Alignas(64) real changes[CHUNK + 3][VECTOR_ROW];
    FOR_RUNS(chunk, weights, run)
        gather_run(s, tile, chunk, weights, run, ENTRIES_OF(kick_plane, s), VECTOR_ROW, changes[0],
                   VECTOR_ROW);
    rows_to_columns(changes, columns, VECTOR_ROW, VECTOR_ROW, chunk.count);
}

/* Surface particles keep their velocity, which some coast with. */
INLINE void kick_chunk(const State *s, Chunk chunk, const Column columns[VECTOR_ROW]) {
    const KickSizes sizes = kick_sizes(s);
    ACROSS(chunk, i) {
        Vector change;
        get_row(columns, i, &change, DIM);
        const int p = chunk.first + i;
        const Vector kicked = kicked_velocity(s, &sizes, p, change);
        FOR_AXES(k) {
            real *velocity = component(s, s->particles.velocity, k, p);
            *velocity = has_tag(s, p, TAG_SURFACE) ? *velocity : kicked.c[k];
        }
    }
    for (int p = chunk.first; has_kick_extras(s) && p < chunk.first + chunk.count; p++)
        if (!has_tag(s, p, TAG_SURFACE))
            store_vector(
                s, s->particles.velocity, p,
                hold_particle(s, p, add_body_kick(s, p, load_vector(s, s->particles.velocity, p))));
}

/* As weigh_operand. It may write three rows too many. */
INLINE void weigh_operands(const State *s, const Operands *operands, Chunk chunk,
                           real rows[][VECTOR_ROW]) {
    const real density = VALUE(chunk.material->density);
    Column columns[VECTOR_ROW];
    for (int k = operands->components; k < VECTOR_ROW; k++)
        memset(&columns[k], 0, sizeof columns[k]);
    for (int k = 0; k < operands->components; k++) {
        const real *operand = component(s, operands->in, k * operands->spacing, chunk.first);
        ACROSS(chunk, i)
            columns[k].c[i] =
                has_tag(s, chunk.first + i, TAG_SURFACE)
                    ? 0
                    : VALUE(operands->factor) * fit_mass(s, density, chunk.first + i) * operand[i];
    }
    columns_to_rows(columns, rows, VECTOR_ROW, chunk.count);
}

/* A step kicks each chunk just before it scatters the new velocity, while the chunk is at hand. */
INLINE void scatter_operand(const State *state, Operands operands, bool kicks, int block) {
    const State s = *state; /* a private copy, which no store can alias */
    const Entries sums = ENTRIES_IN(VectorRows, operands.out);
    Tile tile;
    open_tile(&s, block, &tile);
    Lookahead ahead;
    look_beyond(&s, block, &ahead);
    FOR_CHUNKS(&s, block, chunk) {
        ChunkWeights weights;
        find_chunk_weights(&s, &tile, chunk, &weights);
        if (kicks) {
            Column changes[VECTOR_ROW];
            gather_kicks(&s, &tile, chunk, &weights, changes);
            kick_chunk(&s, chunk, changes);
        }
        _Alignas(64) real rows[CHUNK + 3][VECTOR_ROW];
        weigh_operands(&s, &operands, chunk, rows);
        FOR_RUNS(chunk, &weights, run) {
            for (int i = run.first; i < run.end; i++)
                prefetch_ahead(&ahead, sums, REALS(VectorRows), ENTRIES_OF(kick_plane, &s),
                               kicks ? REALS(VectorRows) : 0);
            scatter_run(&tile, &weights, run, rows[0], VECTOR_ROW, sums);
        }
    }
}

HOT void sample_scatter_block(const Device *device, const State *state, const Launch *launch,
                              int block) {
    (void)launch;
    const State s = *state;
    const Entries sums = ENTRIES_OF(wls_sums, &s);
    Tile tile;
    open_tile(&s, block, &tile);
    Lookahead ahead;
    look_beyond(&s, block, &ahead);
    WlsStreams streams;
    list_wls_streams(&s, true, false, &streams);
    FOR_CHUNKS(&s, block, chunk) {
        ChunkWeights weights;
        find_chunk_weights(&s, &tile, chunk, &weights);
        _Alignas(64) FitValues rows[CHUNK + 3];
        weigh_values(device, state, &s, chunk, rows);
        FOR_RUNS(chunk, &weights, run) {
            for (int i = run.first; i < run.end; i++) {
                prefetch_wls_streams(&streams, chunk, i);
                prefetch_ahead(&ahead, sums, REALS(Planes), sums, 0);
            }
            scatter_run(&tile, &weights, run, rows[0].c, FIT_LANES, sums);
        }
    }
}

HOT void field_scatter_block(const Device *device, const State *s, const Launch *launch,
                             int block) {
    (void)device;
    scatter_operand(s, launch->operands, false, block);
}

HOT void kick_and_scatter_block(const Device *device, const State *s, const Launch *launch,
                                int block) {
    (void)device, (void)launch;
    scatter_operand(s, momentum_operands(s), true, block);
}

/* What a particle gathers: its sums of the strain's planes, and the tents' velocity. */
typedef struct {
    real strain[STRAIN_LANES];
    real velocity[VECTOR_ROW];
} StrainAndVelocity;

/* For a surface particle, which takes its velocity later. */
SHARED_HOT void gather_off_lattice(const State *s, const Tile *tile, int p,
                                   StrainAndVelocity *row) {
    const SplineStencil stencil = spline_stencil(s, p);
    int node[STENCIL];
    list_tile_stencil(tile, tile_slot(s, tile, p), node);
    gather_planes(row->strain, ENTRIES_OF(strain_planes, s), node, STENCIL, &stencil, STRAIN_LANES);
    set_row(row->velocity, (Vector)ZERO);
}

SHARED_HOT void gather_with_tents(const State *s, Update update, const Tile *tile, int p,
                                  const real strain[STRAIN_LANES], Column *columns, int i) {
    const CellPosition position = find_cell_position(s, p);
    const int slot = tile_slot(s, tile, p);
    HostCell cell = {.at = position.at};
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        cell.node[c] = tile->node[slot + tile_offset(index_sum(position.shift, corner_shift(c)))];
    int node[STENCIL];
    list_tile_stencil(tile, slot, node);
    const Interpolated at = wls_gather_from(s, update, p, &cell, node, strain);
    put_motion(columns, i, &at);
}

INLINE void update_wls_chunk(const Device *device, const State *state, const State *s,
                             Update update, const Tile *tile, Chunk chunk,
                             const StrainAndVelocity *rows, LocalExtremes *extremes) {
    Column gathered[REALS(StrainAndVelocity)];
    Column columns[REALS(Gathered)];
    rows_to_columns(rows, gathered, REALS(StrainAndVelocity), REALS(StrainAndVelocity),
                    chunk.count);
    ACROSS(chunk, i) {
        StrainAndVelocity row;
        get_row(gathered, i, &row, REALS(StrainAndVelocity));
        const Interpolated at = mean_motion(row.strain, row.velocity);
        put_motion(columns, i, &at);
    }
    for (int i = 0, p = chunk.first; i < chunk.count; i++, p++)
        if (needs_tents(s, VALUE(chunk.material->density), p, rows[i].strain[STRAIN_VOLUME]))
            gather_with_tents(state, update, tile, p, rows[i].strain, columns, i);
    update_columns(device, state, s, update, chunk, columns, FAMILY_WLS, extremes);
}

HOT void wls_gather_block(const Device *device, const State *state, const Launch *launch, int block,
                          LocalExtremes *extremes) {
    const State s = *state;
    Tile tile;
    open_tile(&s, block, &tile);
    Lookahead ahead;
    look_beyond(&s, block, &ahead);
    WlsStreams streams;
    list_wls_streams(&s, true, true, &streams);
    FOR_CHUNKS(&s, block, chunk) {
        Column places[DIM];
        int cell_slot[CHUNK];
        find_host_cells(&s, &tile, chunk, places, cell_slot);
        ChunkWeights weights;
        find_chunk_weights(&s, &tile, chunk, &weights);
        _Alignas(64) StrainAndVelocity rows[CHUNK + 3];
        FOR_RUNS(chunk, &weights, run) {
            gather_run(&s, &tile, chunk, &weights, run, ENTRIES_OF(strain_planes, &s), STRAIN_LANES,
                       rows[0].strain, REALS(StrainAndVelocity));
            for (int i = run.first; i < run.end; i++) {
                prefetch_wls_streams(&streams, chunk, i);
                prefetch_ahead(&ahead, ENTRIES_OF(strain_planes, &s), REALS(StrainRows),
                               ENTRIES_IN(VectorRow, s.grid.nodes[NODES_VELOCITY]), VECTOR_ROW);
                const HostCell cell = host_cell_in(&tile, places, cell_slot, i);
                const Interpolated tents = interpolate_velocity(&s, &cell);
                lanes_copy(rows[i].velocity, tents.motion.c, VECTOR_ROW);
            }
        }
        update_wls_chunk(device, state, &s, launch->update, &tile, chunk, rows, extremes);
    }
}

#endif
