/* Putting the material of a flowing body on a new lattice. Each old particle, a *donor*, stands for
 * a box, and shares its volume among the sites that the box overlaps and that are inside the
 * surface. A new particle has the means of what it is given, so mass and every variable's integral
 * stay as they were. The velocity is carried to each site along its gradient, so a linear field is
 * exact. What that adds to the momentum, at the surface, is taken off all alike. */
#ifndef GEOMETRY_RESEEDING_H
#define GEOMETRY_RESEEDING_H

#include "../../core/running_sums.h"
#include "../../core/sort.h"
#include "../../topology/watch_facing.h"
#include "../host_cell.h"
#include "lattice.h"

/* In spacings. Such a box overlaps at most three sites along an axis. */
#define WIDEST_DONOR R(2)

enum { DEPTH_BITS = 16, WHOLE_DEPTH = (1 << DEPTH_BITS) - 1, NEARNESS_STEPS = 1 << 14 };

INLINE bool is_donor(const State *s, int p) {
    return !has_tag(s, p, TAG_SURFACE | TAG_GONE);
}

/* Before the geometry is given up. A donor that has sunk into a wall is taken back into the grid.
 */
INLINE void prepare_donor(const State *s, int p) {
    if (!is_donor(s, p))
        return;
    const Matrix within = load_matrix(s, s->kept.gradient, p);
    const Matrix stretch = plus_identity(within);
    const HostCell cell = host_cell(s, p);
    const Interpolated at = wls_interpolate(s, &cell, 0);
    store_matrix(s, s->particles.donors.slope, p,
                 matrix_scaled(1 / (real)s->lattice.per_cell,
                               product(velocity_gradient(&at), back_to_built(within))));
    const double margin = 0.25 / s->lattice.per_cell;
    FOR_AXES(k) {
        *component(s, s->particles.donors.width, k, p) =
            real_min(length(lanes_vector(stretch.c[k])), WIDEST_DONOR);
        const double place = nearest_node(s, p).c[k] + cells_from_node(s, p, k);
        *travel_along(s, p, k) += fmin(fmax(place, margin), s->walls.cells[k] - margin) - place;
    }
}

/* Here sites are counted along each axis from the lowest of one node's. This is a particle's place
 * by that count, from its own node. */
INLINE Vector place_among_sites(const State *s, int p) {
    const int per_cell = s->reseeding.per_cell;
    Vector place = load_vector(s, s->particles.offset, p);
    FOR_AXES(k)
        place.c[k] = (place.c[k] - site_offset(per_cell, 0)) * (real)per_cell;
    return place;
}

INLINE Index nearest_site(Vector place) {
    Index site;
    FOR_AXES(k)
        site.c[k] = (int)REAL_FUNCTION(floor)(place.c[k] + R(0.5));
    return site;
}

/* The member of a cube of sites with this many on each side of its centre. */
INLINE Index site_in_cube(Index centre, int reach, int member) {
    FOR_AXES(k) {
        centre.c[k] += member % (2 * reach + 1) - reach;
        member /= 2 * reach + 1;
    }
    return centre;
}

INLINE int sites_in_cube(int reach) {
    const int side = 2 * reach + 1;
    return side * (DIM > 1 ? side : 1) * (DIM > 2 ? side : 1);
}

/* For a surface particle, once the particles are sorted. Each site within a cell keeps its depth
 * behind the nearest, up to one spacing. Nearness is in the higher bits. */
INLINE void mark_depths(const State *s, int p) {
    if (!has_tag(s, p, TAG_SURFACE))
        return;
    const int per_cell = s->reseeding.per_cell;
    const Place node = particle_place(s, p);
    const Vector place = place_among_sites(s, p);
    const Vector normal = surface_normal(s, p);
    ROLLED
    for (int member = 0; member < sites_in_cube(per_cell); member++) {
        const Index site = site_in_cube(nearest_site(place), per_cell, member);
        const Vector outward = subtract(place, index_vector(site));
        const real nearness = 1 - dot(outward, outward) / (real)(per_cell * per_cell);
        const real depth = real_min(real_max(dot(outward, normal), 0), 1);
        if (nearness > 0)
            raise_number(s->reseeding.depth + site_near(s, per_cell, node, site),
                         (1 + (int32_t)(nearness * (real)NEARNESS_STEPS)) << DEPTH_BITS |
                             (int32_t)(depth * (real)WHOLE_DEPTH));
    }
}

