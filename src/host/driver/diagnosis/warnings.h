/* The summary's list of warnings. */
#ifndef DRIVER_WARNINGS_H
#define DRIVER_WARNINGS_H

#include "../simulation.h"

PRINTF_LIKE(2)
void add_warning(Simulation *sim, const char *format, ...);

#endif
