/* What a net meets: rigid bodies, or in a static analysis the supports that must hold it. */
#include "net.h"

typedef struct {
    Problem *problem;
    const Seeds *seeds;
    const Obstacle *obstacle;
} Job;

static Box sample_reach(const void *context, int index) {
    const Job *job = context;
    return box_round(job->obstacle->samples[index].position, job->problem->grid.cell_size);
}

static void find_obstacles(Guard *guard, Job *job) {
    Net *net = job->problem->net;
    const Seeds *seeds = job->seeds;
    net->obstacle = allocate(guard, job->problem->body_count, sizeof(Obstacle));
    for (int first = 0, end = 0; first < seeds->count; first = end) {
        const int body = seeds->seeds[first].tag & TAG_BODY;
        while (end < seeds->count && (seeds->seeds[end].tag & TAG_BODY) == body)
            end++;
        if (body == net->body)
            continue;
        Obstacle *obstacle = &net->obstacle[net->obstacles++];
        *obstacle =
            (Obstacle){body, first, .samples = allocate(guard, end - first, sizeof(Sample))};
        for (int p = first; p < end; p++)
            obstacle->samples[p - first] = seeds->seeds[p].sample;
        job->obstacle = obstacle;
        obstacle->bins =
            make_bins(guard, end - first, (1 << job->problem->dimension) - 1, sample_reach, job);
    }
}

static int held_axes(const Job *job, int node) {
    const Problem *problem = job->problem;
    const BodyInput *body = &problem->bodies[problem->net->body];
    const Seed *seed = &job->seeds->seeds[problem->net->first_particle + node];
    int axes = axes_held_by_walls(problem, seed->sample.position);
    for (int c = 0; c < body->body.conditions; c++)
        axes |= seed->selection >> c & 1 ? body->conditions[c].condition.axes : 0;
    return axes;
}

/* Lists the nodes that are linked to `start`, however remotely, and returns how many there are. */
static int list_part(const Net *net, int start, bool *is_listed, int *list) {
    int count = 0;
    is_listed[list[count++] = start] = true;
    for (int next = 0; next < count; next++)
        for (int i = net->first_of_node[list[next]]; i < net->first_of_node[list[next] + 1]; i++) {
            const int point = net->link[net->link_of_node[i]].point;
            for (int j = net->first_link[point]; j < net->first_link[point + 1]; j++)
                if (!is_listed[net->link[j].node])
                    is_listed[list[count++] = net->link[j].node] = true;
        }
    return count;
}

/* The first rigid motion that the supports leave free, given those before it; or -1. The motions
 * are shifts along x, y and z, then turns about them, and `gram` has their products over the
 * supports. */
static int free_motion(double gram[6][6], int dimension) {
    for (int m = 0; m < 6; m++) {
        if (dimension == 2 && m >= 2 && m < 5)
            continue;
        if (!(gram[m][m] > 1e-9))
            return m;
        for (int i = m + 1; i < 6; i++)
            for (int j = 5; j >= m; j--)
                gram[i][j] -= gram[i][m] * gram[m][j] / gram[m][m];
    }
    return -1;
}

static void check_part(Guard *guard, const Job *job, const int *list, int count) {
    static const char *const motions[] = {"move along x", "move along y", "move along z",
                                          "turn about x", "turn about y", "turn about z"};
    const Problem *problem = job->problem;
    const Point *at = problem->net->position;
    double size = 0;
    for (int i = 0; i < count; i++)
        size = fmax(size, point_length(point_difference(at[list[i]], at[list[0]])));
    double gram[6][6] = {{0}};
    for (int i = 0; i < count; i++)
        for (int k = 0, axes = held_axes(job, list[i]); k < problem->dimension; k++) {
            Point along = {{k == 0, k == 1, k == 2}};
            Point turn = point_scaled(
                1 / size, point_cross(point_difference(at[list[i]], at[list[0]]), along));
            const double motion[6] = {along.c[0], along.c[1], along.c[2],
                                      turn.c[0],  turn.c[1],  turn.c[2]};
            for (int m = 0; axes >> k & 1 && m < 36; m++)
                gram[m / 6][m % 6] += motion[m / 6] * motion[m % 6];
        }
    if (problem->geometry == GEOMETRY_AXISYMMETRIC) { /* a ring can only move along its axis */
        gram[0][0] += 1;
        gram[5][5] += 1;
    }
    const BodyInput *body = &problem->bodies[problem->net->body];
    int motion = free_motion(gram, problem->dimension);
    if (motion >= 0)
        reject(guard, body->where,
               "the body '%s' is not held: its part at %s is free to %s. A static analysis needs "
               "constraints, or fixed or symmetry walls, against every rigid motion",
               body->name, point_text(at[list[0]].c, problem->dimension).text, motions[motion]);
}

static void finish(Guard *guard, void *argument) {
    Job *job = argument;
    const Net *net = job->problem->net;
    find_obstacles(guard, job);
    if (job->problem->analysis.takes_steps)
        return;
    bool *is_listed = allocate(guard, net->nodes, sizeof *is_listed);
    int *list = allocate(guard, net->nodes, sizeof *list);
    for (int node = 0; node < net->nodes; node++)
        if (!is_listed[node])
            check_part(guard, job, list, list_part(net, node, is_listed, list));
}

wlspic_status finish_net(Problem *problem, const Seeds *seeds, wlspic_error *error) {
    Job job = {problem, seeds, NULL};
    return guarded_call(&problem->arena, error, finish, &job);
}
