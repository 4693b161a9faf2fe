/* The material models. A row names a header in materials/, and make reads the rows too. */
#ifndef PHYSICS_MATERIAL_TABLE_H
#define PHYSICS_MATERIAL_TABLE_H

#define MATERIAL_MODELS(ROW) \
    ROW(neo_hookean)         \
    ROW(linear_elastic)      \
    ROW(j2_plastic)          \
    ROW(drucker_prager)      \
    ROW(rubble)

#endif
