/* A caller's changes to the particles between two steps. */
#ifndef DRIVER_EDITS_H
#define DRIVER_EDITS_H

#include "../simulation.h"

typedef enum { EDIT_POSITION, EDIT_VELOCITY, EDIT_FORCE, EDIT_STATE } EditKind;

typedef struct {
    EditKind kind;
    int component; /* an axis, or a row of the materials' state */
    const char *name;
    const double *before, *after; /* by id; NaN before if the particle has gone */
} Edit;

/* The particles must have been observed. Either it makes the whole change, or none. */
wlspic_status edit_particles(Simulation *sim, const Edit *edit, wlspic_error *error);

#endif
