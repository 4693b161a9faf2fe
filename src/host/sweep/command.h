/* What the command line needs of sweeps. */
#ifndef SWEEP_COMMAND_H
#define SWEEP_COMMAND_H

#include "host/invocation/invocation.h"

/* Returns the exit status. */
int sweep_command(const Arguments *arguments);
/* Rewrites results.csv, if the folder is that of a sweep. */
wlspic_status refresh_sweep(const char *folder, wlspic_error *error);

#endif
