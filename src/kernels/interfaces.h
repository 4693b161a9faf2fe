/* What acts between two bodies where they meet. */
#ifndef KERNELS_INTERFACES_H
#define KERNELS_INTERFACES_H

#include "bodies.h"

typedef struct {
    uint32_t pair;                          /* see pair_key */
    Scalar friction, adhesion, shear_limit; /* the last is infinite if there is none */
    /* Of an interference fit: the deepest overlap at the start, in cells, and the time in which a
     * dynamic run presses it out. Both are 0 for any other. */
    Scalar overlap;
    double pressing_time;
    bool is_bonded;
} Interface;

ANYWHERE uint32_t pair_key(int a, int b) {
    return a < b ? (uint32_t)a << 16 | (uint32_t)b : (uint32_t)b << 16 | (uint32_t)a;
}

ANYWHERE int pair_body(uint32_t pair, int side) {
    return (int)(side ? pair & 0xffff : pair >> 16);
}

/* Those that the case lists ascend by their keys. Two more follow them, for all other pairs. */
typedef struct {
    Interface *table;
    int listed;
} Interfaces;

enum { ANY_PAIR, PAIR_THAT_DEFORMS, UNLISTED_INTERFACES };

/* `deform` is whether they are two bodies that both do. */
ANYWHERE const Interface *find_interface(const Interfaces *all, int a, int b, bool deform) {
    const uint32_t pair = pair_key(a, b);
    for (int low = 0, end = all->listed; low < end;) {
        const int middle = (low + end) / 2;
        if (all->table[middle].pair == pair)
            return &all->table[middle];
        if (all->table[middle].pair < pair)
            low = middle + 1;
        else
            end = middle;
    }
    return &all->table[all->listed + (deform ? PAIR_THAT_DEFORMS : ANY_PAIR)];
}

/* Whether its strength in shear is more than a coefficient times the pressure. */
ANYWHERE bool needs_contact_area(const Interface *interface) {
    return interface->adhesion.f64 > 0 || interface->shear_limit.f64 < INFINITY;
}

#endif
