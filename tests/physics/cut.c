/* Cut cells, and the integrals over them. */
#include "../harness.h"
#include "kernels/physics/quadrature.h"

enum { CASES = 1 << CORNERS };

/* Unit density, and one stress throughout. */
static CellForces integrate(const real *distance, bool gauss, const Matrix *balancing_load) {
    Planes planes = ZERO;
    planes.value.c[FIT_DENSITY] = 1;
    for (int k = 0; k < SYMMETRIC; k++)
        planes.value.c[FIT_STRESS + k] = k + 1;
    CellPlanes cell = {.size = 1};
    int inside = 0;
    for (int c = 0; c < CORNERS; c++) {
        cell.planes[c] = planes.value.c;
        cell.alpha[c] = 1;
        inside += is_inside(distance[c]);
    }
    CellForces forces = ZERO;
    if (inside == CORNERS) {
        integrate_full(&cell, gauss, &forces);
    } else if (inside > 0) {
        CutSurface surface;
        cut_surface(distance, &surface);
        integrate_cut(&cell, &surface, gauss, &forces);
        if (balancing_load) {
            FacetLoads loads = ZERO;
            integrate_traction(balancing_load, cell.alpha, &surface, (Ring){1, 0}, &loads);
            lanes_add((real *)forces.force, 1, (const real *)loads.force, DIM * CORNER_LANES);
        }
    }
    return forces;
}

/* The tent functions sum to 1 and reproduce position, so the corners' masses give both. */
static double volume_and_moment(const real *distance, bool gauss, Vector *moment) {
    CellForces forces = integrate(distance, gauss, NULL);
    double volume = 0;
    *moment = (Vector)ZERO;
    for (int c = 0; c < CORNERS; c++) {
        volume += forces.mass.c[c];
        *moment = add_scaled(*moment, forces.mass.c[c], corner_position(c));
    }
    return volume;
}

static void random_distances(int inside_set, real *distance) {
    for (int c = 0; c < CORNERS; c++)
        distance[c] = (inside_set >> c & 1 ? 1 : -1) * (1.05 + random_number());
}

#if DIM == 2
/* Adds a right triangle with legs `leg` in a corner. */
static void add_corner_triangle(int corner, double leg, double sign, double *area, Vector *moment) {
    *area += sign * leg * leg / 2;
    FOR_AXES(k)
        moment->c[k] += sign * leg * leg / 2 * (corner >> k & 1 ? 1 - leg / 3 : leg / 3);
}

/* Every cut edge is inside for `reach` of its length. Below one half, opposite corners stay apart.
 */
LOOP_TEST(HOST, area_and_centroid_in_all_sixteen_cases, 4 * CASES) {
    const int set = _i % CASES;
    const double reach = _i / CASES % 2 ? 0.3 : 0.8;
    const int inside = __builtin_popcount(set);
    const bool diagonal = set == 6 || set == 9;
    double area = 0;
    Vector moment = ZERO;
    if (inside == 2 && !diagonal) { /* a strip along one side */
        int across = set == 3 || set == 12;
        area = reach;
        moment.c[1 - across] = reach / 2;
        moment.c[across] = reach * (set & 1 ? reach / 2 : 1 - reach / 2);
    } else {
        bool notched = inside > 2 || (diagonal && reach > 0.5); /* the square less some corners */
        area = notched;
        moment.c[0] = moment.c[1] = notched / 2.0;
        for (int c = 0; c < CORNERS; c++)
            if ((set >> c & 1) != notched)
                add_corner_triangle(c, notched ? 1 - reach : reach, notched ? -1 : 1, &area,
                                    &moment);
    }
    real distance[CORNERS];
    for (int c = 0; c < CORNERS; c++)
        distance[c] = set >> c & 1 ? reach : reach - 1;
    Vector found;
    ASSERT_NEAR(volume_and_moment(distance, _i < 2 * CASES, &found), area, 1e-14);
    ASSERT_NEAR(length(subtract(found, moment)), 0, 1e-14);
}
#endif

/* The part of the unit cell with n . x < c has the volume
 * sum over corners of (-1)^bits max(0, c - n . corner)^DIM / (DIM! n_1 ... n_DIM). */
