/* The 2D part of cut_cell.h: marching squares. */

INLINE void cut_whole_square(const real *distance, SquareCut *cut) {
    const int anticlockwise[4] = {0, 1, 3, 2};
    cut_square(distance, anticlockwise, cut);
}

INLINE void cut_surface(const real *distance, CutSurface *surface) {
    SquareCut cut;
    cut_whole_square(distance, &cut);
    surface->count = 0;
    for (int p = 0; p < cut.count; p++) {
        const Polygon *polygon = &cut.polygon[p];
        for (int v = 0; v < polygon->count; v++) {
            if (!side_is_surface(polygon, v))
                continue;
            Facet *facet = &surface->facet[surface->count++];
            facet->vertex[0] = polygon->vertex[v];
            facet->vertex[1] = polygon->vertex[next_vertex(polygon, v)];
        }
    }
}

INLINE void cut_part(const real *distance, const CutSurface *surface, int index, CutPart *part) {
    (void)surface;
    (void)index;
    SquareCut cut;
    cut_whole_square(distance, &cut);
    fan_polygons(&cut, corner_position(0), part);
}

INLINE Vector facet_area(const CutSurface *surface, int f) {
    Vector along = subtract(surface->facet[f].vertex[1], surface->facet[f].vertex[0]);
    Vector area = {{along.c[1], -along.c[0]}};
    return area;
}
