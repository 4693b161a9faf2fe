/* A picture of the particles, of what acts on them, and of the grid. */
#include "host/driver/families/table.h"
#include "host/driver/particles/observe.h"
#include "host/driver/setup/devices.h"
#include "picture.h"

#include <stdlib.h>

enum {
    COLOUR_CELLS = 0xe4e7ec,
    COLOUR_FACE = 0x98a2b3,
    COLOUR_WALL = 0x1c2330,
    COLOUR_RIGID = 0x8a919e,
    COLOUR_LOADED = 0xe0301e,
    COLOUR_HELD = 0xf0a500,
};

typedef struct {
    Simulation *sim;
    Picture *picture;
    Box grid;
    Point axis[3]; /* of the picture */
    Point centre;
    double scale;
} View;

static Point project(const View *view, Point point) {
    Point pixel = {{PICTURE_WIDTH / 2.0, PICTURE_HEIGHT / 2.0, 0}};
    for (int j = 0; j < 3; j++)
        pixel.c[j] += view->scale * point_dot(view->axis[j], point_difference(point, view->centre));
    return pixel;
}

static Point position_of(const Observation *particle) {
    return (Point){{particle->position[0], particle->position[1], particle->position[2]}};
}

/* It shows the whole grid, but no more round the bodies than a quarter of their size. */
static void aim(View *view) {
    const Simulation *sim = view->sim;
    Box bodies = {view->grid.max, view->grid.min};
    for (int64_t id = 0; id < sim->particle_ids; id++) {
        const Observation *p = observation_of(sim, id);
        if (!(p->tag & TAG_GONE))
            bodies = box_union(bodies, (Box){position_of(p), position_of(p)});
    }
    const Point ones = {{1, 1, 1}};
    const double margin =
        point_length(point_difference(bodies.max, bodies.min)) / 4 + sim->problem->grid.cell_size;
    const Box shown = box_intersection(view->grid, (Box){point_along(bodies.min, -margin, ones),
                                                         point_along(bodies.max, margin, ones)});
    const Point size = point_difference(shown.max, shown.min);
    double span[2] = {0};
    for (int j = 0; j < 2; j++)
        for (int k = 0; k < 3; k++)
            span[j] += fabs(view->axis[j].c[k] * size.c[k]);
    view->centre = point_along(shown.min, 0.5, size);
    view->scale = 0.94 * fmin(PICTURE_WIDTH / span[0], PICTURE_HEIGHT / span[1]);
}

/* A line of the grid's box along `axis`, through a point. In 1D and 2D it lies behind all else. */
static void draw_across(const View *view, Point through, int axis, double radius, uint32_t colour) {
    Point ends[2] = {through, through};
    ends[0].c[axis] = view->grid.min.c[axis];
    ends[1].c[axis] = view->grid.max.c[axis];
    for (int e = 0; e < 2; e++) {
        ends[e] = project(view, ends[e]);
        ends[e].c[2] -= view->sim->problem->dimension < 3 ? 10 : 0;
    }
    draw_segment(view->picture, ends[0], ends[1], radius, colour);
}

static void draw_cells(const View *view) {
    const Problem *problem = view->sim->problem;
    if (problem->dimension == 3 || problem->grid.cell_size * view->scale < 5)
        return;
    for (int k = 0; k < problem->dimension; k++)
        for (int line = 1; line < problem->grid.walls.cells[k]; line++) {
            Point through = view->grid.min;
            through.c[k] += line * problem->grid.cell_size;
            draw_across(view, through, 1 - k, 0.6, COLOUR_CELLS);
        }
}

/* An edge is heavy if it borders a wall that pushes. */
static void draw_edges(const View *view) {
    const Problem *problem = view->sim->problem;
    for (int axis = 0; axis < (problem->dimension == 3 ? 3 : 2); axis++)
        for (int corner = 0; corner < 8; corner++) {
            Point through;
            bool is_wall = false;
            for (int k = 0; k < 3; k++) {
                const int side = corner >> k & 1;
                through.c[k] = (side ? view->grid.max : view->grid.min).c[k];
                is_wall |= k != axis && k < problem->dimension &&
                           wall_pushes(problem->grid.walls.wall[k][side]);
            }
            draw_across(view, through, axis, is_wall ? 2.2 : 0.9,
                        is_wall ? COLOUR_WALL : COLOUR_FACE);
        }
}

