#include "parts.h"

#include "../bisection.h"
#include "../particles.h"
#include "../queue.h"
#include "../sort.h"
#include "../warnings.h"

void find_welds(Simulation *sim) {
    if (sim->problem.parts == 1)
        return;
    run_stage(sim, STAGE_clear_welds, node_count(sim));
    run_stage(sim, STAGE_mark_welds, sim->state.particles.count);
    run_stage(sim, STAGE_close_welds, node_count(sim));
}

void share_at_welds_of(Simulation *sim, Family family, Sharing what) {
    if (sim->problem.parts > 1 && has_family(&sim->problem, family))
        run_parts(sim, STAGE_share_at_welds, (int)(family << 8 | what), node_count(sim));
}

int most_parts(const Simulation *sim) {
    const double keys = (double)sim->state.sorting.gone_block / sim->problem.parts * BLOCK_NODES;
    return (int)fmax(1, fmin(MAX_PARTS, 0x1p62 / keys));
}

void set_parts(Simulation *sim, int parts) {
    const bool is_first = sim->problem.parts == 1 && parts > 1;
    sim->problem.parts = parts;
    count_layers(sim);
    if (is_first)
        add_arrays(sim);
}

/* The host's copy of what it needs of the particles. */
typedef struct {
    Simulation *sim;
    int count;
    int32_t *tag, *part;
    Point *at_rest, *now; /* in cells */
    int *piece;           /* of each particle, or -1 */
    int *parts;           /* how many each node set has; 0 if it has nothing to divide */
    Fabric fabric;
} Parting;

static void *download(Guard *guard, const Parting *parting, const void *array, int components,
                      size_t element_bytes) {
    Device *device = &parting->sim->device;
    const size_t stride = parting->sim->state.particles.stride;
    void *copy = allocate(guard, stride * components, element_bytes);
    if (array)
        device->backend->download(device, copy, array, stride * components * element_bytes);
    return copy;
}

static void download_particles(Guard *guard, Parting *parting) {
    const Problem *problem = &parting->sim->problem;
    const Particles *particles = &parting->sim->state.particles;
    const int dimension = problem->dimension;
    const double *reference =
        download(guard, parting, particles->reference, dimension, sizeof(double));
    const int32_t *node = download(guard, parting, particles->node, dimension, sizeof(int32_t));
    const void *offset = download(guard, parting, particles->offset, dimension,
                                  problem->single ? sizeof(float) : sizeof(double));
    parting->tag = download(guard, parting, particles->tag, 1, sizeof(int32_t));
    parting->part = download(guard, parting, particles->part, 1, sizeof(int32_t));
    parting->at_rest = allocate(guard, parting->count, sizeof(Point));
    parting->now = allocate(guard, parting->count, sizeof(Point));
    for (int k = 0; k < dimension; k++)
        for (int p = 0; p < parting->count; p++) {
            const size_t i = k * particles->stride + p;
            parting->at_rest[p].c[k] = reference[i] / problem->cell_size;
            parting->now[p].c[k] = node[i] + (problem->single ? (double)((const float *)offset)[i]
                                                              : ((const double *)offset)[i]);
        }
}

static const Body *body_of(const Parting *parting, int p) {
    return &parting->sim->problem.bodies[parting->tag[p] & TAG_BODY].body;
}

static bool is_facing(int32_t tag) {
    return tag & TAG_FACING && (tag & TAG_FACING) != TAG_FACING && !(tag & TAG_GONE);
}

/* The interior particles of the node sets that face themselves. */
static void list_pieces(Guard *guard, Parting *parting) {
    Fabric *fabric = &parting->fabric;
    parting->parts = allocate(guard, parting->sim->problem.node_sets, sizeof *parting->parts);
    parting->piece = allocate(guard, parting->count, sizeof *parting->piece);
    fabric->pieces = allocate(guard, parting->count, sizeof *fabric->pieces);
    fabric->dimension = parting->sim->problem.dimension;
    for (int p = 0; p < parting->count; p++)
        parting->parts[body_of(parting, p)->node_set] |= is_facing(parting->tag[p]);
    for (int p = 0; p < parting->count; p++) {
        const Body *body = body_of(parting, p);
        const int part = own_part(parting->part[p]);
        int *parts = &parting->parts[body->node_set];
        parting->piece[p] = -1;
        if (*parts == 0 || parting->tag[p] & (TAG_GONE | TAG_SURFACE))
            continue;
        *parts = part >= *parts ? part + 1 : *parts;
        fabric->spacing = fmax(fabric->spacing, body->spacing.f64);
        fabric->pieces[parting->piece[p] = fabric->count++] =
            (Piece){parting->at_rest[p], parting->now[p], body->node_set, part,
                    (parting->tag[p] & TAG_FAILED) != 0};
    }
}

