/* The passes between one block's sites and its nodes. They meet the particles in *sheets*, which
 * lie on the nodes along the last axis, and on the sites along the others. A particle makes the
 * pass along the last axis itself, so empty sites cost little. Along y a pass is vectorised across
 * whole lines, and along x across one node's values.
 *
 * A plane's rows are its value and slopes. A pass towards the sites uses up the slope along its
 * axis, and its transpose makes the moment along that axis. */
#ifndef CPU_LATTICE_H
#define CPU_LATTICE_H

#include "prefetch.h"

enum {
    MOST_SITES_ALONG = BLOCK_WIDTH * MOST_SITES_PER_CELL,
    MOST_SHEET_SITES = (DIM > 1 ? MOST_SITES_ALONG : 1) * (DIM > 2 ? MOST_SITES_ALONG : 1),
    PIECE_REALS = 16, /* of a line, that a pass keeps in registers */
};

/* The reals of a block's sheets, which have two rows each. */
#define SHEET_REALS(lanes) (HALO_WIDTH * 2 * MOST_SHEET_SITES * (lanes))

/* How a block's sites lie among its nodes. */
typedef struct {
    int per_cell;
    NodeRange range;
    SiteWeights spline[MOST_SITES_PER_CELL], tents[MOST_SITES_PER_CELL];
    int node[HALO_NODES];
} LatticeBlock;

INLINE void open_lattice_block(const State *s, int block, LatticeBlock *own) {
    own->per_cell = s->lattice.per_cell;
    own->range = s->lattice.range[block];
    for (int rank = 0; rank < own->per_cell; rank++) {
        own->spline[rank] = spline_at_site(own->per_cell, rank);
        own->tents[rank] = tents_at_site(own->per_cell, rank);
    }
    list_halo(s, block, own->node);
}

/* Of what is transferred: the reals in a row, and whether it is planes or the tents' values. Both
 * must be known at compile time. */
typedef struct {
    int lanes;
    bool has_slopes;
} Form;

/* Those that are left after the passes along so many axes. */
INLINE int rows_after(Form form, int passes) {
    return form.has_slopes ? ROWS - passes : 1;
}

/* Three successive nodes, and the reals from one of their rows to the next. */
typedef struct {
    real *node[3];
    int row;
} Trio;

INLINE Trio trio_from(real *first, int step, int row) {
    const Trio trio = {{first, first + step, first + 2 * step}, row};
    return trio;
}

/* The sites of one node, and the reals from one to the next and between their rows. */
typedef struct {
    real *first;
    int count, step, row;
} Sites;

/* The pass from nodes to sites along `axis`, for `reals` of each row. */
INLINE void spread_to_sites(Form form, int axis, const SiteWeights *weights, Trio from, Sites to,
                            int reals) {
    for (int rank = 0; rank < to.count; rank++) {
        UNROLL
        for (int row = 0; row < rows_after(form, axis + 1); row++) {
            real sum[PIECE_REALS];
            const int source = row == 0 ? 0 : (row + 1) * from.row;
            lanes_scale(sum, weights[rank].weight[0], from.node[0] + source, reals);
            UNROLL
            for (int i = 0; i < 3; i++) {
                if (i > 0)
                    lanes_add(sum, weights[rank].weight[i], from.node[i] + source, reals);
                if (row == 0 && form.has_slopes)
                    lanes_add(sum, weights[rank].moment[i], from.node[i] + from.row, reals);
            }
            lanes_copy(to.first + rank * to.step + row * to.row, sum, reals);
        }
    }
}

/* Its transpose, which adds to the nodes. Along x they are the grid's, and in a short period two of
 * the three may be one, so there the sums start from nothing. */
INLINE void add_from_sites(Form form, int axis, const SiteWeights *weights, Sites from, Trio to,
                           int reals) {
    UNROLL
    for (int row = 0; row < rows_after(form, axis); row++) {
        real sum[3][PIECE_REALS];
        static const real nothing[PIECE_REALS];
        UNROLL
        for (int i = 0; i < 3; i++)
            lanes_copy(sum[i], axis == 0 ? nothing : to.node[i] + row * to.row, reals);
        for (int rank = 0; rank < from.count; rank++) {
            const real *site = from.first + rank * from.step + (row < 2 ? 0 : row - 1) * from.row;
            UNROLL
            for (int i = 0; i < 3; i++)
                lanes_add(sum[i], row == 1 ? weights[rank].moment[i] : weights[rank].weight[i],
                          site, reals);
        }
        UNROLL
        for (int i = 0; i < 3; i++) {
            if (axis == 0)
                lanes_add(sum[i], 1, to.node[i] + row * to.row, reals);
            lanes_copy(to.node[i] + row * to.row, sum[i], reals);
        }
    }
}

typedef enum { TO_SITES, TO_NODES } Direction;

INLINE void make_pass(Direction direction, Form form, int axis, const LatticeBlock *own, Trio nodes,
                      Sites sites, int reals) {
    const SiteWeights *weights = form.has_slopes ? own->spline : own->tents;
    if (direction == TO_SITES)
        spread_to_sites(form, axis, weights, nodes, sites, reals);
    else
        add_from_sites(form, axis, weights, sites, nodes, reals);
}

