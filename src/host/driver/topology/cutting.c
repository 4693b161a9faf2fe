#include "cutting.h"

#include <stdlib.h>

static const double marker_spacing = 0.5; /* in cells, as on every other surface */

bool can_be_cut(const Simulation *sim, int body) {
    const Problem *problem = sim->problem;
    const BodyInput *input = &problem->bodies[body];
    return problem->dimension > 1 && sim->bodies[body].method == METHOD_WLS &&
           can_be_parted(&input->body) &&
           find_variable(model_declarations[input->model], "plastic_strain");
}

int node_set_at(const Simulation *sim, const Snapshot *snapshot, const Edge *edge) {
    for (const Particle *p = snapshot->particles; p < snapshot->particles + snapshot->count; p++) {
        const Point r = point_difference(p->now, edge->at);
        if (point_dot(r, r) < 1 && !(p->tag & (TAG_GONE | TAG_SURFACE)) &&
            (p->plastic_strain > CUT_LEAST_FLOW || p->part & PART_IS_CUT) &&
            can_be_cut(sim, p->tag & TAG_BODY))
            return body_of(sim->problem, p)->node_set;
    }
    return -1;
}

/* The cut at one point of an edge. Side 1 is that which `aside` points to. */
typedef struct {
    const Workpiece *work;
    const Edge *edge;
    int node_set;
    Point ahead, aside;
    double speed;     /* of the edge through the bulk of the material */
    int count, *near; /* the pieces within a few cells */
    int part[2];
} Cut;

/* How far a point is ahead of the edge, aside from its path, and along it. */
static Point seen_from_edge(const Cut *cut, Point point) {
    const Point r = point_difference(point, cut->edge->at);
    return (Point){
        {point_dot(r, cut->ahead), point_dot(r, cut->aside), point_dot(r, cut->edge->tangent)}};
}

