/* Sorting particles and laying out the grid. All of it runs on the device; the host learns only
 * how many blocks and particles there are. */
#ifndef DRIVER_SORT_H
#define DRIVER_SORT_H

#include "../simulation.h"

/* Orders the particles, drops those that have gone, and lays out the grid round them. */
void sort_particles(Simulation *sim);
/* Its last part: links the blocks in Grid.key, for the particles in Sorting.key, and clears nodes.
 */
void lay_out_grid(Simulation *sim);
/* Sets each of `sums` to the counts before it, and returns their total. Both have room for one
 * more. */
int sum_counts(Simulation *sim, int32_t *counts, int32_t *sums, int items);

/* Sets the range of the blocks' keys, from the node sets and their parts. */
void count_layers(Simulation *sim);

/* As zeros. One that no family uses is released at the next sort. */
void allocate_node_array(Simulation *sim, NodeArray array);

#endif
