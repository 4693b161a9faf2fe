/* The mass of a rigid body and how it is spread, from integrals over its surface. */
#include "seeding.h"

/* The integrals of the products of (1, x, y, z) in pairs, with x measured from `origin`. */
typedef struct {
    BodyContext of;
    int axis; /* Gauss's theorem is applied along it */
    Point origin;
    double volume[4][4];
    double area;
} Moments;

/* A solid of revolution is held along its radius as if by such a wall. */
static int cuts_across(const Problem *problem, int body, int axis) {
    if (axis == 0 && problem->geometry == GEOMETRY_AXISYMMETRIC)
        return 1 + cuts_body(problem, body, 1);
    return axis < problem->dimension
               ? cuts_body(problem, body, 2 * axis) + cuts_body(problem, body, 2 * axis + 1)
               : 0;
}

static void add_sample(void *context, Sample sample) {
    Moments *moments = context;
    for (int face = 0; face < 2 * moments->of.problem->dimension; face++)
        if (beyond_face(moments->of.problem, sample.position.c, face) > 1e-3)
            return;
    const Point r = point_difference(sample.position, moments->origin);
    const double factor[4] = {1, r.c[0], r.c[1], r.c[2]};
    const int own = 1 + moments->axis;
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            moments->volume[i][j] += factor[i] * factor[j] * factor[own] *
                                     sample.area.c[moments->axis] / (1 + (i == own) + (j == own));
    moments->area +=
        point_length(sample.area) * ring_length(moments->of.problem, sample.position.c[0]);
}

/* Where walls cut the body it has no surface. Such a face adds nothing if it lies along the axis,
 * or holds the origin. */
static Moments integrate(const Problem *problem, int body) {
    Moments moments = {.of = {problem, body}};
    Sampler sampler = body_sampler(&moments.of);
    moments.origin = point_scaled(0.5, point_along(sampler.region.min, 1, sampler.region.max));
    for (int k = 0; k < problem->dimension; k++) {
        if (cuts_across(problem, body, k) < cuts_across(problem, body, moments.axis))
            moments.axis = k;
        for (int side = 0; side < 2; side++)
            if (cuts_body(problem, body, 2 * k + side))
                moments.origin.c[k] = problem->grid.min[k] +
                                      side * problem->grid.walls.cells[k] * problem->grid.cell_size;
    }
    sampler.spacing = problem->grid.cell_size / 8;
    sampler.take = add_sample;
    sample_surface(&sampler);
    return moments;
}

/* Over the axes that the body can turn about. */
static Triad inertia_tensor(const Moments *moments, double density, Triple can_turn) {
    const double(*v)[4] = moments->volume;
    Triad inertia = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const double spread = density * (v[1 + i][1 + j] - v[0][1 + i] * v[0][1 + j] / v[0][0]);
            inertia.column[i].c[j] -= spread;
            for (int k = 0; i == j && k < 3; k++)
                inertia.column[k].c[k] += spread;
        }
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inertia.column[i].c[j] *= can_turn.c[i] * can_turn.c[j];
    return inertia;
}

static Triad invert(Triad inertia, Triple can_turn) {
    for (int k = 0; k < 3; k++)
        inertia.column[k].c[k] += 1 - can_turn.c[k];
    const Triple *c = inertia.column;
    const double determinant = triple_dot(c[0], triple_cross(c[1], c[2]));
    Triad inverse;
    for (int k = 0; k < 3; k++)
        inverse.column[k] = triple_scaled(can_turn.c[k] / determinant,
                                          triple_cross(c[(k + 1) % 3], c[(k + 2) % 3]));
    return inverse;
}

/* A body that a symmetry wall cuts cannot move across it, and turns only about its normal. */
static Triple find_turns(const Problem *problem, int body) {
    Triple can_turn;
    for (int k = 0; k < 3; k++)
        can_turn.c[k] =
            problem->dimension > (k == 2 ? 1 : 2) &&
            cuts_across(problem, body, (k + 1) % 3) + cuts_across(problem, body, (k + 2) % 3) == 0;
    return can_turn;
}

