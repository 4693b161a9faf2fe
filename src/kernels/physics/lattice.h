/* Seeding puts particles at the sites of a lattice, with the same number along every side of every
 * cell. A weight is a product over the axes, so a transfer between such sites and the nodes is one
 * pass along each axis. A site with no particle merely has no mass. */
#ifndef PHYSICS_LATTICE_H
#define PHYSICS_LATTICE_H

#include "weights.h"

/* Along an axis, `per_cell` sites have the same nearest node. This is the offset of one of them,
 * counted from the lowest. One that lies midway between two nodes goes to the upper. */
INLINE real site_offset(int per_cell, int rank) {
    const int below = (per_cell + 1) / 2;
    return ((real)(rank - below) + R(0.5)) / (real)per_cell;
}

/* What joins a site to the nodes at -1, 0 and +1 from its nearest, along one axis. */
typedef struct {
    real weight[3];
    real moment[3]; /* the weight times the site's distance from the node */
} SiteWeights;

INLINE SiteWeights spline_at_site(int per_cell, int rank) {
    const Vector offset = {{site_offset(per_cell, rank)}};
    const AxisWeights spline = spline_weights(offset);
    SiteWeights site;
    UNROLL
    for (int i = 0; i < 3; i++) {
        site.weight[i] = spline.c[0][i];
        site.moment[i] = spline.c[0][i] * (offset.c[0] - (real)(i - 1));
    }
    return site;
}

/* They have no moments. */
INLINE SiteWeights tents_at_site(int per_cell, int rank) {
    SiteWeights site = ZERO;
    UNROLL
    for (int i = 0; i < 3; i++) {
        const Vector distance = {{site_offset(per_cell, rank) - (real)(i - 1)}};
        site.weight[i] = tent(distance);
    }
    return site;
}

#endif
