/* The stages that hand the cut surface to the output. */
#ifndef STAGES_FACETS_H
#define STAGES_FACETS_H

#include "../contact/contact_nodes.h"
#include "../wls/bonds/bond_cells.h"

INLINE void count_facets(const State *s, const Launch *launch, int index, CutWork *work) {
    (void)launch;
    open_free_surface(s, index, work);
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
            force += weight * from_fixed(contact_node(s, node)->pressure);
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

/* Of a point in a cell of a kept geometry. A corner with no mass has not moved, and is left out. */
INLINE Vector travel_in_cell(const State *s, int index, const HostCell *cell,
                             TravelGradient *gradient) {
    Vector travel = ZERO;
    real total = TINY;
    const bool has_gradient = has_mass_throughout(s, cell);
    ROLLED
    for (int c = 0; c < CORNERS; c++) {
        const real weight = node_geometry(s, cell->node[c])->per_mass > 0
                                ? corner_weight(c, cell->at) + TIE_WIDTH * TIE_WIDTH
                                : 0;
        travel = add_scaled(travel, weight, node_travel(s, cell->node[c]));
        total += weight;
        if (has_gradient)
            gradient->within = add_outer(gradient->within, node_travel(s, cell->node[c]),
                                         corner_gradient(c, cell->at));
    }
    travel = scaled(1 / total, travel);
    const real radius =
        radius_at(s, (real)place_coordinates(s, node_place(s, index)).c[0] + cell->at.c[0]);
    if (is_axisymmetric(s)) /* on the axis itself, the hoop stretches as the radius does */
        gradient->hoop = radius < 1 ? gradient->within.c[0][0] : travel.c[0] / radius;
    return travel;
}

INLINE SurfaceVertex surface_vertex(const State *s, int index, const HostCell *cell) {
    Index lowest = place_coordinates(s, node_place(s, index));
    Motion motion = wls_interpolate(s, cell, 0).motion;
    Vector velocity = add_scaled(lanes_vector(motion.c + MOTION_VELOCITY),
                                 VALUE(s->clock->lag) - VALUE(s->clock->kick),
                                 lanes_vector(motion.c + MOTION_ACCELERATION));
    Symmetric stress = ZERO;
    TravelGradient gradient = ZERO;
    Vector at = cell->at;
    if (keeps_geometry(s))
        at = add_scaled(at, 1, travel_in_cell(s, index, cell, &gradient));
    const real thickness = find_fitted_stress(s, cell, &gradient, &stress);
    SurfaceVertex vertex = ZERO;
    FOR_AXES(k) {
        vertex.position[k] = s->grid_min[k] + s->cell_size.f64 * (lowest.c[k] + (double)at.c[k]);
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
    open_free_surface(s, index, work);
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
