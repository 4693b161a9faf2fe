/* Dividing material into parts, so that faces which come to touch are of different ones. */
#ifndef DRIVER_BISECTION_H
#define DRIVER_BISECTION_H

#include "host/geometry/bins.h"

/* An interior particle. Lengths are in cells. */
typedef struct {
    Point at_rest, now;
    int particle, node_set, part;
    bool has_failed;
    bool is_cut; /* it lies on a face that a tool has cut */
} Piece;

/* Pieces, with the links between those that were neighbours at rest. */
typedef struct {
    int count;
    Piece *pieces;
    int dimension;
    double spacing; /* the widest, at rest */
    Bins at_rest, now;
    size_t *first_link;
    int *links;
    int *queue, *claims; /* work space */
} Fabric;

/* The caller has set the members up to the spacing. There must be a piece. */
void link_pieces(Guard *guard, Fabric *fabric);
/* The piece of a node set that was nearest to a point at rest, or -1 if it has none. */
int piece_at_rest(const Fabric *fabric, int node_set, Point point);
/* Likewise now, but only an intact one, and only within 2.5 cells. */
int piece_now(const Fabric *fabric, int node_set, Point point);
/* Gives `new_part` to the material that is nearer to the second piece than to the first, by the way
 * through their part. Returns false, and changes nothing, if the two are too close or a side too
 * small for nodes of their own to be of use. */
bool bisect_part(const Fabric *fabric, int first, int second, int new_part);
/* That of a neighbour in another part, or -1. Two that have been cut apart are no neighbours. */
int part_beside(const Fabric *fabric, int piece);

#endif
