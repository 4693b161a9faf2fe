/* The output of tracers: their carriers' readings, carried over to their own places. */
#ifndef STAGES_TRACED_H
#define STAGES_TRACED_H

#include "../wls/geometry/tracers.h"
#include "report.h"

/* After observe_particle has looked at its carrier. */
INLINE void observe_tracer(const State *s, int item) {
    const int id = s->reports.first_particle + item;
    const Tracer *tracer = tracer_in(s->tracers.records, id);
    const Sighting sighting = sight_tracer(s, id);
    const int p = sighting.carrier;
    Observation *seen = observation_at(s->reports.observations, s->reports.reported_rows, item);
    seen->id = id;
    seen->tag = 0;
    seen->mass = s->cell_volume * tracer->volume * body_of(s, p)->material.density.f64;
    FOR_AXES(k) {
        seen->reference[k] = tracer->reference[k];
        seen->position[k] += s->cell_size.f64 * sighting.offset.c[k];
        seen->displacement[k] = seen->position[k] - seen->reference[k];
    }
    if (s->clock->extremes.failure)
        return;
    const HostCell cell = host_cell(s, p);
    const Interpolated at = wls_interpolate(s, &cell, 0);
    const Vector faster = apply(velocity_gradient(&at), subtract(sighting.cell.at, cell.at));
    FOR_AXES(k)
        seen->velocity[k] += faster.c[k];
    Symmetric stress = prepared_stress(s, p, seen);
    fitted_stress(s, &sighting.cell, p, &stress);
    for (int k = 0; k < SYMMETRIC; k++)
        seen->stress[k] = stress.c[k];
}

/* A probe follows the tracer that its particle has become. */
INLINE void read_traced_probe(const State *s, int index) {
    if (!s->clock->row_is_due)
        return;
    const Probe *probe = &s->reports.probes[index];
    const Tracer *tracer = tracer_in(s->tracers.records, probe->particle);
    const Sighting sighting = sight_tracer(s, probe->particle);
    const int p = sighting.carrier;
    Vector at_rest;
    FOR_AXES(k)
        at_rest.c[k] = (real)((probe->reference[k] - tracer->reference[k]) / s->cell_size.f64);
    Reading reading =
        read_particle(s, p, load_symmetric(s, s->particles.material.stress, p), false);
    const HostCell cell = host_cell(s, p);
    reading.at = wls_interpolate(s, &cell, 0);
    read_probe(s, index, p, &reading,
               add_scaled(sighting.offset, 1, apply(plus_identity(sighting.gradient), at_rest)));
}

#endif