static Piece *near_piece(const Cut *cut, int i) {
    return &cut->work->fabric->pieces[cut->near[i]];
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The median over a sample of the node set, which the chip's velocity does not disturb. */
static Point bulk_velocity(const Workpiece *work, int node_set) {
    enum { SAMPLES = 256 };
    Point velocity = {{0}};
    for (int k = 0; k < 3; k++) {
        double values[2 * SAMPLES + 1];
        int count = 0;
        for (int i = 0; i < work->fabric->count; i += work->fabric->count / (2 * SAMPLES) + 1)
            if (work->fabric->pieces[i].node_set == node_set)
                values[count++] =
                    work->snapshot->particles[work->fabric->pieces[i].particle].velocity.c[k];
        qsort(values, count, sizeof *values, compare_doubles);
        velocity.c[k] = count > 0 ? values[count / 2] : 0;
    }
    return velocity;
}

/* Returns false if the edge is not leading the way into the material. */
static bool find_path(Cut *cut) {
    const Edge *edge = cut->edge;
    Point motion = point_difference(edge->velocity, bulk_velocity(cut->work, cut->node_set));
    motion = point_along(motion, -point_dot(motion, edge->tangent), edge->tangent);
    if (!(point_dot(motion, edge->pointing) > CUT_ALIGNMENT * point_length(motion)))
        return false;
    cut->ahead = edge->is_on_mirror ? edge->pointing : point_unit(motion);
    cut->aside = point_cross(edge->tangent, cut->ahead);
    cut->speed = point_dot(motion, cut->ahead);
    return true;
}

static void list_near_pieces(Guard *guard, Cut *cut) {
    const Fabric *fabric = cut->work->fabric;
    for (int i = 0; i < fabric->count; i++) {
        const Point at = seen_from_edge(cut, fabric->pieces[i].now);
        if (fabric->pieces[i].node_set != cut->node_set || at.c[0] < -1 || at.c[0] > CUT_LEAD + 2 ||
            fabs(at.c[1]) > 2.5 || fabs(at.c[2]) > 1.5)
            continue;
        cut->near = grow(guard, cut->near, cut->count, sizeof *cut->near);
        cut->near[cut->count++] = i;
    }
}

/* An edge that bends a sheet takes the material before it along, and does not enter it. One that
 * only knocks against it has not sunk in. A cut does not begin where it would sever the body at
 * once, but one that has begun runs out through the far face. */
static bool is_entering(const Cut *cut) {
    double approach = 0;
    int count = 0;
    bool has_begun = false;
    double extent[2] = {INFINITY, -INFINITY}; /* of the material, ahead of the edge */
    for (int i = 0; i < cut->count; i++) {
        const Piece *piece = near_piece(cut, i);
        has_begun |= piece->is_cut;
        const double ahead = seen_from_edge(cut, piece->now).c[0];
        extent[0] = fmin(extent[0], ahead);
        extent[1] = fmax(extent[1], ahead);
        if (ahead < CUT_LEAD / 2)
            continue;
        const Point velocity = cut->work->snapshot->particles[piece->particle].velocity;
        approach += point_dot(point_difference(cut->edge->velocity, velocity), cut->ahead);
        count++;
    }
    if (!has_begun && (extent[0] > 0 || extent[1] < CUT_LEAD + 1))
        return false;
    return count > 0 ? approach > CUT_APPROACH * count * cut->speed : has_begun;
}

/* The piece on one side that is nearest to a point of the path, if it is beside that point. */
static Piece *piece_beside(const Cut *cut, double ahead, int side, bool must_be_cut) {
    const double spacing = cut->work->fabric->spacing;
    Piece *nearest = NULL;
    double least = INFINITY;
    for (int i = 0; i < cut->count; i++) {
        Point at = seen_from_edge(cut, near_piece(cut, i)->now);
        at.c[0] -= ahead;
        const bool suits = must_be_cut ? near_piece(cut, i)->is_cut
                                       : fmax(fabs(at.c[0]), fabs(at.c[2])) < 0.75 * spacing &&
                                             fabs(at.c[1]) < 1.5 * spacing;
        if (suits && (at.c[1] > 0) == side && point_length(at) < least) {
            least = point_length(at);
            nearest = near_piece(cut, i);
        }
    }
    return nearest;
}

/* A cut goes on between the parts that it has made. A new one divides the whole of a part. */
static bool choose_parts(Cut *cut) {
    const Fabric *fabric = cut->work->fabric;
    const Piece *faces[2] = {piece_beside(cut, CUT_LEAD - 1, 0, true),
                             piece_beside(cut, CUT_LEAD - 1, 1, true)};
    if (faces[0] && faces[1] && faces[0]->part != faces[1]->part) {
        cut->part[0] = faces[0]->part;
        cut->part[1] = faces[1]->part;
        return true;
    }
    const Piece *sides[2] = {piece_beside(cut, 1, 0, false), piece_beside(cut, 1, 1, false)};
    int *parts = &cut->work->parts[cut->node_set];
    if (!sides[0] || !sides[1] || *parts >= cut->work->most_parts)
        return false;
    const int whole = cut->part[0] = sides[0]->part;
    cut->part[1] = sides[1]->part != whole ? sides[1]->part : (*parts)++;
    const bool is_new = sides[1]->part == whole;
    for (Piece *piece = fabric->pieces; is_new && piece < fabric->pieces + fabric->count; piece++)
        if (piece->node_set == cut->node_set && piece->part == whole &&
            seen_from_edge(cut, piece->now).c[1] > 0)
            piece->part = cut->part[1];
    return true;
}

static bool is_passed(const Cut *cut, const Piece *piece) {
    const Point at = seen_from_edge(cut, piece->now);
    return at.c[0] <= CUT_LEAD && fabs(at.c[2]) < 0.75;
}

/* The path may have turned since the parts were made, so the material ahead is dealt out anew. */
static void open_seam(const Cut *cut) {
    const Fabric *fabric = cut->work->fabric;
    for (int i = 0; i < cut->count; i++) {
        Piece *piece = near_piece(cut, i);
        const Point at = seen_from_edge(cut, piece->now);
        if (!piece->is_cut && at.c[0] > 0)
            piece->part = cut->part[at.c[1] > 0];
    }
    for (int i = 0; i < cut->count; i++) {
        Piece *piece = near_piece(cut, i);
        for (size_t link = fabric->first_link[cut->near[i]];
             is_passed(cut, piece) && link < fabric->first_link[cut->near[i] + 1]; link++) {
            const int other = fabric->pieces[fabric->links[link]].part;
            piece->is_cut |= (piece->part == cut->part[0] && other == cut->part[1]) ||
                             (piece->part == cut->part[1] && other == cut->part[0]);
        }
    }
}

/* How far ahead of the edge one side has surface particles. */
static double surface_reach(const Cut *cut, int side) {
    const Snapshot *snapshot = cut->work->snapshot;
    double reach = -marker_spacing / 2;
    for (const Particle *p = snapshot->particles; p < snapshot->particles + snapshot->count; p++) {
        if (!(p->part & PART_IS_CUT) || (p->tag & (TAG_SURFACE | TAG_GONE)) != TAG_SURFACE)
            continue;
        const Point at = seen_from_edge(cut, p->now);
        if (at.c[0] < CUT_LEAD + 1 && fabs(at.c[1]) < 1.25 &&
            fabs(at.c[2]) < 0.8 * marker_spacing &&
            point_dot(p->area, cut->aside) * (side ? -1 : 1) > 0.5 * point_length(p->area))
            reach = fmax(reach, at.c[0]);
    }
    return reach;
}

static void add_surface(Guard *guard, const Cut *cut, int side) {
    Snapshot *snapshot = cut->work->snapshot;
    const double first = surface_reach(cut, side) + marker_spacing;
    for (int i = 0; first + i * marker_spacing <= CUT_LEAD; i++) {
        const double ahead = first + i * marker_spacing;
        Piece *behind = piece_beside(cut, ahead, side, false);
        if (!behind || !(cut->edge->is_on_mirror || piece_beside(cut, ahead, !side, false)))
            continue;
        behind->is_cut = true;
        Particle marker = snapshot->particles[behind->particle];
        marker.now = point_along(cut->edge->at, ahead, cut->ahead);
        marker.area = point_scaled(
            (side ? -1 : 1) * pow(marker_spacing, cut->work->problem->dimension - 1), cut->aside);
        marker.tag = (marker.tag & TAG_BODY) | TAG_SURFACE | TAG_ADDED;
        for (int k = 0; k < 3; k++)
            marker.tag |= marker.area.c[k] > 0 ? TAG_FACES_UP << k : 0;
        marker.part = PART_IS_CUT;
        add_to_snapshot(guard, snapshot, marker);
    }
}

void cut_ahead_of(Guard *guard, const Workpiece *work, int node_set, const Edge *edge) {
    Cut cut = {.work = work, .edge = edge, .node_set = node_set};
    if (!find_path(&cut))
        return;
    list_near_pieces(guard, &cut);
    if (!is_entering(&cut) || (!edge->is_on_mirror && !choose_parts(&cut)))
        return;
    if (!edge->is_on_mirror)
        open_seam(&cut);
    for (int side = 0; side < 2; side++)
        add_surface(guard, &cut, side);
}
