/* Self-contact: giving nodes of their own to the faces of a body that come near each other. */
#ifndef FAMILIES_PARTS_H
#define FAMILIES_PARTS_H

#include "../simulation.h"

/* Before a sort, if watch_facing has asked for it or a tool may be cutting. */
void part_if_due(Simulation *sim);
/* If there has been one. */
void warn_of_cut(Simulation *sim);
/* Makes room for that many parts in a node set. */
void set_parts(Simulation *sim, int parts);
/* The most that there is room for in the keys of this grid. */
int most_parts(const Simulation *sim);
/* These queue nothing while all bodies are in one part. */
void find_welds(Simulation *sim);
void share_at_welds_of(Simulation *sim, Family family, Sharing what);

#endif
