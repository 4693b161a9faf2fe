/* Every stage that needs no material model, for a back end to loop over. */
#ifndef STAGES_ALL_H
#define STAGES_ALL_H

#include "../backend.h"
#include "clock.h"
#include "conditions.h"
#include "damping.h"
#include "facets.h"
#include "failure.h"
#include "fields.h"
#include "hand_over.h"
#include "impulses.h"
#include "refinement.h"
#include "report.h"
#include "sort.h"

/* Kernels.node_bytes, in the order of NodeArray. */
#define NODE_BYTES                                                                             \
    {                                                                                          \
        sizeof(WlsSums), sizeof(SurfaceSums), sizeof(NodeShape), sizeof(CellResult),           \
            sizeof(NodeForce), sizeof(VelocitySlopes), sizeof(GimpSums), sizeof(BoundarySums), \
            sizeof(Motion), sizeof(Motion)                                                     \
    }

#endif
