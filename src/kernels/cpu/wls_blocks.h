/* The loops over one block's particles for WLS's operators and its step. */
#ifndef CPU_WLS_BLOCKS_H
#define CPU_WLS_BLOCKS_H

#include "gather.h"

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

/* Particles with any of the tags `left_out` get none. */
INLINE void gather_kicks(const State *s, const Tile *tile, Chunk chunk, const Column *stencils,
                         const int *slot, int left_out, Column columns[VECTOR_ROW]) {
    _Alignas(64) real changes[CHUNK + 3][VECTOR_ROW];
    for (int i = 0; i < chunk.count; i++) {
        if (has_tag(s, chunk.first + i, left_out)) {
            set_row(changes[i], (Vector)ZERO);
            continue;
        }
        int node[STENCIL];
        list_tile_stencil(tile, slot[i], node);
        SplineStencil stencil;
        get_row(stencils, i, &stencil, REALS(SplineStencil));
        gather_kick(s, node, &stencil, changes[i]);
    }
    rows_to_columns(changes, columns, VECTOR_ROW, VECTOR_ROW, chunk.count);
}

/* Surface particles keep their velocity, which some coast with. */
INLINE void kick_chunk(const State *s, const Tile *tile, Chunk chunk, const Column *stencils,
                       const int *slot) {
    Column columns[VECTOR_ROW];
    gather_kicks(s, tile, chunk, stencils, slot, TAG_SURFACE, columns);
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

/* Each particle's stencil, and the slot of its nearest node. */
INLINE void find_stencils(const State *s, const Tile *tile, Chunk chunk, Column *stencils,
                          int *slot) {
    ACROSS(chunk, i) {
        const SplineStencil stencil = spline_stencil(s, chunk.first + i);
        put_row(stencils, i, &stencil, REALS(SplineStencil));
        slot[i] = tile_slot(s, tile, chunk.first + i);
    }
}

/* A step kicks each chunk just before it scatters the new velocity, while the chunk is at hand. */
INLINE void scatter_operand(const State *state, Operands operands, bool kicks, int block) {
    const State s = *state; /* a private copy, which no store can alias */
    Tile tile;
    open_tile(&s, block, &tile);
    Lookahead ahead;
    look_beyond(&s, block, &ahead);
    FOR_CHUNKS(&s, block, chunk) {
        Column stencils[REALS(SplineStencil)];
        int slot[CHUNK];
        find_stencils(&s, &tile, chunk, stencils, slot);
        if (kicks)
            kick_chunk(&s, &tile, chunk, stencils, slot);
        const real density = VALUE(chunk.material->density);
        for (int i = 0; i < chunk.count; i++) {
            const int later = node_ahead(&ahead);
            if (later >= 0) {
                if (kicks)
                    prefetch_entry(kick_plane(&s, later), sizeof(VectorRows));
                prefetch_entry(rows_in(operands.out, later), sizeof(VectorRows));
            }
            if (has_tag(&s, chunk.first + i, TAG_SURFACE))
                continue;
            FieldSample sample;
            get_row(stencils, i, &sample.stencil, REALS(SplineStencil));
            weigh_operand(&s, &operands, density, chunk.first + i, &sample);
            const int *nearest = tile.node + slot[i];
            UNROLL
            for (int member = 0; member < STENCIL; member++) {
                const Index shift = stencil_shift(member);
                add_field_sample(rows_in(operands.out, nearest[tile_offset(shift)]), &sample,
                                 shift);
            }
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

HOT void wls_gather_block(const Device *device, const State *state, const Launch *launch, int block,
                          LocalExtremes *extremes) {
    const Update update = launch->update;
    const State s = *state;
    Tile tile;
    open_tile(&s, block, &tile);
    Lookahead ahead;
    look_beyond(&s, block, &ahead);
    const Streams streams = list_streams(&s);
    FOR_CHUNKS(&s, block, chunk) {
        _Alignas(64) Gathered rows[CHUNK];
        Column places[DIM];
        int slot[CHUNK];
        int cell_slot[CHUNK];
        find_host_cells(&s, &tile, chunk, places, cell_slot);
        Column stencils[REALS(SplineStencil)];
        find_stencils(&s, &tile, chunk, stencils, slot);
        _Alignas(64) real strains[CHUNK][STRAIN_LANES];
        for (int i = 0; i < chunk.count; i++) {
            prefetch_next_chunk(&streams, chunk, i);
            const int later = node_ahead(&ahead);
            if (later >= 0) {
                prefetch_entry(strain_planes(&s, later), sizeof(StrainRows));
                prefetch_entry(values_in(s.grid.nodes[NODES_VELOCITY], later), sizeof(VectorRow));
            }
            int node[STENCIL];
            list_tile_stencil(&tile, slot[i], node);
            SplineStencil stencil;
            get_row(stencils, i, &stencil, REALS(SplineStencil));
            gather_planes(strains[i], ENTRIES_OF(strain_planes, &s), node, STENCIL, &stencil,
                          STRAIN_LANES);
        }
        /* A loop of its own is short enough for one particle's division to overlap the next's. */
        for (int i = 0; i < chunk.count; i++) {
            const HostCell cell = host_cell_in(&tile, places, cell_slot, i);
            const Interpolated at = wls_gather_from(&s, update, chunk.first + i, &cell, strains[i]);
            store_interpolated_vector(&rows[i].at, &at);
        }
        update_chunk(device, state, &s, update, chunk, rows, FAMILY_WLS, extremes);
    }
}

#endif
