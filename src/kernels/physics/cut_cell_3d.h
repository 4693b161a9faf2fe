/* The 3D part of cut_cell.h: marching cubes without a table. Marching squares on the six faces
 * gives segments; they close into loops, and each loop is fanned from its centre. Neighbours share
 * their segments, so the surface is watertight, and a plane's loop is flat, so its cut is exact. */

/* Face 2k + side is normal to axis k. It is cut as seen from outside the cell. */
INLINE void cut_face(const real *distance, int face, SquareCut *cut) {
    int axis = face / 2;
    int side = face % 2;
    int u = 1 << (axis + 2 - side) % 3;
    int v = 1 << (axis + 1 + side) % 3;
    int base = side << axis;
    const int anticlockwise[4] = {base, base + u, base + u + v, base + v};
    cut_square(distance, anticlockwise, cut);
}

/* The facets of the loop through `first`, as a bit set. */
INLINE unsigned follow_loop(int count, const int *from, const int *to, int first) {
    unsigned loop = 0;
    for (int f = first; !(loop >> f & 1);) {
        loop |= 1U << f;
        int end = to[f];
        for (int other = 0; other < count; other++)
            if (from[other] == end)
                f = other;
    }
    return loop;
}

/* Weighted by length, so that the centre does not jump when a segment shrinks away. */
INLINE Vector loop_centre(const CutSurface *surface, unsigned loop) {
    Vector sum = ZERO;
    real total = 0;
    for (int f = 0; f < surface->count; f++) {
        if (!(loop >> f & 1))
            continue;
        const Vector *end = surface->facet[f].vertex;
        real weight = length(subtract(end[1], end[0])) + TINY;
        sum = add_scaled(sum, weight, add_scaled(end[0], 1, end[1]));
        total += 2 * weight;
    }
    return scaled(1 / total, sum);
}

INLINE void close_loops(CutSurface *surface) {
    Vector centres = ZERO;
    unsigned done = 0;
    surface->sheets = 0;
    for (int first = 0; first < surface->count; first++) {
        if (done >> first & 1)
            continue;
        unsigned loop = follow_loop(surface->count, surface->from, surface->to, first);
        Vector centre = loop_centre(surface, loop);
        for (int f = first; f < surface->count; f++)
            if (loop >> f & 1)
                surface->facet[f].vertex[2] = centre;
        centres = add_scaled(centres, 1, centre);
        surface->sheets++;
        done |= loop;
    }
    surface->apex = scaled(1 / (real)surface->sheets, centres);
}

INLINE void cut_faces(const real *distance, CutSurface *surface) {
    FOR_TEAM(face, SQUARES)
        cut_face(distance, face, &surface->square[face]);
    meet_team();
}

INLINE void cut_surface(const real *distance, CutSurface *surface) {
    cut_faces(distance, surface);
    if (leads_team()) {
        collect_sides(surface);
        close_loops(surface);
    }
    meet_team();
}

/* Cones from the apex to the inside of each face, then to the surface. A single sheet passes
 * through the apex, so its cones are flat and left out. */
INLINE int simplex_count(const CutSurface *surface) {
    return surface->sides + (surface->sheets > 1 ? surface->count : 0);
}

INLINE Simplex cut_simplex(const CutSurface *surface, int index) {
    if (index < surface->sides)
        return simplex_on_side(surface, index);
    Simplex simplex;
    simplex.vertex[0] = surface->apex;
    FOR_AXES(v)
        simplex.vertex[v + 1] = surface->facet[index - surface->sides].vertex[v];
    return simplex;
}

INLINE void divide_whole_cell(const real *distance, CutSurface *surface) {
    cut_faces(distance, surface);
    if (leads_team()) {
        collect_sides(surface);
        surface->sheets = 0;
        surface->apex = scaled(R(0.5), corner_position(CORNERS - 1));
    }
    meet_team();
}

INLINE Vector oriented_area(const Facet *facet) {
    Vector a = subtract(facet->vertex[1], facet->vertex[0]);
    Vector b = subtract(facet->vertex[2], facet->vertex[0]);
    return scaled(R(0.5), cross(a, b));
}

INLINE Vector facet_area(const CutSurface *surface, int f) {
    return oriented_area(&surface->facet[f]);
}