/* How much material a site has room for, beside one that is deep inside. The outermost stands for
 * all that lies between it and the surface. */
INLINE real room_at(const State *s, Place node, Index site) {
    const int per_cell = s->reseeding.per_cell;
    const Index coordinates = place_coordinates(s, node);
    Vector place;
    FOR_AXES(k) {
        place.c[k] = (real)coordinates.c[k] + site_offset(per_cell, site.c[k]);
        if (place.c[k] < 0 || place.c[k] > (real)s->walls.cells[k])
            return 0;
    }
    const int32_t mark = s->reseeding.depth[site_near(s, per_cell, node, site)];
    const int depth = mark ? mark & WHOLE_DEPTH : WHOLE_DEPTH;
    const real room = depth == WHOLE_DEPTH ? 1 : R(0.5) + (real)depth / (real)WHOLE_DEPTH;
    return depth == 0 ? 0 : room * (is_axisymmetric(s) ? radius_at(s, place.c[0]) : 1);
}

/* The share of a donor's box that lies in a site's. Round-off must not fill a site, so a sliver
 * does not count. */
INLINE real overlap_with(const State *s, int p, Vector place, Index site) {
    const real sliver = R(1e-3);
    real share = 1;
    FOR_AXES(k) {
        const real half = *component(s, s->particles.donors.width, k, p) / 2;
        const real apart = place.c[k] - (real)site.c[k];
        const real common = real_min(apart + half, R(0.5)) - real_max(apart - half, R(-0.5));
        share *= real_max(0, common / (2 * half) - sliver);
    }
    return share;
}

/* How much faster a donor's material is at a place among the sites than at its own. */
INLINE Vector slope_to(const State *s, int p, Vector place) {
    return apply(load_matrix(s, s->particles.donors.slope, p),
                 subtract(place, place_among_sites(s, p)));
}

/* Finds the sum of a donor's weights, and marks the sites that it fills. One that overlaps none
 * with room, as at a sharp tip, gives all to the nearest. */
INLINE void weigh_donor(const State *s, int p) {
    if (!is_donor(s, p))
        return;
    const int per_cell = s->reseeding.per_cell;
    const Place node = particle_place(s, p);
    const Vector place = place_among_sites(s, p);
    real total = 0;
    Vector moment = ZERO;
    ROLLED
    for (int member = 0; member < STENCIL; member++) {
        const Index site = site_in_cube(nearest_site(place), 1, member);
        const real overlap = overlap_with(s, p, place, site);
        const real weight = overlap > 0 ? overlap * room_at(s, node, site) : 0;
        total += weight;
        moment = add_scaled(moment, weight, index_vector(site));
        if (weight > 0)
            raise_flag(s->reseeding.is_filled + site_near(s, per_cell, node, site));
    }
    if (total == 0)
        raise_flag(s->reseeding.is_filled + site_near(s, per_cell, node, nearest_site(place)));
    *component(s, s->particles.donors.weight, 0, p) = total;
    const Vector centre = total > 0 ? scaled(1 / total, moment) : index_vector(nearest_site(place));
    const Vector added = slope_to(s, p, centre);
    FOR_AXES(k)
        add_to_limbs(s->reseeding.sums[k].limb, reference_volume(s, p) * added.c[k]);
    add_to_limbs(s->reseeding.sums[DIM].limb, reference_volume(s, p));
}

/* `site` counts from the donor's node. */
INLINE real volume_given(const State *s, int p, Index site, real room) {
    const Vector place = place_among_sites(s, p);
    const real total = *component(s, s->particles.donors.weight, 0, p);
    if (total > 0)
        return reference_volume(s, p) * overlap_with(s, p, place, site) * room / total;
    const Vector apart = subtract(index_vector(nearest_site(place)), index_vector(site));
    return dot(apart, apart) == 0 ? reference_volume(s, p) : 0;
}

INLINE void blend_rows(const State *s, void *array, int rows, int to, int donor, real share) {
    ROLLED
    for (int row = 0; array && row < rows; row++) {
        real *mean = component(s, array, row, to);
        *mean += share * (*component(s, array, row, donor) - *mean);
    }
}

/* What a new particle has been given so far. */
typedef struct {
    real volume, volume_change;
    Vector velocity;
    real greatest_gift;
    int chief_donor;
} Gifts;

