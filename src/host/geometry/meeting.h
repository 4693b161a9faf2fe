/* How the surface of one shape lies to other shapes. */
#ifndef GEOMETRY_MEETING_H
#define GEOMETRY_MEETING_H

#include "sampling.h"

typedef struct {
    bool touches;   /* the other lies ahead of some of the surface, within the gap */
    double overlap; /* the most by which the surface lies in it; infinite if that is beyond reach */
    Point deepest;
} Meeting;

typedef struct {
    int count;
    const Shape *const *shapes; /* NULL for those to leave out */
    double gap;
    double least_overlap, reach;
} OtherShapes;

/* Whether a shape lies ahead of a point, within a gap along a unit vector. */
bool lies_ahead(const Shape *shape, Point point, Point direction, double gap);

/* The side of a block that has sunk into a floor has no way out along its normal. So a depth beyond
 * reach counts only if there is no other. */
Meeting merge_meetings(Meeting a, Meeting b);

/* Fills in one for each of the others. Only what is within the sampler's region counts. */
void find_meetings(Sampler sampler, const OtherShapes *others, Meeting *meetings);

#endif
