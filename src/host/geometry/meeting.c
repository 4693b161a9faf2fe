#include "meeting.h"

typedef struct {
    const Sampler *sampler;
    const OtherShapes *others;
    Meeting *meetings;
} Search;

bool lies_ahead(const Shape *shape, Point point, Point direction, double gap) {
    return shape_contains(shape, point_along(point, gap, direction)) ||
           shape_contains(shape, point_along(point, 1e-3 * gap, direction));
}

/* How far a point of a shape lies from its surface along a direction; infinite beyond `reach`. */
static double way_out(const Shape *shape, Point point, Point direction, double reach) {
    enum { STRIDES = 4, HALVINGS = 24 };
    double inside = 0;
    double outside = reach / STRIDES;
    for (; shape_contains(shape, point_along(point, outside, direction));
         outside += reach / STRIDES)
        if ((inside = outside) >= reach)
            return INFINITY;
    for (int i = 0; i < HALVINGS; i++) {
        const double middle = (inside + outside) / 2;
        *(shape_contains(shape, point_along(point, middle, direction)) ? &inside : &outside) =
            middle;
    }
    return outside;
}

Meeting merge_meetings(Meeting a, Meeting b) {
    const bool takes_second = a.overlap == 0 || (b.overlap > 0 && isfinite(b.overlap) &&
                                                 (b.overlap > a.overlap || !isfinite(a.overlap)));
    Meeting both = takes_second ? b : a;
    both.touches = a.touches || b.touches;
    return both;
}

static void try_point(void *context, Sample sample) {
    const Search *search = context;
    const OtherShapes *others = search->others;
    const Point outward = point_unit(sample.area);
    const Point inward = point_scaled(-1, outward);
    for (int k = 0; k < search->sampler->shape->dimension; k++)
        if (sample.position.c[k] < search->sampler->region.min.c[k] ||
            sample.position.c[k] > search->sampler->region.max.c[k])
            return;
    for (int i = 0; i < others->count; i++) {
        const Shape *other = others->shapes[i];
        if (!other || !lies_ahead(other, sample.position, outward, others->gap))
            continue;
        Meeting here = {true, 0, sample.position};
        if (shape_contains(other, point_along(sample.position, others->least_overlap, inward)))
            here.overlap = way_out(other, sample.position, inward, others->reach);
        search->meetings[i] = merge_meetings(search->meetings[i], here);
    }
}

static bool is_anywhere(void *context, Point inside, Point outside) {
    (void)context, (void)inside, (void)outside;
    return true;
}

void find_meetings(Sampler sampler, const OtherShapes *others, Meeting *meetings) {
    Search search = {&sampler, others, meetings};
    for (int i = 0; i < others->count; i++)
        meetings[i] = (Meeting){0};
    sampler.is_exposed = is_anywhere;
    sampler.take = try_point;
    sampler.context = &search;
    sample_surface(&sampler);
}
