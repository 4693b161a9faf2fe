/* The 2D part of cut_cell.h: marching squares. */

INLINE void cut_surface(const real *distance, CutSurface *surface) {
    const int anticlockwise[4] = {0, 1, 3, 2};
    if (leads_team()) {
        cut_square(distance, anticlockwise, surface->square);
        collect_sides(surface);
    }
    meet_team();
}

INLINE int simplex_count(const CutSurface *surface) {
    return surface->sides;
}

INLINE Simplex cut_simplex(const CutSurface *surface, int index) {
    return simplex_on_side(surface, index);
}

INLINE void divide_whole_cell(const real *distance, CutSurface *surface) {
    cut_surface(distance, surface);
}

INLINE Vector oriented_area(const Facet *facet) {
    Vector along = subtract(facet->vertex[1], facet->vertex[0]);
    Vector area = {{along.c[1], -along.c[0]}};
    return area;
}

INLINE Vector facet_area(const CutSurface *surface, int f) {
    return oriented_area(&surface->facet[f]);
}