TEST(HOST, cut_by_any_plane_is_exact) {
    for (int trial = 0; trial < 2000; trial++) {
        Vector normal;
        Vector through;
        double scale = 1;
        FOR_AXES(k) {
            normal.c[k] = copysign(0.6 + 0.5 * random_number(), random_number());
            through.c[k] = 0.5 + 0.5 * random_number();
            scale *= (k + 1) * normal.c[k];
        }
        real distance[CORNERS];
        double expected = 0;
        for (int c = 0; c < CORNERS; c++) {
            distance[c] = dot(normal, subtract(through, corner_position(c)));
            expected += (__builtin_parity(c) ? -1 : 1) * pow(fmax(0, distance[c]), DIM) / scale;
        }
        Vector moment;
        ASSERT_NEAR(volume_and_moment(distance, trial % 2, &moment), expected, 1e-12);
    }
}

LOOP_TEST(HOST, inside_and_outside_fill_the_cell_in_every_case, 3) {
    for (int set = 0; set < CASES; set++) {
        real distance[CORNERS];
        random_distances(set, distance);
        Vector inner;
        Vector outer;
        double volume = volume_and_moment(distance, true, &inner);
        ASSERT_BETWEEN(volume, set == 0 ? 0 : 1e-9, 1 + 1e-14);
        for (int c = 0; c < CORNERS; c++)
            distance[c] = -distance[c];
        ASSERT_NEAR(volume + volume_and_moment(distance, true, &outer), 1, 1e-13);
        FOR_AXES(k)
            ASSERT_NEAR(inner.c[k] + outer.c[k], 0.5, 1e-13);
    }
}

/* The patch test. A node in the middle of 2^DIM cells, all cut at random, feels no force from a
 * uniform stress with the matching traction. By the divergence theorem that holds only if facets
 * and volumes agree, and the surface has no gap between cells. */
TEST(HOST, uniform_stress_is_in_equilibrium_with_its_traction) {
    Symmetric stress;
    for (int k = 0; k < SYMMETRIC; k++)
        stress.c[k] = k + 1;
    Matrix load[CORNERS];
    for (int c = 0; c < CORNERS; c++)
        load[c] = symmetric_matrix(stress);
    for (int trial = 0; trial < 1000; trial++) {
        real nodes[STENCIL];
        for (int n = 0; n < STENCIL; n++)
            nodes[n] = random_number();
        Vector force = ZERO;
        for (int cell = 0; cell < CORNERS; cell++) {
            real distance[CORNERS];
            for (int c = 0; c < CORNERS; c++) {
                int node = 0;
                for (int k = DIM - 1; k >= 0; k--)
                    node = 3 * node + (cell >> k & 1) + (c >> k & 1);
                distance[c] = nodes[node];
            }
            CellForces forces = integrate(distance, true, load);
            force = add_scaled(force, 1, corner_force(&forces, CORNERS - 1 - cell).force);
        }
        ASSERT_NEAR(length(force), 0, 1e-13);
    }
}

TEST(HOST, closed_form_of_a_whole_cell_equals_gauss_rule) {
    Planes planes[CORNERS] = {0};
    CellPlanes cell = {.is_whole = true, .size = 1};
    for (int c = 0; c < CORNERS; c++) {
        for (int f = 0; f < FIT_BODY_ACCELERATION; f++) {
            planes[c].value.c[f] = random_number();
            FOR_AXES(k)
                planes[c].slope[k].c[f] = random_number();
        }
        cell.planes[c] = planes[c].value.c;
        cell.alpha[c] = 1;
    }
    CellForces closed = ZERO;
    CellForces summed = ZERO;
    integrate_whole(&cell, GAUSS_CORRECTION, false, &closed);
    integrate_full(&cell, true, &summed);
    for (int c = 0; c < CORNERS; c++) {
        ASSERT_NEAR(closed.mass.c[c], summed.mass.c[c], 1e-15);
        FOR_AXES(k)
            ASSERT_NEAR(closed.force[k].c[c], summed.force[k].c[c], 1e-15);
    }
}