/* Along x, between one line of the halo's nodes and a line of sites. */
INLINE void pass_along_x(Direction direction, Form form, const LatticeBlock *own, int per_cell,
                         Entries entries, const int *node, real *line) {
    for (int x = own->range.low[0]; x < own->range.high[0]; x++) {
        const Trio nodes = {{entry_of(entries, node[x]), entry_of(entries, node[x + 1]),
                             entry_of(entries, node[x + 2])},
                            form.lanes};
        const Sites sites = {line + x * per_cell * form.lanes, per_cell, form.lanes,
                             sites_along(per_cell) * form.lanes};
        make_pass(direction, form, 0, own, nodes, sites, form.lanes);
    }
}

/* In 3D: along x and y, between one layer of the halo's nodes and a sheet. */
INLINE void pass_across_layer(Direction direction, Form form, const LatticeBlock *own, int per_cell,
                              Entries entries, const int *node, real *sheet) {
    _Alignas(64) real lines[DIM == 3 ? HALO_WIDTH * DIM * MOST_SITES_ALONG * FIT_LANES : 1];
    const int length = sites_along(per_cell) * form.lanes;
    const int step = rows_after(form, 1) * length;
    const int low = own->range.low[1];
    const int high = own->range.high[1];
    if (direction == TO_NODES)
        memset(lines + low * step, 0, sizeof(real) * (high + 2 - low) * step);
    for (int y = low; direction == TO_SITES && y < high + 2; y++)
        pass_along_x(direction, form, own, per_cell, entries, node + y * HALO_WIDTH,
                     lines + y * step);
    const int start = own->range.low[0] * per_cell * form.lanes / PIECE_REALS * PIECE_REALS;
    for (int y = low; y < high; y++)
        for (int at = start; at < own->range.high[0] * per_cell * form.lanes; at += PIECE_REALS) {
            const Sites sites = {sheet + y * per_cell * length + at, per_cell, length,
                                 sites_along(per_cell) * length};
            make_pass(direction, form, 1, own, trio_from(lines + y * step + at, step, length),
                      sites, PIECE_REALS);
        }
    for (int y = low; direction == TO_NODES && y < high + 2; y++)
        pass_along_x(direction, form, own, per_cell, entries, node + y * HALO_WIDTH,
                     lines + y * step);
}

/* The reals in one row of a sheet. */
INLINE int sheet_row(Form form, int per_cell) {
    return sites_in_sheet(per_cell) * form.lanes;
}

INLINE int sheet_step(Form form, int per_cell) {
    return rows_after(form, DIM - 1) * sheet_row(form, per_cell);
}

/* In 1D a sheet is a node. */
INLINE void pass_at_node(Direction direction, Form form, real *entry, real *sheet) {
    UNROLL
    for (int at = 0; at < rows_after(form, 0) * form.lanes; at += form.lanes) {
        if (direction == TO_SITES)
            lanes_copy(sheet + at, entry + at, form.lanes);
        else
            lanes_add(entry + at, 1, sheet + at, form.lanes);
    }
}

INLINE void pass_each_sheet(Direction direction, Form form, const LatticeBlock *own, int per_cell,
                            Entries entries, real *sheets) {
    for (int at = own->range.low[DIM - 1]; at < own->range.high[DIM - 1] + 2; at++) {
        const int *node = own->node + at * (HALO_NODES / HALO_WIDTH);
        real *sheet = sheets + at * sheet_step(form, per_cell);
        if (DIM == 1)
            pass_at_node(direction, form, entry_of(entries, *node), sheet);
        else if (DIM == 2)
            pass_along_x(direction, form, own, per_cell, entries, node, sheet);
        else
            pass_across_layer(direction, form, own, per_cell, entries, node, sheet);
    }
}

/* Sets the sheets from the nodes' entries, or adds them to those. The default lattice is compiled
 * by itself. */
INLINE void pass_sheets(Direction direction, Form form, const LatticeBlock *own, Entries entries,
                        real *sheets) {
    if (own->range.high[0] == 0)
        return;
    if (DIM > 1 && own->per_cell == 2)
        pass_each_sheet(direction, form, own, 2, entries, sheets);
    else
        pass_each_sheet(direction, form, own, own->per_cell, entries, sheets);
}

INLINE void clear_sheets(Form form, const LatticeBlock *own, real *sheets) {
    const int low = own->range.low[DIM - 1];
    const int step = sheet_step(form, own->per_cell);
    if (own->range.high[0] > 0)
        memset(sheets + low * step, 0, sizeof(real) * (own->range.high[DIM - 1] + 2 - low) * step);
}

/* The pass along the last axis, between the sheets and one particle's `values`. */
INLINE void pass_at_site(Direction direction, Form form, const LatticeBlock *own, real *sheets,
                         int32_t packed, real *values) {
    const Site site = unpack_site(packed);
    const int step = sheet_step(form, own->per_cell);
    const Trio nodes = trio_from(sheets + site.node * step + site.within * form.lanes, step,
                                 sheet_row(form, own->per_cell));
    const SiteWeights *weights = (form.has_slopes ? own->spline : own->tents) + site.rank;
    const Sites sites = {values, 1, 0, 0};
    if (direction == TO_SITES)
        spread_to_sites(form, DIM - 1, weights, nodes, sites, form.lanes);
    else
        add_from_sites(form, DIM - 1, weights, sites, nodes, form.lanes);
}

#endif
