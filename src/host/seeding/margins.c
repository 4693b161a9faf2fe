#include "host/geometry/bins.h"
#include "seeding.h"

typedef struct {
    const Sampler *sampler;
    SeedRange interior, surface;
} Job;

/* The seeds that may lie behind a sample of the surface, and within a spacing of it. */
static Box behind_sample(const void *context, int index) {
    const Job *job = context;
    return box_round(job->surface.seeds[index].sample.position, 1.3 * job->sampler->spacing);
}

static void find_all(Guard *guard, void *argument) {
    const Job *job = argument;
    const double spacing = job->sampler->spacing;
    const double aside = 0.75 * spacing; /* no point of the surface is further from a sample */
    const Bins bins = make_bins(guard, job->surface.count,
                                (1 << job->sampler->shape->dimension) - 1, behind_sample, job);
    for (Seed *seed = job->interior.seeds; seed < job->interior.seeds + job->interior.count;
         seed++) {
        double least = INFINITY;
        for (BinItems near = items_at(&bins, seed->sample.position); near.next < near.end;
             near.next++) {
            const Sample *face = &job->surface.seeds[*near.next].sample;
            const Point apart = point_difference(face->position, seed->sample.position);
            const double depth = point_dot(apart, point_unit(face->area));
            if (depth > -1e-6 * spacing && point_dot(apart, apart) - depth * depth < aside * aside)
                least = fmin(least, depth);
        }
        seed->margin = least < (1 + 1e-6) * spacing ? least - spacing / 2 : 0;
    }
}

wlspic_status find_margins(const Sampler *sampler, SeedRange interior, SeedRange surface,
                           wlspic_error *error) {
    if (surface.count == 0)
        return WLSPIC_OK;
    Job job = {sampler, interior, surface};
    Arena scratch = {0};
    const wlspic_status status = guarded_call(&scratch, error, find_all, &job);
    arena_free(&scratch);
    return status;
}
