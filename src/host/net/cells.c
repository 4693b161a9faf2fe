#include "cells.h"

void *keep(const Builder *builder, size_t count, size_t bytes) {
    Arena *scratch = builder->guard->arena;
    builder->guard->arena = &builder->problem->arena;
    void *memory = allocate(builder->guard, count, bytes);
    builder->guard->arena = scratch;
    return memory;
}
