/* The loops over one block's particles for WLS's transfers, while those lie on the lattice. */
#ifndef CPU_LATTICE_BLOCKS_H
#define CPU_LATTICE_BLOCKS_H

#include "lattice.h"
#include "scatter.h"
#include "wls_blocks.h"

#define SAMPLE_FORM ((Form){FIT_LANES, true})
#define VECTOR_FORM ((Form){VECTOR_ROW, true})
#define STRAIN_FORM ((Form){STRAIN_LANES, true})
#define TENT_FORM ((Form){VECTOR_ROW, false})

/* A scatter's own nodes are wanted only after its particles. */
INLINE void look_within(const LatticeBlock *own, Lookahead *ahead) {
    memcpy(ahead->node, own->node, sizeof own->node);
    ahead->next = 0;
}

HOT void lattice_scatter_block(const Device *device, const State *state, const Launch *launch,
                               int block) {
    (void)launch;
    const State s = *state; /* a private copy, which no store can alias */
    if (!has_sites(&s, block))
        return;
    LatticeBlock own;
    open_lattice_block(&s, block, &own);
    _Alignas(64) real sheets[SHEET_REALS(FIT_LANES)];
    clear_sheets(SAMPLE_FORM, &own, sheets);
    const Entries sums = ENTRIES_OF(wls_sums, &s);
    Lookahead ahead;
    look_within(&own, &ahead);
    WlsStreams streams;
    list_wls_streams(&s, true, false, &streams);
    FOR_CHUNKS(&s, block, chunk) {
        _Alignas(64) FitValues rows[CHUNK + 3];
        weigh_values(device, state, &s, chunk, rows);
        for (int i = 0; i < chunk.count; i++) {
            const int32_t site = s.lattice.site[chunk.first + i];
            prefetch_wls_streams(&streams, chunk, i);
            prefetch_ahead(&ahead, sums, REALS(Planes), sums, 0);
            if (site != NO_SITE)
                pass_at_site(TO_NODES, SAMPLE_FORM, &own, sheets, site, rows[i].c);
        }
    }
    pass_sheets(TO_NODES, SAMPLE_FORM, &own, sums, sheets);
}

INLINE void kick_on_lattice(const State *s, const LatticeBlock *own, real *sheets, Chunk chunk) {
    _Alignas(64) real changes[CHUNK + 3][VECTOR_ROW];
    for (int i = 0; i < chunk.count; i++) {
        const int32_t site = s->lattice.site[chunk.first + i];
        if (site != NO_SITE)
            pass_at_site(TO_SITES, VECTOR_FORM, own, sheets, site, changes[i]);
        else
            set_row(changes[i], (Vector)ZERO);
    }
    Column columns[VECTOR_ROW];
    rows_to_columns(changes, columns, VECTOR_ROW, VECTOR_ROW, chunk.count);
    kick_chunk(s, chunk, columns);
}

/* As scatter_operand. */
INLINE void scatter_on_lattice(const State *state, Operands operands, bool kicks, int block) {
    const State s = *state;
    if (!has_sites(&s, block))
        return;
    LatticeBlock own;
    open_lattice_block(&s, block, &own);
    _Alignas(64) real kick[SHEET_REALS(VECTOR_ROW)];
    _Alignas(64) real sheets[SHEET_REALS(VECTOR_ROW)];
    if (kicks)
        pass_sheets(TO_SITES, VECTOR_FORM, &own, ENTRIES_OF(kick_plane, &s), kick);
    clear_sheets(VECTOR_FORM, &own, sheets);
    const Entries sums = ENTRIES_IN(VectorRows, operands.out);
    WlsStreams streams;
    list_wls_streams(&s, false, false, &streams);
    Lookahead ahead;
    look_beyond(&s, block, &ahead);
    FOR_CHUNKS(&s, block, chunk) {
        if (kicks)
            kick_on_lattice(&s, &own, kick, chunk);
        _Alignas(64) real rows[CHUNK + 3][VECTOR_ROW];
        weigh_operands(&s, &operands, chunk, rows);
        for (int i = 0; i < chunk.count; i++) {
            const int32_t site = s.lattice.site[chunk.first + i];
            prefetch_wls_streams(&streams, chunk, i);
            prefetch_ahead(&ahead, sums, REALS(VectorRows), ENTRIES_OF(kick_plane, &s),
                           kicks ? REALS(VectorRows) : 0);
            if (site != NO_SITE)
                pass_at_site(TO_NODES, VECTOR_FORM, &own, sheets, site, rows[i]);
        }
    }
    pass_sheets(TO_NODES, VECTOR_FORM, &own, sums, sheets);
}

HOT void lattice_field_scatter_block(const Device *device, const State *s, const Launch *launch,
                                     int block) {
    (void)device;
    scatter_on_lattice(s, launch->operands, false, block);
}

HOT void lattice_kick_and_scatter_block(const Device *device, const State *s, const Launch *launch,
                                        int block) {
    (void)device, (void)launch;
    scatter_on_lattice(s, momentum_operands(s), true, block);
}

HOT void lattice_gather_block(const Device *device, const State *state, const Launch *launch,
                              int block, LocalExtremes *extremes) {
    const State s = *state;
    LatticeBlock own;
    open_lattice_block(&s, block, &own);
    Tile tile;
    open_tile(&s, block, &tile);
    _Alignas(64) real strain[SHEET_REALS(STRAIN_LANES)];
    _Alignas(64) real velocity[SHEET_REALS(VECTOR_ROW)];
    const Entries planes = ENTRIES_OF(strain_planes, &s);
    const Entries values = ENTRIES_IN(VectorRow, s.grid.nodes[NODES_VELOCITY]);
    pass_sheets(TO_SITES, STRAIN_FORM, &own, planes, strain);
    pass_sheets(TO_SITES, TENT_FORM, &own, values, velocity);
    WlsStreams streams;
    list_wls_streams(&s, true, true, &streams);
    Lookahead ahead;
    look_beyond(&s, block, &ahead);
    FOR_CHUNKS(&s, block, chunk) {
        _Alignas(64) StrainAndVelocity rows[CHUNK + 3];
        for (int i = 0, p = chunk.first; i < chunk.count; i++, p++) {
            const int32_t site = s.lattice.site[p];
            prefetch_wls_streams(&streams, chunk, i);
            prefetch_ahead(&ahead, planes, REALS(StrainRows), values, VECTOR_ROW);
            if (site == NO_SITE) {
                gather_off_lattice(state, &tile, p, &rows[i]);
                continue;
            }
            pass_at_site(TO_SITES, STRAIN_FORM, &own, strain, site, rows[i].strain);
            pass_at_site(TO_SITES, TENT_FORM, &own, velocity, site, rows[i].velocity);
        }
        update_wls_chunk(device, state, &s, launch->update, &tile, chunk, rows, extremes);
    }
}

#endif
