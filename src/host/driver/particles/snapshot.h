/* The host's copy of the particles, for the few things that are decided there between steps. */
#ifndef DRIVER_SNAPSHOT_H
#define DRIVER_SNAPSHOT_H

#include "../simulation.h"

/* Lengths are in cells. */
typedef struct {
    Point at_rest, now, velocity;
    Point area; /* outward and current, for a surface particle */
    double plastic_strain;
    int32_t id, tag, part;
} Particle;

typedef struct {
    int count, room;
    Particle *particles;
    bool has_moved; /* whether any was given another `now` */
} Snapshot;

Snapshot take_snapshot(Guard *guard, Simulation *sim);
void add_to_snapshot(Guard *guard, Snapshot *snapshot, Particle particle);
/* Sends the tags, parts and places back. Particles past those that the device has are new surface
 * particles, which start undeformed and with nothing acting on them. */
void upload_snapshot(Guard *guard, Simulation *sim, const Snapshot *snapshot);

static inline const Body *body_of(const Problem *problem, const Particle *particle) {
    return &problem->bodies[particle->tag & TAG_BODY].body;
}

#endif
