/* The families of methods. */
#ifndef DRIVER_FAMILIES_TABLE_H
#define DRIVER_FAMILIES_TABLE_H

#include "../family.h"

const MethodFamily *family_callbacks(Family family);
const MethodFamily *method_family(Method method);
const Seeding *seeding_of(Method method);
/* Sets sim->families from the bodies' methods, which a hand-over changes. */
void list_families(Simulation *sim);

#endif
