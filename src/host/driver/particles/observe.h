/* Bringing particles and the surface to the host. */
#ifndef DRIVER_OBSERVE_H
#define DRIVER_OBSERVE_H

#include "../simulation.h"

/* Brings sim->observations up to date. */
wlspic_status observe_particles(Simulation *sim, wlspic_error *error);
/* The particle at `index` in the back end's order, without its material's variables. */
wlspic_status observe_one(Simulation *sim, int index, Observation *observation,
                          wlspic_error *error);
/* `dimension` vertices for each facet, malloc'ed. */
wlspic_status observe_surface(Simulation *sim, SurfaceVertex **vertices, int *facets,
                              wlspic_error *error);

#endif
