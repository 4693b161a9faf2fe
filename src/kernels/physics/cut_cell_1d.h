/* The 1D part of cut_cell.h. */

INLINE void cut_surface(const real *distance, CutSurface *surface) {
    surface->count = 1;
    surface->facet[0].vertex[0] = edge_crossing(distance, 0, 1);
    surface->apex = corner_position(is_inside(distance[0]) ? 0 : 1);
}

INLINE void cut_part(const real *distance, const CutSurface *surface, int index, CutPart *part) {
    (void)index;
    int inner = is_inside(distance[0]) ? 0 : 1;
    part->count = 1;
    part->simplex[0].vertex[inner] = surface->apex;
    part->simplex[0].vertex[1 - inner] = surface->facet[0].vertex[0];
}

INLINE Vector facet_area(const CutSurface *surface, int f) {
    (void)f;
    Vector area = {{1 - 2 * surface->apex.c[0]}};
    return area;
}