static uint32_t particle_colour(const BodyInput *body, int tag, uint32_t selection) {
    static const uint32_t inside[] = {0x56b4e9, 0x5cc9a7, 0xd9a0c4, 0xa99be8, 0xb9cf6a};
    const uint32_t own = inside[(tag & TAG_BODY) % (sizeof inside / sizeof *inside)];
    uint32_t colour = tag & TAG_SURFACE ? own >> 1 & 0x7f7f7f : own;
    for (int c = 0; c < body->body.conditions; c++)
        if (selection >> c & 1)
            colour = body->conditions[c].condition.kind == CONDITION_VELOCITY ? COLOUR_HELD
                                                                              : COLOUR_LOADED;
    return body->body.method == METHOD_RIGID ? COLOUR_RIGID : colour;
}

static wlspic_status draw_particles(const View *view, wlspic_error *error) {
    Simulation *sim = view->sim;
    const Particles *particles = &sim->state.particles;
    const bool is_solid = sim->problem->dimension == 3;
    uint64_t *selection = calloc(particles->count + 1, sizeof *selection + sizeof(int32_t));
    if (!selection)
        return out_of_memory(error);
    int32_t *id = (int32_t *)(selection + particles->count);
    sim->device.backend->download(&sim->device, id, particles->id, particles->count * sizeof *id);
    if (particles->loads.selection)
        sim->device.backend->download(&sim->device, selection, particles->loads.selection,
                                      particles->count * sizeof *selection);
    for (int p = 0; p < particles->count; p++) {
        const Observation *particle = observation_of(sim, id[p]);
        if (particle->tag & TAG_GONE)
            continue;
        const BodyInput *body = &sim->problem->bodies[particle->tag & TAG_BODY];
        const double fixed = seeding_of(body->body.method)->spacing;
        const double cells = fixed > 0 ? fixed : body->body.spacing.f64;
        const double spacing = cells * sim->problem->grid.cell_size * view->scale;
        Point centre = project(view, position_of(particle));
        centre.c[2] += !is_solid && particle->tag & TAG_SURFACE ? spacing : 0;
        draw_ball(view->picture, centre, fmax(1.2, fmin(14, (is_solid ? 0.6 : 0.36) * spacing)),
                  particle_colour(body, particle->tag, (uint32_t)selection[p]), is_solid);
    }
    free(selection);
    return device_status(&sim->device, error);
}

wlspic_status wlspic_write_preview(wlspic_simulation *simulation, const char *path,
                                   wlspic_error *error) {
    const Problem *problem = simulation->problem;
    TRY(observe_particles(simulation, error));
    View view = {.sim = simulation, .picture = new_picture(), .axis = {{{1, 0, 0}}, {{0, -1, 0}}}};
    if (!view.picture)
        return out_of_memory(error);
    for (int k = 0; k < problem->dimension; k++) {
        view.grid.min.c[k] = problem->grid.min[k];
        view.grid.max.c[k] =
            problem->grid.min[k] + problem->grid.walls.cells[k] * problem->grid.cell_size;
    }
    if (problem->dimension == 1)
        view.grid.min.c[1] = -(view.grid.max.c[1] = problem->grid.cell_size / 2);
    if (problem->dimension == 3) { /* from in front, to the right and above, with z up */
        view.axis[2] = point_unit((Point){{1, -1.5, 0.9}});
        view.axis[0] = point_unit(point_cross((Point){{0, 0, 1}}, view.axis[2]));
        view.axis[1] = point_cross(view.axis[0], view.axis[2]);
    }
    aim(&view);
    draw_cells(&view);
    draw_edges(&view);
    wlspic_status status = draw_particles(&view, error);
    if (status == WLSPIC_OK)
        status = save_picture(view.picture, path, error);
    free(view.picture);
    return status;
}
