#ifndef SUPPORT_MEMORY_H
#define SUPPORT_MEMORY_H

/* The most that this process may hold: the least of the machine's memory, `ulimit -v`, and the
 * limits of its control groups, which containers and Slurm set. */
double host_memory_bytes(void);

#endif
