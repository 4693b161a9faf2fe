/* The stages that hand the cut surface to the output. */
#ifndef STAGES_FACETS_H
#define STAGES_FACETS_H

#include "../contact/contact_nodes.h"

INLINE void count_facets(const State *s, const Launch *launch, int index, CutWork *work) {
    (void)launch;
    open_cell(s, index, work);
    if (work->cell.kind == CELL_CUT)
        cut_surface(work->cell.distance, &work->surface);
    if (leads_team())
        s->reports.facet_count[index] = work->surface.count;
}

/* The mean of the surface particles' pressure. Contact at the nodes has none, so there it is the
 * normal stress. */
INLINE real contact_pressure_at(const State *s, const HostCell *cell, Symmetric stress,
                                real thickness) {
    real force = 0;
    real area = TINY;
    real pressed = 0;
    Vector normal = ZERO;
    ROLLED
    for (int c = 0; c < CORNERS; c++) {
        const int node = cell->node[c];
        const real weight = corner_weight(c, cell->at);
        if (s->grid.nodes[NODES_CONTACT])
            force += weight * (real)contact_node(s, node)->pressure * (1 / FIXED_ONE);
        if (s->grid.nodes[NODES_BOUNDARY_SUMS])
            pressed += boundary_sums(s, node)->is_pressed / CORNERS;
        area += weight * surface_sums(s, node)->tangents.weight;
        normal = add_scaled(normal, weight, surface_sums(s, node)->tangents.normal);
    }
    const real borne =
        -dot(normal, apply(symmetric_matrix(stress), normal)) / (dot(normal, normal) + TINY);
    return real_max(VALUE(s->materials.greatest_modulus) * force / (area * thickness),
                    real_min(1, 2 * pressed) * borne);
}

INLINE SurfaceVertex surface_vertex(const State *s, int index, const HostCell *cell) {
    Index lowest = place_coordinates(s, node_place(index));
    Motion motion = wls_interpolate(s, cell, 0).motion;
    Vector velocity = add_scaled(lanes_vector(motion.c + MOTION_VELOCITY),
                                 VALUE(s->clock->lag) - VALUE(s->clock->kick),
                                 lanes_vector(motion.c + MOTION_ACCELERATION));
    Symmetric stress = ZERO;
    const real thickness = fitted_stress(s, cell, &stress);
    SurfaceVertex vertex = ZERO;
    FOR_AXES(k) {
        vertex.position[k] =
            s->grid_min[k] + s->cell_size.f64 * (lowest.c[k] + (double)cell->at.c[k]);
        vertex.velocity[k] = velocity.c[k];
    }
    for (int k = 0; k < SYMMETRIC; k++)
        vertex.stress[k] = stress.c[k];
    vertex.contact_pressure = contact_pressure_at(s, cell, stress, thickness);
    return vertex;
}

INLINE void write_facets(const State *s, const Launch *launch, int index, CutWork *work) {
    (void)launch;
    if (s->reports.facet_count[index] == 0)
        return;
    open_cut_cell(s, index, work);
    HostCell host;
    for (int c = 0; c < CORNERS; c++)
        host.node[c] = work->cell.node[c];
    SurfaceVertex *vertices = s->reports.vertices + (size_t)s->reports.first_facet[index] * DIM;
    FOR_TEAM(v, work->surface.count * DIM) {
        host.at = work->surface.facet[v / DIM].vertex[v % DIM];
        vertices[v] = surface_vertex(s, index, &host);
    }
}

#endif
