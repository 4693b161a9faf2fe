/* The declarations of all material models, for the host. */
#ifndef KERNELS_MODELS_H
#define KERNELS_MODELS_H

#include "material_declaration.h"

/* Both are in the order of material_table.h, and ended by NULL. */
extern const char *const model_names[];
extern const ModelDeclaration *const model_declarations[];

/* NULL if the model has no state variable of this name. */
const ModelVariable *find_variable(const ModelDeclaration *model, const char *name);
int state_components(StateType type, int dimension);

#endif
