/* The loops that read particles for the history and for output. */
#ifndef CPU_REPORT_H
#define CPU_REPORT_H

#include "loops.h"
#include "wls_blocks.h"

typedef struct {
    int block; /* -1 before the first particle */
    Lookahead nodes;
} ReadAhead;

INLINE bool reads_planes(const State *s, int p) {
    return !has_tag(s, p, TAG_GONE) && body_of(s, p)->method == METHOD_WLS &&
           !s->clock->extremes.failure;
}

/* Asks for a little of what read_particle will need in the block after particle p's. */
INLINE void read_ahead(const State *s, int p, bool fits_stress, ReadAhead *ahead) {
    if (!reads_planes(s, p))
        return;
    if (ahead->block != s->particles.home[p])
        look_beyond(s, ahead->block = s->particles.home[p], &ahead->nodes);
    const int later = node_ahead(&ahead->nodes);
    if (later < 0)
        return;
    prefetch_entry(kick_plane(s, later), sizeof(VectorRows));
    if (fits_stress)
        prefetch_entry(node_planes(s, later), sizeof(Planes));
}

typedef struct {
    Column velocity[DIM], stress[SYMMETRIC];
} Readings;

SHARED void read_singly(const State *s, int p, Readings *readings, int i) {
    const Reading reading = read_for_totals(s, p);
    put_row(readings->velocity, i, &reading.velocity, DIM);
    put_row(readings->stress, i, &reading.stress, SYMMETRIC);
}

/* What read_singly gives, sooner, for a chunk that reads_planes. */
INLINE void read_in_tile(const State *state, const State *s, const Tile *tile, Chunk chunk,
                         ReadAhead *ahead, Readings *readings) {
    const int read_alone = TAG_SURFACE | TAG_PROBED;
    Column changes[VECTOR_ROW];
    ChunkWeights weights;
    find_chunk_weights(s, tile, chunk, &weights);
    gather_kicks(s, tile, chunk, &weights, changes);
    for (int i = 0, p = chunk.first; i < chunk.count; i++, p++) {
        read_ahead(s, p, chunk.body->has_exact, ahead);
        Vector change;
        get_row(changes, i, &change, DIM);
        const Vector velocity =
            add_scaled(load_vector(s, s->particles.velocity, p), VALUE(s->clock->lag),
                       acceleration_to(s, p, velocity_after(s, p, change)));
        put_row(readings->velocity, i, &velocity, DIM);
    }
    if (chunk.body->has_exact) {
        Column places[DIM];
        int slot[CHUNK];
        find_host_cells(s, tile, chunk, places, slot);
        for (int i = 0; i < chunk.count; i++) {
            if (has_tag(s, chunk.first + i, read_alone))
                continue;
            const HostCell cell = host_cell_in(tile, places, slot, i);
            Symmetric stress = load_symmetric(s, s->particles.material.stress, chunk.first + i);
            const TravelGradient travel = travel_gradient(s, chunk.first + i);
            find_fitted_stress(s, &cell, &travel, &stress);
            put_row(readings->stress, i, &stress, SYMMETRIC);
        }
    }
    for (int i = 0; i < chunk.count; i++)
        if (has_tag(s, chunk.first + i, read_alone))
            read_singly(state, chunk.first + i, readings, i);
}

/* Some terms go to the sums of their lanes, and the rest straight to the totals. */
INLINE void tally_chunk(const State *s, Chunk chunk, const Readings *readings,
                        double sums[TOTALS][CHUNK], Totals *totals) {
    const Body *body = chunk.body;
#define ONE_BY_ONE(is_due, terms)                                               \
    for (int p = chunk.first; (is_due) && p < chunk.first + chunk.count; p++) { \
        const Tally to = tally_of(totals);                                      \
        terms;                                                                  \
    }
/* It is compiled with and without laps and travel, so that no loop has to ask. */
#define BRANCHLESS(is_due, terms)                                                               \
    UNROLL                                                                                      \
    for (int has = 0; has < 4; has++)                                                           \
        if ((is_due) && has % 2 == (s->particles.laps != NULL) && has / 2 == keeps_geometry(s)) \
            ACROSS(chunk, i) {                                                                  \
                const int p = chunk.first + i;                                                  \
                const Tally to = {sums[0] + i, CHUNK};                                          \
                Vector velocity;                                                                \
                Symmetric stress;                                                               \
                get_row(readings->velocity, i, &velocity, DIM);                                 \
                get_row(readings->stress, i, &stress, SYMMETRIC);                               \
                terms;                                                                          \
            }
    PARTICLE_TALLIES(ONE_BY_ONE, BRANCHLESS)
}

SHARED_HOT Totals measure_range(const State *state, int first, int end) {
    const State s = *state; /* a private copy, which no store can alias */
    _Alignas(64) double sums[TOTALS][CHUNK] = {{0}};
    Totals totals = ZERO;
    ReadAhead ahead = {.block = -1};
    Tile tile = ZERO;
    for (Chunk chunk = {first, 0, NULL, NULL}; next_chunk(&s, &chunk, end);) {
        Readings readings;
        if (reads_planes(&s, chunk.first)) {
            const int block = s.particles.home[chunk.first];
            const int rest = s.grid.first_particle[block + 1] - chunk.first;
            chunk.count = rest < chunk.count ? rest : chunk.count;
            if (block != ahead.block)
                open_tile(&s, block, &tile);
            read_in_tile(state, &s, &tile, chunk, &ahead, &readings);
        } else {
            for (int i = 0; i < chunk.count; i++)
                read_singly(state, chunk.first + i, &readings, i);
        }
        tally_chunk(&s, chunk, &readings, sums, &totals);
    }
    for (int i = 0; i < CHUNK; i++)
        tally_all(tally_of(&totals), sums[0] + i, CHUNK);
    for (int p = first; p < end; p++)
        if (has_tag(&s, p, TAG_GONE))
            tally_gone(&s, p, tally_of(&totals));
    return totals;
}

/* Of one of the MEASURED_SHARES. */
static int start_of_share(const Launch *launch, int share) {
    return (int)((int64_t)launch->items * share / MEASURED_SHARES(launch->items));
}

static void measure_shares(const Job *job, int first, int end) {
    for (int share = first; share < end; share++)
        job->state->reports.partial_totals[share] = measure_range(
            job->state, start_of_share(job->launch, share), start_of_share(job->launch, share + 1));
}

static void run_measure(Device *device, const State *s, Launch launch) {
    if (s->clock->row_is_due)
        share_out(&(Job){device, s, &launch, NULL}, MEASURED_SHARES(launch.items), 1,
                  measure_shares);
}

DEFINE_RANGE_LOOP(observe_particle, SHARE, {
    ReadAhead ahead = {.block = -1};
    for (int item = first; item < end; item++) {
        read_ahead(&s, observed_particle(&s, item), true, &ahead);
        observe_particle(&s, item);
    }
})

#endif
