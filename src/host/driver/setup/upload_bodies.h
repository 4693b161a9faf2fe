/* From the problem's bodies and materials to the device's. */
#ifndef SETUP_UPLOAD_BODIES_H
#define SETUP_UPLOAD_BODIES_H

#include "../simulation.h"

/* It also places their programs, and fills in Simulation.bodies. */
void upload_bodies(Simulation *sim);
wlspic_status upload_materials(Simulation *sim, wlspic_error *error);

#endif
