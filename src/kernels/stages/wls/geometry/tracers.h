/* While a body is reseeded, the interior particles that users know are *tracers*. Each moves as the
 * nodes' travel takes it, so it costs nothing in a step. It shows the material state of its
 * *carrier*, the nearest particle of the lattice. */
#ifndef GEOMETRY_TRACERS_H
#define GEOMETRY_TRACERS_H

#include "../../topology/refinement.h"
#include "rebuilding.h"
#include "reseeding.h"

/* As it was when the geometry was built. Checkpoints hold these as they are; see tracer_numbers. */
typedef struct {
    double place[DIM];         /* in cells, from the grid's first node */
    double gradient[DIM][DIM]; /* F - I */
    double reference[DIM], volume, margin;
} Tracer;

INLINE Tracer *tracer_in(double *tracers, int id) {
    return (Tracer *)tracers + id;
}

INLINE Matrix tracer_gradient(const Tracer *tracer) {
    Matrix h;
    FOR_AXES(i)
        FOR_AXES(k)
            h.c[i][k] = (real)tracer->gradient[i][k];
    return h;
}

/* `offset` is from where particle p is now, in cells. */
INLINE void put_tracer(const State *s, Tracer *tracer, int p, Vector offset, Matrix h) {
    FOR_AXES(i) {
        tracer->place[i] = nearest_node(s, p).c[i] + cells_from_node(s, p, i) + offset.c[i];
        FOR_AXES(k)
            tracer->gradient[i][k] = h.c[i][k];
    }
}

/* At the first reseeding, for each particle. */
INLINE void leave_tracer(const State *s, int p) {
    if (!is_donor(s, p))
        return;
    const Vector none = ZERO;
    Tracer *tracer = tracer_in(s->tracers.records, s->particles.id[p]);
    put_tracer(s, tracer, p, none, load_matrix(s, s->particles.displacement_gradient, p));
    FOR_AXES(k)
        tracer->reference[k] = reference_position(s, p, k);
    tracer->volume = reference_volume(s, p);
    tracer->margin = value_or_zero(s, s->particles.contact.margin, p);
}

/* The particle at a site that counts from the grid's first node, or -1. */
INLINE int holder_of(const State *s, Index site) {
    const int per_cell = s->lattice.per_cell;
    Index node;
    FOR_AXES(k) {
        if (site.c[k] < 0)
            return -1;
        node.c[k] = site.c[k] / per_cell;
        site.c[k] %= per_cell;
    }
    const Place place = {find_coincident_blocks(s, node, 0).own,
                         local_coordinates(within_block(node))};
    return place.block < s->grid.blocks ? s->lattice.holder[site_near(s, per_cell, place, site)] - 1
                                        : -1;
}

/* Once the lattice is known. A tracer is inside the surface, so the search ends within a site or
 * two. */
INLINE void find_carrier(const State *s, int id) {
    const int per_cell = s->lattice.per_cell;
    const real tie = R(0.9999); /* so that round-off does not choose between two */
    Index centre;
    Vector offset;
    FOR_AXES(k) {
        const double place =
            (tracer_in(s->tracers.records, id)->place[k] - site_offset(per_cell, 0)) * per_cell;
        centre.c[k] = (int)floor(place + 0.5);
        offset.c[k] = (real)(place - centre.c[k]);
    }
    const Index none = ZERO;
    int carrier = -1;
    real least = R(INFINITY);
    ROLLED
    for (int reach = 0; carrier < 0 && reach <= sites_along(per_cell); reach++)
        for (int member = 0; member < sites_in_cube(reach); member++) {
            const Index shift = site_in_cube(none, reach, member);
            const Vector apart = subtract(index_vector(shift), offset);
            const int holder =
                dot(apart, apart) < tie * least ? holder_of(s, index_sum(centre, shift)) : -1;
            carrier = holder >= 0 ? holder : carrier;
            least = holder >= 0 ? dot(apart, apart) : least;
        }
    s->tracers.carrier[id] = carrier;
    if (carrier < 0)
        raise_flag(&s->clock->is_off_lattice);
}

/* A tracer as it is now. */
typedef struct {
    int carrier;
    HostCell cell; /* the carrier's, at the tracer's place in the geometry */
    Vector offset; /* from the carrier, in cells */
    Matrix gradient;
} Sighting;

/* Its volume is that of its carrier, whose state it shows. */
INLINE Sighting sight_tracer(const State *s, int id) {
    const Tracer *tracer = tracer_in(s->tracers.records, id);
    Sighting seen;
    const int p = seen.carrier = s->tracers.carrier[id];
    seen.cell = host_cell(s, p);
    FOR_AXES(k) {
        seen.offset.c[k] = (real)(tracer->place[k] - nearest_node(s, p).c[k] -
                                  *component(s, s->particles.offset, k, p));
        seen.cell.at.c[k] += seen.offset.c[k];
    }
    UNROLL
    for (int c = 0; c < CORNERS; c++)
        FOR_AXES(k)
            seen.offset.c[k] +=
                corner_weight(c, seen.cell.at) *
                (real)(kept_node(s, seen.cell.node[c])->travel[k] - *travel_along(s, p, k));
    const Matrix within = load_matrix(s, s->kept.gradient, p);
    seen.gradient = with_volume_change(
        matrix_add_scaled(within, 1, product(plus_identity(within), tracer_gradient(tracer))),
        volume_change(load_matrix(s, s->particles.displacement_gradient, p)));
    return seen;
}

/* A tracer must be able to become a particle again, and be split as it needs. */
INLINE void watch_tracer(const State *s, int id) {
    if (largest_stretch(sight_tracer(s, id).gradient) > LONGEST_UNSPLIT * (real)s->lattice.per_cell)
        raise_flag(&s->clock->needs_rebuilding);
}

/* Writes what it is now into `out`, which may be the tracers themselves. */
INLINE void carry_tracer(const State *s, Operands operands, int id) {
    const Sighting seen = sight_tracer(s, id);
    put_tracer(s, tracer_in((double *)operands.out, id), seen.carrier, seen.offset, seen.gradient);
}

/* Once it has been carried, and a copy of its carrier has been appended. */
INLINE void restore_tracer(const State *s, int id) {
    const Tracer *tracer = tracer_in(s->tracers.records, id);
    const int p = s->sorting.first_added + id;
    Index node;
    Vector offset;
    FOR_AXES(k) {
        node.c[k] = (int)floor(tracer->place[k] + 0.5);
        offset.c[k] = (real)(tracer->place[k] - node.c[k]);
        s->particles.reference[k * s->particles.stride + p] = tracer->reference[k];
    }
    s->particles.id[p] = id;
    s->particles.tag[p] = 0;
    for (int i = 0; i < s->reports.probe_count; i++)
        s->particles.tag[p] |= s->reports.probes[i].particle == id ? TAG_PROBED : 0;
    place_particle(s, p, node, offset);
    store_matrix(s, s->particles.displacement_gradient, p, tracer_gradient(tracer));
    *component(s, s->particles.volume, 0, p) = (real)tracer->volume;
    if (s->particles.contact.margin)
        *component(s, s->particles.contact.margin, 0, p) = (real)tracer->margin;
}

#endif
