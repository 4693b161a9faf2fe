/* The 1D part of cut_cell.h. */

/* By a team. */
INLINE void set_segment(Vector apex, Vector end, CutSurface *surface) {
    if (leads_team()) {
        surface->count = 1;
        surface->facet[0].vertex[0] = end;
        surface->apex = apex;
    }
    meet_team();
}

INLINE void cut_surface(const real *distance, CutSurface *surface) {
    set_segment(corner_position(is_inside(distance[0]) ? 0 : 1), edge_crossing(distance, 0, 1),
                surface);
}

INLINE int simplex_count(const CutSurface *surface) {
    return surface->count;
}

INLINE Simplex cut_simplex(const CutSurface *surface, int index) {
    const Vector crossing = surface->facet[index].vertex[0];
    const bool starts_inside = surface->apex.c[0] == 0;
    const Simplex simplex = {
        {starts_inside ? surface->apex : crossing, starts_inside ? crossing : surface->apex}};
    return simplex;
}

INLINE void divide_whole_cell(const real *distance, CutSurface *surface) {
    (void)distance;
    set_segment(corner_position(0), corner_position(1), surface);
}

INLINE Vector oriented_area(const Facet *facet) {
    (void)facet;
    return corner_position(1);
}

INLINE Vector facet_area(const CutSurface *surface, int f) {
    (void)f;
    Vector area = {{1 - 2 * surface->apex.c[0]}};
    return area;
}
