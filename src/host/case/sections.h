/* The readers of a case's larger sections. */
#ifndef CASE_SECTIONS_H
#define CASE_SECTIONS_H

#include "problem.h"
#include "values.h"

const Shape *read_shape(Reader *reader, const Node *node);
/* geometry_files.c */
void read_image_shape(Reader *reader, const Node *node, Shape *shape);
void read_stl_shape(Reader *reader, const Node *node, Shape *shape);
void read_points_shape(Reader *reader, const Node *node, Shape *shape);

/* Makes them known to expressions. */
void read_tables(Reader *reader, const Node *node);
/* Sets the body's material, limits of strength and wave speed. */
void read_material(Reader *reader, const Node *node, BodyInput *input);
/* material_tables.c: once every body has its model, fills Problem.materials and points each
 * Material into it. */
void make_material_tables(Guard *guard, Problem *problem);
/* The `loads` and `constraints` of a body. */
void read_conditions(Reader *reader, const Node *body, Problem *problem, BodyInput *input);
void read_rigid_motion(Reader *reader, const Node *node, Problem *problem, BodyInput *input);
/* nets.c */
void read_net_options(Reader *reader, const Node *root, Problem *problem);
void read_net_layout(Reader *reader, const Node *node, BodyInput *input);
void check_nets(const Reader *reader, const Node *root, Problem *problem);

void read_bodies(Reader *reader, const Node *root, Problem *problem);

#endif
