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
    double speed;               /* of the edge through the bulk of the material */
    int count, *near;           /* the pieces within a few cells */
    int marker_count, *markers; /* and the surface particles, by their places in the snapshot */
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

/* The median over the node set, which the chip's velocity does not disturb. */
static Point median_velocity(Guard *guard, const Workpiece *work, int node_set) {
    const Fabric *fabric = work->fabric;
    double *values = allocate(guard, fabric->count, sizeof *values);
    Point velocity = {{0}};
    for (int k = 0; k < fabric->dimension; k++) {
        int count = 0;
        for (const Piece *piece = fabric->pieces; piece < fabric->pieces + fabric->count; piece++)
            if (piece->node_set == node_set)
                values[count++] = work->snapshot->particles[piece->particle].velocity.c[k];
        qsort(values, count, sizeof *values, compare_doubles);
        velocity.c[k] = count > 0 ? (values[(count - 1) / 2] + values[count / 2]) / 2 : 0;
    }
    return velocity;
}

/* Returns false if the edge is not leading the way into the material. */
static bool find_path(Cut *cut, Point bulk_velocity) {
    const Edge *edge = cut->edge;
    Point motion = point_difference(edge->velocity, bulk_velocity);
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

static void list_near_markers(Guard *guard, Cut *cut) {
    const Snapshot *snapshot = cut->work->snapshot;
    for (int i = 0; i < snapshot->count; i++) {
        if ((snapshot->particles[i].tag & (TAG_SURFACE | TAG_GONE)) != TAG_SURFACE)
            continue;
        const Point at = seen_from_edge(cut, snapshot->particles[i].now);
        if (at.c[0] < -1 || at.c[0] >= CUT_LEAD + 1 || fabs(at.c[1]) >= 1.25 || fabs(at.c[2]) > 1.5)
            continue;
        cut->markers = grow(guard, cut->markers, cut->marker_count, sizeof *cut->markers);
        cut->markers[cut->marker_count++] = i;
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

/* One that has been cut stays with its part, even if it drifts across the path. */
static int side_of(const Cut *cut, const Piece *piece) {
    return piece->is_cut && cut->part[0] != cut->part[1] &&
                   (piece->part == cut->part[0] || piece->part == cut->part[1])
               ? piece->part == cut->part[1]
               : seen_from_edge(cut, piece->now).c[1] > 0;
}

/* The piece on one side that is nearest to a point of the path, if it is beside that point. */
static Piece *piece_beside(const Cut *cut, double ahead, int side) {
    const double spacing = cut->work->fabric->spacing;
    Piece *nearest = NULL;
    double least = INFINITY;
    for (int i = 0; i < cut->count; i++) {
        Point at = seen_from_edge(cut, near_piece(cut, i)->now);
        at.c[0] -= ahead;
        if (fmax(fabs(at.c[0]), fabs(at.c[2])) < 0.75 * spacing && fabs(at.c[1]) < 1.5 * spacing &&
            side_of(cut, near_piece(cut, i)) == side && point_length(at) < least) {
            least = point_length(at);
            nearest = near_piece(cut, i);
        }
    }
    return nearest;
}

/* The foremost surface particle that the cut has given one side, within `width` along the edge. */
static const Particle *front_of_face(const Cut *cut, int side, double width) {
    const Snapshot *snapshot = cut->work->snapshot;
    const Particle *front = NULL;
    double reach = -2 * marker_spacing;
    for (int i = 0; i < cut->marker_count; i++) {
        const Particle *p = &snapshot->particles[cut->markers[i]];
        const Point at = seen_from_edge(cut, p->now);
        if (p->part & PART_IS_CUT && at.c[0] > reach && fabs(at.c[2]) < width &&
            point_dot(p->area, cut->aside) * (side ? -1 : 1) > 0.5 * point_length(p->area)) {
            reach = at.c[0];
            front = p;
        }
    }
    return front;
}

/* A cut goes on between the parts that its faces belong to. A new one divides the whole of a part.
 */
static bool choose_parts(Cut *cut) {
    const Fabric *fabric = cut->work->fabric;
    const Particle *faces[2] = {front_of_face(cut, 0, 1.5), front_of_face(cut, 1, 1.5)};
    if (faces[0] && faces[1] && own_part(faces[0]->part) != own_part(faces[1]->part)) {
        cut->part[0] = own_part(faces[0]->part);
        cut->part[1] = own_part(faces[1]->part);
        return true;
    }
    const Piece *sides[2] = {piece_beside(cut, 1, 0), piece_beside(cut, 1, 1)};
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

/* The edge sinks in between the particles of the old surface. One that lay on its path would catch
 * on the wrong face of the tool, and hook its part round the edge. So each is moved to the middle
 * of the half that is on its part's side, and at least to that side of the tool. */
static void clear_entry(const Cut *cut) {
    Snapshot *snapshot = cut->work->snapshot;
    const Fabric *fabric = cut->work->fabric;
    const Point across_tool = point_cross(cut->edge->tangent, cut->edge->pointing);
    for (int i = 0; i < cut->marker_count; i++) {
        Particle *p = &snapshot->particles[cut->markers[i]];
        if (p->part & PART_IS_CUT || body_of(cut->work->problem, p)->node_set != cut->node_set)
            continue;
        const Point at = seen_from_edge(cut, p->now);
        if (at.c[0] > 0 || fabs(at.c[1]) > 1 || fabs(at.c[2]) > 0.75)
            continue;
        const Piece *piece = &fabric->pieces[piece_at_rest(fabric, cut->node_set, p->at_rest)];
        const double sign = side_of(cut, piece) ? 1 : -1;
        const double from_middle = point_dot(point_difference(p->now, cut->edge->at), across_tool);
        const double shift = fmax(marker_spacing / 4 - sign * at.c[1],
                                  -sign * from_middle / point_dot(cut->aside, across_tool));
        p->now = point_along(p->now, sign * fmax(0, shift), cut->aside);
        snapshot->has_moved |= shift > 0;
    }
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

/* A new face begins behind the edge, where that entered, or there would be a hole in the surface.
 */
static void add_surface(Guard *guard, const Cut *cut, int side) {
    Snapshot *snapshot = cut->work->snapshot;
    const Particle *front = front_of_face(cut, side, 0.8 * marker_spacing);
    const double first =
        front ? seen_from_edge(cut, front->now).c[0] + marker_spacing : -1.5 * marker_spacing;
    for (int i = 0; first + i * marker_spacing <= CUT_LEAD; i++) {
        const double ahead = first + i * marker_spacing;
        Piece *behind = piece_beside(cut, ahead, side);
        if (!behind || !(cut->edge->is_on_mirror || piece_beside(cut, ahead, !side)))
            continue;
        behind->is_cut = true;
        Particle marker = snapshot->particles[behind->particle];
        marker.now = point_along(cut->edge->at, ahead, cut->ahead);
        marker.area = point_scaled(
            (side ? -1 : 1) * pow(marker_spacing, cut->work->problem->dimension - 1), cut->aside);
        marker.tag = (marker.tag & TAG_BODY) | TAG_SURFACE | TAG_ADDED;
        for (int k = 0; k < 3; k++)
            marker.tag |= marker.area.c[k] > 0 ? TAG_FACES_UP << k : 0;
        marker.part = behind->part | PART_IS_CUT;
        add_to_snapshot(guard, snapshot, marker);
    }
}

static void cut_ahead_of(Guard *guard, Cut *cut) {
    list_near_pieces(guard, cut);
    if (!is_entering(cut))
        return;
    list_near_markers(guard, cut);
    if (!cut->edge->is_on_mirror) {
        if (!choose_parts(cut))
            return;
        open_seam(cut);
        clear_entry(cut);
    }
    for (int side = 0; side < 2; side++)
        add_surface(guard, cut, side);
}

void extend_cuts(Guard *guard, const Workpiece *work, const Edges *edges, const int *node_sets) {
    Point bulk_velocity = {{0}};
    for (int e = 0, known = -1; e < edges->count; e++) {
        Cut cut = {.work = work, .edge = &edges->edge[e], .node_set = node_sets[e]};
        if (cut.node_set < 0)
            continue;
        if (cut.node_set != known)
            bulk_velocity = median_velocity(guard, work, known = cut.node_set);
        if (find_path(&cut, bulk_velocity))
            cut_ahead_of(guard, &cut);
    }
}