/* A surface particle goes with the material behind it. */
static int piece_of(const Parting *parting, int p) {
    return parting->piece[p] >= 0 ? parting->piece[p]
                                  : piece_at_rest(&parting->fabric, body_of(parting, p)->node_set,
                                                  parting->at_rest[p]);
}

/* Returns whether the particle is now of another part than what it faces. */
static bool part_faces(Parting *parting, int p) {
    const double ahead = 3; /* in cells: about where watch_facing saw the other face */
    const int node_set = body_of(parting, p)->node_set;
    const Fabric *fabric = &parting->fabric;
    Point direction = {{0}};
    for (int k = 0, member = ((parting->tag[p] & TAG_FACING) >> TAG_FACING_SHIFT) - 1;
         k < fabric->dimension; k++, member /= 3)
        direction.c[k] = member % 3 - 1;
    if (point_length(direction) == 0)
        return false;
    const int own = piece_of(parting, p);
    const int other =
        piece_now(fabric, node_set, point_along(parting->now[p], ahead, point_unit(direction)));
    if (own < 0 || other < 0 || fabric->pieces[own].has_failed)
        return false;
    if (fabric->pieces[own].part != fabric->pieces[other].part)
        return true;
    int *parts = &parting->parts[node_set];
    if (*parts >= most_parts(parting->sim) || !bisect_part(fabric, own, other, *parts))
        return false;
    if (++*parts == most_parts(parting->sim))
        add_warning(parting->sim,
                    "the body '%.100s' touches itself in too many places; from time %.6g, further "
                    "faces that meet will stick",
                    parting->sim->problem.bodies[node_set].name, parting->sim->clock.time);
    return true;
}

static void upload_parts(Parting *parting) {
    Simulation *sim = parting->sim;
    int parts = sim->problem.parts;
    for (int set = 0; set < sim->problem.node_sets; set++)
        parts = parting->parts[set] > parts ? parting->parts[set] : parts;
    if (parts == 1)
        return;
    for (int p = 0; p < parting->count; p++) {
        const bool is_listed =
            parting->parts[body_of(parting, p)->node_set] > 0 && !(parting->tag[p] & TAG_GONE);
        const int piece = is_listed ? piece_of(parting, p) : -1;
        if (piece >= 0)
            parting->part[p] =
                pack_part(parting->fabric.pieces[piece].part,
                          parting->piece[p] < 0 ? -1 : part_beside(&parting->fabric, piece));
    }
    set_parts(sim, parts);
    sim->device.backend->upload(&sim->device, sim->state.particles.part, parting->part,
                                parting->count * sizeof(int32_t));
}

static void divide(Guard *guard, void *argument) {
    Parting *parting = argument;
    Simulation *sim = parting->sim;
    download_particles(guard, parting);
    list_pieces(guard, parting);
    if (device_failed(&sim->device) || parting->fabric.count == 0)
        return;
    link_pieces(guard, &parting->fabric);
    for (int p = 0; p < parting->count; p++)
        if (is_facing(parting->tag[p]))
            parting->tag[p] = part_faces(parting, p) ? parting->tag[p] & ~TAG_FACING
                                                     : parting->tag[p] | TAG_FACING;
    upload_parts(parting);
    sim->device.backend->upload(&sim->device, sim->state.particles.tag, parting->tag,
                                parting->count * sizeof(int32_t));
}

void part_if_due(Simulation *sim) {
    if (!sim->clock.needs_parting)
        return;
    sim->clock.needs_parting = false;
    send_clock(sim);
    Parting parting = {.sim = sim, .count = sim->state.particles.count};
    Arena scratch = {0};
    wlspic_error error;
    if (guarded_call(&scratch, &error, divide, &parting) != WLSPIC_OK)
        device_fail(&sim->device, "%s", error.message);
    arena_free(&scratch);
}
