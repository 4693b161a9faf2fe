#include "bisection.h"
#include "kernels/physics/tuning.h"

#include <stdlib.h>

static const double link_spacings = 1.6; /* the diagonal of a lattice's face, but not of its cell */

static double distance(Point a, Point b) {
    return point_length(point_difference(a, b));
}

static Box box_at_rest(const void *context, int item) {
    const Fabric *fabric = context;
    return box_round(fabric->pieces[item].at_rest, link_spacings * fabric->spacing);
}

static Box box_now(const void *context, int item) {
    return box_round(((const Fabric *)context)->pieces[item].now, FACING_DISTANCE);
}

/* Counts the links or, once there is room, stores them. */
static size_t list_links(Fabric *fabric) {
    size_t count = 0;
    for (int a = 0; a < fabric->count; a++) {
        const Piece *own = &fabric->pieces[a];
        fabric->first_link[a] = count;
        for (BinItems near = items_at(&fabric->at_rest, own->at_rest); near.next < near.end;
             near.next++) {
            const Piece *other = &fabric->pieces[*near.next];
            if (other == own || other->node_set != own->node_set ||
                distance(own->at_rest, other->at_rest) > link_spacings * fabric->spacing)
                continue;
            if (fabric->links)
                fabric->links[count] = *near.next;
            count++;
        }
    }
    return fabric->first_link[fabric->count] = count;
}

void link_pieces(Guard *guard, Fabric *fabric) {
    const int axes = (1 << fabric->dimension) - 1;
    fabric->at_rest = make_bins(guard, fabric->count, axes, box_at_rest, fabric);
    fabric->now = make_bins(guard, fabric->count, axes, box_now, fabric);
    fabric->first_link = allocate(guard, fabric->count + 1, sizeof *fabric->first_link);
    fabric->links = allocate(guard, list_links(fabric) + 1, sizeof *fabric->links);
    list_links(fabric);
    fabric->queue = allocate(guard, fabric->count, sizeof *fabric->queue);
    fabric->claims = allocate(guard, fabric->count, sizeof *fabric->claims);
}

typedef struct {
    int piece;
    double distance;
} Nearest;

static void keep_nearer(Nearest *nearest, int piece, double apart) {
    if (apart < nearest->distance - 1e-3) /* so that round-off does not choose between equals */
        *nearest = (Nearest){piece, apart};
}

int piece_at_rest(const Fabric *fabric, int node_set, Point point) {
    Nearest nearest = {-1, link_spacings * fabric->spacing};
    for (BinItems near = items_at(&fabric->at_rest, point); near.next < near.end; near.next++)
        if (fabric->pieces[*near.next].node_set == node_set)
            keep_nearer(&nearest, *near.next, distance(fabric->pieces[*near.next].at_rest, point));
    if (nearest.piece >= 0)
        return nearest.piece;
    nearest.distance = INFINITY; /* the point is on a tip that is too thin to have any */
    for (int i = 0; i < fabric->count; i++)
        if (fabric->pieces[i].node_set == node_set)
            keep_nearer(&nearest, i, distance(fabric->pieces[i].at_rest, point));
    return nearest.piece;
}

int piece_now(const Fabric *fabric, int node_set, Point point) {
    Nearest nearest = {-1, FACING_DISTANCE};
    for (BinItems near = items_at(&fabric->now, point); near.next < near.end; near.next++) {
        const Piece *piece = &fabric->pieces[*near.next];
        if (piece->node_set == node_set && !piece->has_failed)
            keep_nearer(&nearest, *near.next, distance(piece->now, point));
    }
    return nearest.piece;
}

/* Two fronts that spread through a part. A piece's claim is 0, or the number of links to the first
 * source plus 1, or less that to the second. */
typedef struct {
    int next, end; /* in the queue */
    int sizes[2];
    int shortest; /* the links between the sources, once the fronts have met; otherwise 0 */
} Spread;

static void spread_from(const Fabric *fabric, int piece, bool into_failed, Spread *spread) {
    const int claim = fabric->claims[piece];
    for (size_t link = fabric->first_link[piece]; link < fabric->first_link[piece + 1]; link++) {
        const int other = fabric->links[link];
        if (fabric->pieces[other].part != fabric->pieces[piece].part ||
            fabric->pieces[other].has_failed != into_failed)
            continue;
        const int rival = fabric->claims[other];
        if (rival != 0 && (rival > 0) != (claim > 0) && spread->shortest == 0)
            spread->shortest = abs(rival - claim) - 1;
        if (rival != 0)
            continue;
        fabric->claims[other] = claim + (claim > 0 ? 1 : -1);
        fabric->queue[spread->end++] = other;
        spread->sizes[claim < 0]++;
    }
}

bool bisect_part(const Fabric *fabric, int first, int second, int new_part) {
    const int least_links = (int)ceil(LEAST_WAY_ROUND / (1.2 * fabric->spacing));
    const double least_size = LEAST_PART_VOLUME / pow(fabric->spacing, fabric->dimension);
    if (first == second)
        return false;
    Spread spread = {0, 2, {1, 1}, 0};
    fabric->claims[fabric->queue[0] = first] = 1;
    fabric->claims[fabric->queue[1] = second] = -1;
    bool is_of_use = true;
    while (spread.next < spread.end && is_of_use) {
        spread_from(fabric, fabric->queue[spread.next++], false, &spread);
        is_of_use = spread.shortest == 0 || spread.shortest >= least_links;
    }
    is_of_use &= fmin(spread.sizes[0], spread.sizes[1]) >= least_size;
    /* Rubble joins nothing, but goes with the fragment that it came from. */
    for (spread.next = 0; spread.next < spread.end && is_of_use;)
        spread_from(fabric, fabric->queue[spread.next++], true, &spread);
    for (int i = 0; i < spread.end; i++) {
        const int piece = fabric->queue[i];
        if (is_of_use && fabric->claims[piece] < 0)
            fabric->pieces[piece].part = new_part;
        fabric->claims[piece] = 0;
    }
    return is_of_use;
}

int part_beside(const Fabric *fabric, int piece) {
    const Piece *own = &fabric->pieces[piece];
    Nearest nearest = {-1, INFINITY};
    for (size_t link = fabric->first_link[piece];
         link < fabric->first_link[piece + 1] && !own->has_failed; link++) {
        const Piece *other = &fabric->pieces[fabric->links[link]];
        if (other->part != own->part && !other->has_failed && !(own->is_cut && other->is_cut))
            keep_nearer(&nearest, fabric->links[link], distance(other->at_rest, own->at_rest));
    }
    return nearest.piece < 0 ? -1 : fabric->pieces[nearest.piece].part;
}
