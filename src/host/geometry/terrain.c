#include "terrain.h"

enum { SURVEYED, BRIDGED, BEYOND_SURVEY };

/* The cell `steps` along an axis from another, or -1. */
static int cell_beside(const Heights *heights, int cell, int axis, int steps) {
    const int along = (axis ? cell / heights->size[0] : cell % heights->size[0]) + steps;
    return along < 0 || along >= heights->size[axis] ? -1
                                                     : cell + steps * (axis ? heights->size[0] : 1);
}

static int neighbour(const Heights *heights, int cell, int side, int steps) {
    return cell_beside(heights, cell, side / 2, side % 2 ? steps : -steps);
}

/* `queue` has room for all that are missing. */
static void mark_edge_of_survey(Terrain *terrain, int cells, int *queue) {
    const Heights *heights = &terrain->heights;
    int count = 0;
    for (int cell = 0; cell < cells; cell++)
        for (int side = 0; side < 4 && terrain->kind[cell] == BRIDGED; side++)
            if (neighbour(heights, cell, side, 1) < 0)
                terrain->kind[queue[count++] = cell] = BEYOND_SURVEY;
    while (count > 0) {
        const int cell = queue[--count];
        for (int side = 0; side < 4; side++) {
            const int other = neighbour(heights, cell, side, 1);
            if (other >= 0 && terrain->kind[other] == BRIDGED)
                terrain->kind[queue[count++] = other] = BEYOND_SURVEY;
        }
    }
}

/* From the nearest surveyed heights along its row and its column, weighted by the inverse of their
 * distances. That is exact for a plane. */
static double bridge(const Terrain *terrain, int cell) {
    double sum = 0;
    double total = 0;
    for (int side = 0; side < 4; side++) {
        int steps = 1;
        while (terrain->kind[neighbour(&terrain->heights, cell, side, steps)] != SURVEYED)
            steps++;
        const double weight = 1 / (steps * terrain->heights.cell[side / 2]);
        sum += weight * terrain->heights.height[neighbour(&terrain->heights, cell, side, steps)];
        total += weight;
    }
    return sum / total;
}

/* Straight on from the ground, for a cell beside it. NaN for any other. */
static double extrapolate(const Terrain *terrain, int cell) {
    const Heights *heights = &terrain->heights;
    double sum[2] = {0};
    int count[2] = {0}; /* from a slope, and from one height alone */
    for (int member = 0; member < 9; member++) {
        int line[3] = {cell, cell, cell};
        for (int steps = 1; steps < 3; steps++) {
            const int along = cell_beside(heights, cell, 0, steps * (member % 3 - 1));
            line[steps] = along < 0 ? -1 : cell_beside(heights, along, 1, steps * (member / 3 - 1));
            line[steps] =
                line[steps] < 0 || terrain->kind[line[steps]] == BEYOND_SURVEY ? -1 : line[steps];
        }
        if (line[1] < 0)
            continue;
        const bool is_alone = line[2] < 0;
        sum[is_alone] += 2 * heights->height[line[1]] - heights->height[line[is_alone ? 1 : 2]];
        count[is_alone]++;
    }
    return sum[count[0] == 0] / count[count[0] == 0];
}

static Point centre_of(const Heights *heights, int cell) {
    const int row = cell / heights->size[0];
    return (Point){{heights->corner[0] + (cell % heights->size[0] + 0.5) * heights->cell[0],
                    heights->corner[1] + (row + 0.5) * heights->cell[1], heights->height[cell]}};
}

const Terrain *make_terrain(Guard *guard, Heights heights) {
    const int cells = heights.size[0] * heights.size[1];
    Terrain *terrain = allocate(guard, 1, sizeof *terrain);
    *terrain = (Terrain){heights, allocate(guard, cells, 1), INFINITY, .highest = -INFINITY};
    size_t missing = 0;
    for (int cell = 0; cell < cells; cell++) {
        terrain->kind[cell] = isnan(heights.height[cell]) ? BRIDGED : SURVEYED;
        missing += terrain->kind[cell] == BRIDGED;
        terrain->lowest = fmin(terrain->lowest, heights.height[cell]);
        terrain->highest = fmax(terrain->highest, heights.height[cell]);
    }
    mark_edge_of_survey(terrain, cells, allocate(guard, missing + 1, sizeof(int)));
    for (int cell = 0; cell < cells; cell++)
        if (terrain->kind[cell] == BRIDGED) {
            heights.height[cell] = bridge(terrain, cell);
            if (terrain->bridged++ == 0)
                terrain->first_bridged = centre_of(&heights, cell);
        }
    for (int cell = 0; cell < cells; cell++)
        if (terrain->kind[cell] == BEYOND_SURVEY)
            heights.height[cell] = extrapolate(terrain, cell);
    return terrain;
}

/* In cells, from the raster's corner. */
static double place_along(const Heights *heights, Point point, int k) {
    return (point.c[k] - heights->corner[k]) / heights->cell[k];
}

static int clamped_floor(double place, int most) {
    return (int)fmax(0, fmin(floor(place), most));
}

/* The slopes along x and y, and the height. */
static Point ground_at(const Heights *heights, Point point) {
    int low[2];
    double at[2];
    for (int k = 0; k < 2; k++) {
        low[k] = clamped_floor(place_along(heights, point, k) - 0.5, heights->size[k] - 2);
        at[k] = place_along(heights, point, k) - 0.5 - low[k];
    }
    const double *first = heights->height + (size_t)low[1] * heights->size[0] + low[0];
    const int east = heights->size[0] > 1;
    const int north = heights->size[1] > 1 ? heights->size[0] : 0;
    const double rise[2] = {first[east] - first[0], first[north] - first[0]};
    const double twist = first[east + north] - first[north] - rise[0];
    return (Point){{(rise[0] + twist * at[1]) / heights->cell[0],
                    (rise[1] + twist * at[0]) / heights->cell[1],
                    first[0] + rise[0] * at[0] + rise[1] * at[1] + twist * at[0] * at[1]}};
}

bool terrain_contains(const Terrain *terrain, Point point) {
    const Heights *heights = &terrain->heights;
    int cell = 0;
    for (int k = 1; k >= 0; k--)
        cell = cell * heights->size[k] +
               clamped_floor(place_along(heights, point, k), heights->size[k] - 1);
    return terrain->kind[cell] != BEYOND_SURVEY && point.c[2] < ground_at(heights, point).c[2];
}

/* The ground ends in upright faces between its cells. */
Point terrain_normal(const Terrain *terrain, Point point) {
    const Heights *heights = &terrain->heights;
    const Point ground = ground_at(heights, point);
    Point normal = {{-ground.c[0], -ground.c[1], 1}};
    double least = fabs(ground.c[2] - point.c[2]) - 1e-6 * heights->cell[0];
    for (int k = 0; k < 2; k++) {
        const double distance =
            fabs(remainder(place_along(heights, point, k), 1)) * heights->cell[k];
        if (!(distance >= least)) {
            least = distance;
            normal = (Point){{k == 0, k == 1, 0}};
        }
    }
    return normal;
}