INLINE void take_gift(const State *s, int p, int donor, Index site, real volume, Gifts *gifts) {
    gifts->volume += volume;
    const real share = volume / gifts->volume;
    gifts->volume_change += share * (volume_change_of(s, donor) - gifts->volume_change);
    const real tie = R(1.0001); /* so that round-off does not choose between equal gifts */
    if (volume > tie * gifts->greatest_gift) {
        gifts->greatest_gift = volume;
        gifts->chief_donor = donor;
    }
    const Vector velocity = add_scaled(load_vector(s, s->particles.velocity, donor), 1,
                                       slope_to(s, donor, index_vector(site)));
    gifts->velocity = add_scaled(gifts->velocity, share, subtract(velocity, gifts->velocity));
    blend_rows(s, s->particles.material.state, s->reseeding.state_rows, p, donor, share);
    blend_rows(s, s->particles.damped, 1, p, donor, share);
    FOR_AXES(k)
        s->particles.reference[k * s->particles.stride + p] +=
            share * (reference_position(s, donor, k) - reference_position(s, p, k));
}

/* From the donors whose nearest node lies at `shift` from that of the site. */
INLINE void take_gifts(const State *s, int p, Place node, Index rank, Index shift, Gifts *gifts) {
    const int per_cell = s->reseeding.per_cell;
    const int near = node_near(s, node, shift);
    Index site;
    bool is_in_reach = near / BLOCK_NODES < s->grid.blocks;
    FOR_AXES(k) {
        site.c[k] = rank.c[k] - per_cell * shift.c[k];
        is_in_reach &= real_abs(site_offset(per_cell, site.c[k])) <
                       R(0.5) + (1 + WIDEST_DONOR) / (real)(2 * per_cell);
    }
    if (!is_in_reach)
        return;
    const real room = room_at(s, node, rank);
    const uint64_t key = s->grid.key[near / BLOCK_NODES] * BLOCK_NODES + near % BLOCK_NODES;
    const int donors = s->sorting.first_added;
    ROLLED
    for (int donor = count_below(s->sorting.key, donors, key);
         donor < donors && s->sorting.key[donor] == key; donor++) {
        const real volume = is_donor(s, donor) ? volume_given(s, donor, site, room) : 0;
        if (volume > 0)
            take_gift(s, p, donor, site, volume, gifts);
    }
}

/* For each site, once the new particles have been appended as zeros. A mean of deformation
 * gradients need not have a sound volume, so each takes its chief donor's, with the mean volume. */
INLINE void fill_site(const State *s, int item) {
    if (!s->reseeding.is_filled[item])
        return;
    const int per_cell = s->reseeding.per_cell;
    const int p = s->sorting.first_added + s->reseeding.number[item];
    Place node;
    node.block = item / sites_in_block(per_cell);
    Index rank;
    FOR_AXES(k) {
        node.local.c[k] = item % sites_along(per_cell) / per_cell;
        rank.c[k] = item % per_cell;
        item /= sites_along(per_cell);
        s->particles.node[k * s->particles.stride + p] =
            block_origin(s, node.block).c[k] + node.local.c[k];
        *component(s, s->particles.offset, k, p) = site_offset(per_cell, rank.c[k]);
    }
    Gifts gifts = ZERO;
    ROLLED
    for (int member = 0; member < STENCIL; member++)
        take_gifts(s, p, node, rank, stencil_shift(member), &gifts);
    const real across = DIM == 2 ? variable_or_zero(s, ROW_thickness_change, p) : 0;
    store_matrix(
        s, s->particles.displacement_gradient, p,
        with_volume_change(load_matrix(s, s->particles.displacement_gradient, gifts.chief_donor),
                           (gifts.volume_change - across) / (1 + across)));
    FOR_AXES(k)
        *component(s, s->particles.velocity, k, p) =
            gifts.velocity.c[k] -
            (real)(pending_sum(&s->reseeding.sums[k]) / pending_sum(&s->reseeding.sums[DIM]));
    *component(s, s->particles.volume, 0, p) = gifts.volume;
    s->particles.id[p] = s->particles.id[gifts.chief_donor];
    s->particles.tag[p] = TAG_ADDED | (gifts.volume > 0 ? 0 : TAG_GONE);
}

/* With no volume it takes nothing with it, when the next sort drops it. */
INLINE void retire_donor(const State *s, int p) {
    if (!is_donor(s, p))
        return;
    *component(s, s->particles.volume, 0, p) = 0;
    s->particles.tag[p] |= TAG_GONE;
}

#endif
