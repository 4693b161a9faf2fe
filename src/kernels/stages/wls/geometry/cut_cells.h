/* WLS's geometry in the cells: which have material, and the integrals over that material. */
#ifndef GEOMETRY_CUT_CELLS_H
#define GEOMETRY_CUT_CELLS_H

#include "../cells.h"
#include "clouds.h"

/* Only those of cut cells are stored. */
INLINE CellMoments *cell_moments(const State *s, int cell) {
    return NODE_ENTRY(CellMoments, s, NODES_CELL_MOMENTS, cell);
}

/* Round an axis, those of any cell with material, weighted by the ring through each point. */
INLINE CellMoments *ring_moments(const State *s, int cell) {
    return NODE_ENTRY(CellMoments, s, NODES_RING_MOMENTS, cell);
}

/* Of a cell with material, with no ring. */
INLINE CellMoments plain_moments(const State *s, int cell) {
    const Ring flat = {1, 0};
    return *cell_kind(s, cell) == CELL_FULL ? whole_cell_moments(flat) : *cell_moments(s, cell);
}

/* Likewise, but with the ring if there is an axis. */
INLINE CellMoments volume_moments(const State *s, int cell) {
    return is_axisymmetric(s) ? *ring_moments(s, cell) : plain_moments(s, cell);
}

INLINE void set_cell_kind(const State *s, int index, CellKind kind) {
    *cell_kind(s, index) = kind;
    if (kind == CELL_FULL && is_axisymmetric(s))
        *ring_moments(s, index) = whole_cell_moments(ring_in_cell(s, index));
}

/* A cell with a corner that has no planes is far from any particle, and counts as empty. */
INLINE bool cut_cells_uncut(const State *s, int index) {
    const Cell cell = load_cell(s, index);
    const CellKind kind = cell_planes(s, cell.node).is_whole ? cell.kind : CELL_EMPTY;
    set_cell_kind(s, index, kind);
    return kind == CELL_CUT;
}

INLINE void cut_cells_cut(const State *s, const Launch *launch, int index, CutWork *work) {
    (void)launch;
    const Ring flat = {1, 0};
    open_cut_cell(s, index, work);
    find_cut_moments(&work->surface, flat, cell_moments(s, index));
    if (is_axisymmetric(s))
        find_cut_moments(&work->surface, ring_in_cell(s, index), ring_moments(s, index));
}

#endif
