/* Every stage that needs no material model, for a back end to loop over. */
#ifndef STAGES_ALL_H
#define STAGES_ALL_H

#include "../backend.h"
#include "axisymmetry.h"
#include "conditions/conditions.h"
#include "conditions/damping.h"
#include "conditions/fields.h"
#include "conditions/supports.h"
#include "contact/contact_strain.h"
#include "contact/rigid_contact.h"
#include "core/clock.h"
#include "core/sort.h"
#include "direct/direct_forces.h"
#include "direct/direct_gather.h"
#include "direct/direct_nodes.h"
#include "materials/failure.h"
#include "output/facets.h"
#include "output/report.h"
#include "relaxation.h"
#include "rigid/steering.h"
#include "topology/hand_over.h"
#include "topology/refinement.h"
#include "topology/watch.h"
#include "topology/watch_facing.h"
#include "topology/weld_sharing.h"
#include "wls/adjoint_gather.h"

/* The stages that run expressions. They are REDUCING, and are also given a FieldBatch to work in.
 */
#define PROGRAM_STAGES(ROW)      \
    ROW(start_particles)         \
    ROW(evaluate_at_places)      \
    ROW(evaluate_at_time)        \
    ROW(evaluate_fields)         \
    ROW(evaluate_surface_fields) \
    ROW(apply_conditions)        \
    ROW(steer_body)

/* The stages that are given a Halo. Each row: the stage; the nodes that have work; the entries that
 * it reads through the halo; and the first and the number of the reals that it reads of each. */
#define HALO_STAGES(ROW)                                                                  \
    ROW(adjoint_survey, is_wls_node, node_fit, REALS(VectorRows), REALS(AxisWeights) + 2) \
    ROW(adjoint_spread_force, has_planes, node_change, 0, VECTOR_ROW)                     \
    ROW(adjoint_unpool_force, has_poolers, pooled_result, 0, REALS(VectorRows))           \
    ROW(adjoint_fit_velocity, has_cloud, momentum_sums, 0, REALS(VectorRows))             \
    ROW(adjoint_move_node, has_mass, node_fit, 0, REALS(VectorRows) + REALS(AxisWeights)) \
    ROW(adjoint_fit_strain, fits_strain, velocity_row, 0, VECTOR_ROW)                     \
    ROW(ring_fit_strain, fits_strain, velocity_row, 0, VECTOR_ROW)

/* Those that are given a LaneRange: the stage, the nodes that have work, and the rows' length. */
#define LANE_STAGES(ROW)                            \
    ROW(adjoint_pool, has_pooled_planes, FIT_LANES) \
    ROW(adjoint_unpool_strain, has_poolers, STRAIN_LANES)

/* Kernels.node_bytes, in the order of NodeArray. */
#define NODE_BYTES                                                                              \
    {                                                                                           \
        ENTRY_BYTES(WlsSums), ENTRY_BYTES(SurfaceSums), ENTRY_BYTES(NodeShape),                 \
            ENTRY_BYTES(CellResult), ENTRY_BYTES(NodeForce), sizeof(VelocitySlopes),            \
            ENTRY_BYTES(Planes), ENTRY_BYTES(NodeFit), ENTRY_BYTES(VectorRow),                  \
            ENTRY_BYTES(VectorRows), ENTRY_BYTES(StrainRows), ENTRY_BYTES(CellMoments),         \
            sizeof(CellMoments), DIM * sizeof(GripSums), sizeof(CellSlip), sizeof(ContactNode), \
            ENTRY_BYTES(GimpSums), sizeof(DilatationSums), sizeof(BoundarySums),                \
            sizeof(NodeLists), sizeof(Weld), sizeof(Motion), sizeof(Motion)                     \
    }

#endif