static wlspic_status start_free_body(const Problem *problem, const Moments *moments,
                                     BodyInput *input, wlspic_error *error) {
    RigidInput *rigid = &input->rigid;
    RigidInertia *inertia = &rigid->state.inertia;
    RigidMotion *motion = &rigid->state.motion;
    inertia->mass =
        rigid->density * moments->volume[0][0] *
        ring_length(problem, moments->origin.c[0] + moments->volume[0][1] / moments->volume[0][0]);
    if (!(inertia->mass > 0))
        return fail_at(error, input->where, "the free body '%s' encloses no volume in the grid",
                       input->name);
    inertia->can_turn = find_turns(problem, moments->of.body);
    const Triad tensor = inertia_tensor(moments, rigid->density, inertia->can_turn);
    inertia->per_inertia = invert(tensor, inertia->can_turn);
    for (int k = 0; k < 3; k++) {
        if ((rigid->velocity.c[k] != 0 && cuts_across(problem, moments->of.body, k) > 0) ||
            (rigid->rate.c[k] != 0 && inertia->can_turn.c[k] == 0))
            return fail_at(error, input->where,
                           "a symmetry wall cuts the free body '%s', so it can only move along "
                           "that wall, and turn about its normal",
                           input->name);
        inertia->centre.c[k] =
            moments->origin.c[k] + moments->volume[0][1 + k] / moments->volume[0][0];
        motion->velocity.c[k] = rigid->velocity.c[k];
        motion->rate.c[k] = motion->next_rate.c[k] = rigid->rate.c[k];
    }
    motion->spin = triad_times(&tensor, motion->rate);
    return WLSPIC_OK;
}

/* A bound on the velocity that a unit impulse at a position gives it, by turning the body. */
static double turning_mobility(const RigidInertia *inertia, Point position) {
    Triple arm;
    for (int k = 0; k < 3; k++)
        arm.c[k] = position.c[k] - inertia->centre.c[k];
    double square = 0;
    for (int k = 0; k < 3; k++) {
        const Triple impulse = {{k == 0, k == 1, k == 2}};
        const Triple change =
            triple_cross(triad_times(&inertia->per_inertia, triple_cross(arm, impulse)), arm);
        square += triple_dot(change, change);
    }
    return sqrt(square);
}

wlspic_status weigh_rigid_body(Problem *problem, int body, SeedRange surface, wlspic_error *error) {
    BodyInput *input = &problem->bodies[body];
    RigidInertia *inertia = &input->rigid.state.inertia;
    for (int k = 0; k < 3; k++)
        input->rigid.state.motion.axes.column[k].c[k] = 1;
    if (!input->body.is_free && inertia->mass == 0 && !input->rigid.forced_axes)
        return WLSPIC_OK;
    const Moments moments = integrate(problem, body);
    if (!input->body.is_free &&
        inertia->mass == 0) { /* a quasi-static run gives it that of a skin, which has no weight */
        inertia->mass = greatest_density(problem) * moments.area * problem->grid.cell_size;
        input->body.mass_share = scalar(0);
    }
    const int axes = input->body.is_steered ? input->rigid.forced_axes : 7;
    if (input->body.is_free)
        TRY(start_free_body(problem, &moments, input, error));
    double turning = 0;
    for (int p = 0; p < surface.count; p++)
        turning = fmax(turning, turning_mobility(inertia, surface.seeds[p].sample.position));
    inertia->point_mobility = 1 / inertia->mass + turning;
    inertia->surface_mass =
        scalar(1 / (inertia->point_mobility * moments.area * problem->grid.cell_size));
    for (int k = 0; k < problem->dimension; k++)
        input->body.mobility[k] =
            scalar((axes >> k & 1 && cuts_across(problem, body, k) == 0) / inertia->mass);
    return WLSPIC_OK;
}
