/* Dividing the cells near a bond among the members of its group. A point belongs to that behind
 * whose bonded faces it lies deepest. */
#ifndef BONDS_BOND_CELLS_H
#define BONDS_BOND_CELLS_H

#include "../geometry/cut_cells.h"

/* Here and below, a member is given by its own cell at the place. One that lacks planes at a corner
 * is too far away to have any of it. */
INLINE bool takes_part(const State *s, int member) {
    int node[CORNERS];
    list_corners(s, member, node);
    return cell_planes(s, node).is_whole;
}

INLINE bool are_bonded(const State *s, int own, int other) {
    return interface_between(s, node_body(s, own), node_body(s, other))->is_bonded;
}

/* Fills in a function that is above 0 where one member prevails over another. Returns at how many
 * corners it is. Two that have no bond may both lie on a third, so all of their faces count. */
INLINE int compare_members(const State *s, int own, int other, real level[CORNERS]) {
    const real tie = (own < other ? R(1) : R(-1)) * TIE_WIDTH * TIE_WIDTH;
    const bool by_bond = are_bonded(s, own, other);
    int inside = 0;
    ROLLED
    for (int c = 0; c < CORNERS; c++) {
        const BondDistances first =
            bond_node(s, node_near(s, node_place(s, own), corner_shift(c)))->distances;
        const BondDistances second =
            bond_node(s, node_near(s, node_place(s, other), corner_shift(c)))->distances;
        level[c] = (real)(by_bond ? first.behind_bond - second.behind_bond
                                  : first.behind_any - second.behind_any);
        level[c] = real_abs(level[c]) < TIE_WIDTH ? tie : level[c];
        inside += level[c] > 0;
    }
    return inside;
}

/* A member's region of a cell. */
typedef struct {
    bool is_empty;
    Clips clips;
    int rival[MOST_CLIPS]; /* the member beyond each */
} Region;

SHARED void find_region(const State *s, int own, Region *region) {
    Clips *clips = &region->clips;
    region->is_empty = !takes_part(s, own);
    clips->count = 0;
    FOR_MEMBERS(s, own, other) {
        if (region->is_empty || other == own || clips->count == MOST_CLIPS || !takes_part(s, other))
            continue;
        const int inside = compare_members(s, own, other, clips->level[clips->count]);
        region->is_empty = inside == 0;
        region->rival[clips->count] = other;
        clips->count += inside < CORNERS;
    }
}

/* As open_cut_cell, with the group's surface. The cell may also be full or empty. */
INLINE void open_group_cell(const State *s, int index, CutWork *work) {
    meet_team();
    open_cell(s, index, work);
    if (leads_team()) {
        Cell *cell = &work->cell;
        FOR_MEMBERS(s, index, member)
        for (int c = 0; member != index && c < CORNERS && takes_part(s, member); c++)
            cell->distance[c] = real_max(
                cell->distance[c],
                node_shape(s, node_near(s, node_place(s, member), corner_shift(c)))->distance);
        cell->kind = kind_of_cell(s, index, cell->distance);
    }
    meet_team();
    if (work->cell.kind == CELL_CUT)
        cut_surface(work->cell.distance, &work->surface);
    else if (work->cell.kind == CELL_FULL)
        divide_whole_cell(work->cell.distance, &work->surface);
}

/* As open_cut_cell, for any cell. Near a bond it leaves only the member's own free facets. */
INLINE void open_free_surface(const State *s, int index, CutWork *work) {
    if (!is_near_bond(s, index)) {
        open_cell(s, index, work);
        if (work->cell.kind == CELL_CUT)
            cut_surface(work->cell.distance, &work->surface);
        return;
    }
    Region region;
    find_region(s, index, &region);
    open_group_cell(s, index, work);
    if (work->cell.kind == CELL_CUT && !region.is_empty) {
        clip_facets(&region.clips, &work->surface);
        return;
    }
    meet_team();
    if (leads_team())
        work->surface.count = 0;
    meet_team();
}

/* Whether two members share a bond in the cell. Both must have some of it. */
INLINE bool shares_bond(const State *s, const Region *own, int index, int clip) {
    Region other;
    find_region(s, own->rival[clip], &other);
    return !other.is_empty && are_bonded(s, index, own->rival[clip]);
}

/* Once the group's cell is open. Both sides take the boundary of the lower one's region, so their
 * forces cancel exactly. */
INLINE void find_bond_face(const State *s, int index, int partner, CutWork *work) {
    const int lower = index < partner ? index : partner;
    Region region;
    find_region(s, lower, &region);
    int clip = 0;
    while (clip < region.clips.count && region.rival[clip] != index + partner - lower)
        clip++;
    find_face_moments(&work->surface, &region.clips, clip, lower == index ? 1 : -1,
                      ring_in_cell(s, index), &bond_cell(s, index)->face);
}

INLINE bool group_sees_bond(const State *s, int cell) {
    bool any = false;
    FOR_MEMBERS(s, cell, member)
    for (int c = 0; c < CORNERS; c++)
        any |= sees_bond(s, node_near(s, node_place(s, member), corner_shift(c)));
    return any;
}

INLINE void find_region_moments(const State *s, int index, const Region *region, CutWork *work) {
    const Ring flat = {1, 0};
    find_clipped_moments(&work->surface, &region->clips, flat, cell_moments(s, index));
    if (is_axisymmetric(s))
        find_clipped_moments(&work->surface, &region->clips, ring_in_cell(s, index),
                             ring_moments(s, index));
    int partners = 0;
    int partner = 0;
    for (int clip = 0; clip < region->clips.count; clip++)
        if (shares_bond(s, region, index, clip)) {
            partners++;
            partner = region->rival[clip];
        }
    if (partners == 1)
        find_bond_face(s, index, partner, work);
    if (leads_team())
        bond_cell(s, index)->partners = partners;
}

/* After cut_cells, whose results it replaces near a bond. */
INLINE void divide_cell(const State *s, const Launch *launch, int index, CutWork *work) {
    (void)launch;
    const bool is_near = node_body(s, index)->is_bonded && group_sees_bond(s, index);
    if (leads_team())
        bond_cell(s, index)->is_near = is_near;
    if (!is_near)
        return;
    Region region;
    find_region(s, index, &region);
    open_group_cell(s, index, work);
    CellKind kind = region.is_empty ? CELL_EMPTY : work->cell.kind;
    kind = kind == CELL_FULL && region.clips.count > 0 ? CELL_CUT : kind;
    if (kind == CELL_CUT)
        find_region_moments(s, index, &region, work);
    if (leads_team())
        set_cell_kind(s, index, kind);
}

#endif
