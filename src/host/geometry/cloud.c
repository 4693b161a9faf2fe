#include "cloud.h"

/* Each particle is spread as a quadratic spline of its own width. Those of a lattice then sum to 1
 * inside, and to 1/2 on a flat face. */
static double width_of(const Cloud *cloud, const Sample *point) {
    return cloud->dimension == 3 ? cbrt(point->volume)
                                 : (cloud->dimension == 2 ? sqrt(point->volume) : point->volume);
}

static Box reach_of(const void *context, int index) {
    const Cloud *cloud = context;
    return box_round(cloud->points[index].position, 1.5 * width_of(cloud, &cloud->points[index]));
}

const Cloud *make_cloud(Guard *guard, const Sample *points, int count, int dimension) {
    Cloud *cloud = allocate(guard, 1, sizeof *cloud);
    *cloud = (Cloud){.dimension = dimension, .count = count, .points = points};
    Sample mean = {0};
    for (int i = 0; i < count; i++)
        mean.volume += points[i].volume;
    mean.volume /= count;
    cloud->spacing = width_of(cloud, &mean);
    cloud->bins = make_bins(guard, count, (1 << dimension) - 1, reach_of, cloud);
    return cloud;
}

typedef struct {
    double share;
    Point gradient, velocity; /* the latter times the share */
} Filling;

static Filling filling_at(const Cloud *cloud, Point point) {
    Filling sum = {0};
    for (BinItems items = items_at(&cloud->bins, point); items.next < items.end; items.next++) {
        const Sample *particle = &cloud->points[*items.next];
        const double per_width = 1 / width_of(cloud, particle);
        Point relative_slope = {{0}};
        double weight = 1;
        for (int k = 0; k < cloud->dimension && weight > 0; k++) {
            double r = (point.c[k] - particle->position.c[k]) * per_width;
            double rest = fmax(0, 1.5 - fabs(r));
            double value = rest > 1 ? 0.75 - r * r : rest * rest / 2;
            relative_slope.c[k] = per_width * (rest > 1 ? -2 * r : -copysign(rest, r)) / value;
            weight *= value;
        }
        if (weight == 0)
            continue;
        sum.share += weight;
        sum.gradient = point_along(sum.gradient, weight, relative_slope);
        sum.velocity = point_along(sum.velocity, weight, particle->velocity);
    }
    return sum;
}

bool cloud_contains(const Cloud *cloud, Point point) {
    return filling_at(cloud, point).share > 0.5;
}

Point cloud_gradient(const Cloud *cloud, Point point) {
    return filling_at(cloud, point).gradient;
}

Point cloud_velocity(const Cloud *cloud, Point point) {
    Filling filling = filling_at(cloud, point);
    return point_scaled(filling.share > 0 ? 1 / filling.share : 0, filling.velocity);
}
