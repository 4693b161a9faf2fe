/* The cell that holds a particle of WLS, and what its corners give there. */
#ifndef WLS_HOST_CELL_H
#define WLS_HOST_CELL_H

#include "cells.h"

/* The cell that holds a particle, from its nearest node, and where in that cell it is. */
typedef struct {
    Index shift;
    Vector at;
} CellPosition;

/* The gradient jumps between cells, so a surface particle on a grid line takes the inner side. So
 * does one that has sunk into a wall, as the nodes behind the wall have no material. */
INLINE CellPosition find_cell_position(const State *s, int p) {
    Index node = nearest_node(s, p);
    CellPosition position;
    FOR_AXES(k) {
        real offset = *component(s, s->particles.offset, k, p);
        int below = offset < (has_tag(s, p, TAG_FACES_UP << k) ? TIE_WIDTH : -TIE_WIDTH);
        below &= (node.c[k] != 0) | wall_is_open(s->walls.wall[k][0]);
        below |= (node.c[k] == s->walls.cells[k]) & !wall_is_open(s->walls.wall[k][1]);
        position.shift.c[k] = -below;
        position.at.c[k] = offset + (real)below;
    }
    return position;
}

typedef struct {
    int node[CORNERS];
    Vector at;
} HostCell;

INLINE HostCell host_cell(const State *s, int p) {
    Place place = particle_place(s, p);
    CellPosition position = find_cell_position(s, p);
    HostCell cell;
    cell.at = position.at;
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        cell.node[c] = node_near(s, place, index_sum(position.shift, corner_shift(c)));
    return cell;
}

INLINE Interpolated wls_interpolate(const State *s, const HostCell *cell, Update update) {
    Basis basis = tent_basis(cell->at);
    return gather_motion(s, update, cell->node, &basis, 2);
}

/* The stress in the planes, which is smoother and more accurate than a particle's own. Leaves
 * `stress` alone where there are no planes. Returns the thickness of a sheet, or else 1. */
INLINE real find_fitted_stress(const State *s, const HostCell *cell, const TravelGradient *travel,
                               Symmetric *stress) {
    CellPlanes planes = cell_planes(s, cell->node);
    FitValues values = interpolate_planes(&planes, cell->at);
    if (!(values.c[FIT_DENSITY] > 0))
        return 1;
    const Symmetric fitted =
        keeps_geometry(s) ? stress_of_flux(&values, travel) : fit_stress(&values);
    const real thickness = is_plane_stress(s) ? real_max(fitted.c[2], R(1e-3)) : 1;
    *stress = symmetric_scaled(1 / thickness, fitted);
    stress->c[2] *= (real)!is_plane_stress(s);
    return thickness;
}

/* Near particle p. It is a copy of its own, which keeps its registers from a GPU's larger kernels.
 */
SHARED_WHOLE void fitted_stress(const State *s, const HostCell *cell, int p, Symmetric *stress) {
    const TravelGradient travel = travel_gradient(s, p);
    find_fitted_stress(s, cell, &travel, stress);
}

#endif
