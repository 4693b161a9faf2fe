/* The stages that hand the cut surface to the output. */
#ifndef STAGES_FACETS_H
#define STAGES_FACETS_H

#include "wls_gather.h"

SHARED Cell find_facets(const State *s, int index, CutSurface *surface) {
    const Cell cell = load_cell(s, index);
    surface->count = 0;
    if (cell.kind == CELL_CUT)
        cut_surface(cell.distance, surface);
    return cell;
}

INLINE void count_facets(const State *s, int index) {
    CutSurface surface;
    find_facets(s, index, &surface);
    s->reports.facet_count[index] = surface.count;
}

INLINE SurfaceVertex surface_vertex(const State *s, int index, const HostCell *cell) {
    Index lowest = place_coordinates(s, node_place(index));
    Motion motion = wls_interpolate(s, cell, 0).motion;
    Vector velocity = add_scaled(lanes_vector(motion.c + MOTION_VELOCITY),
                                 VALUE(s->clock->lag) - VALUE(s->clock->kick),
                                 lanes_vector(motion.c + MOTION_ACCELERATION));
    Symmetric stress = ZERO;
    fitted_stress(s, cell, &stress);
    SurfaceVertex vertex = ZERO;
    FOR_AXES(k) {
        vertex.position[k] =
            s->grid_min[k] + s->cell_size.f64 * (lowest.c[k] + (double)cell->at.c[k]);
        vertex.velocity[k] = velocity.c[k];
    }
    for (int k = 0; k < SYMMETRIC; k++)
        vertex.stress[k] = stress.c[k];
    return vertex;
}

INLINE void write_facets(const State *s, int index) {
    CutSurface surface;
    const Cell cell = find_facets(s, index, &surface);
    HostCell host;
    for (int c = 0; c < CORNERS; c++)
        host.node[c] = cell.node[c];
    SurfaceVertex *vertices = s->reports.vertices + (size_t)s->reports.first_facet[index] * DIM;
    for (int v = 0; v < surface.count * DIM; v++) {
        host.at = surface.facet[v / DIM].vertex[v % DIM];
        vertices[v] = surface_vertex(s, index, &host);
    }
}

#endif
