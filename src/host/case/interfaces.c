/* `interfaces`: what acts between pairs of bodies. */
#include "sections.h"

#include <stdlib.h>
#include <string.h>

bool is_named_in_bond(const Reader *reader, const char *name) {
    const Node *list = find_key(reader->input->root, "interfaces");
    bool is_named = false;
    for (int i = 0; list && list->kind == NODE_LIST && i < list->count; i++) {
        const Node *pair = find_key(list->items[i], "between");
        for (int side = 0; pair && pair->kind == NODE_LIST && side < pair->count; side++)
            is_named |= pair->items[side]->kind == NODE_SCALAR &&
                        strcmp(pair->items[side]->text, name) == 0 &&
                        read_switch(reader, find_key(list->items[i], "bonded"), false);
    }
    return is_named;
}

/* One entry of the list. */
typedef struct {
    Reader *reader;
    Problem *problem;
    const Node *node;
    int index[2];
    BodyInput *body[2]; /* if only one deforms, it is the first */
} Entry;

static void read_pair(Entry *entry, const char *const *names) {
    const Node *pair = require_key(entry->reader, entry->node, "between");
    expect_kind(entry->reader, pair, NODE_LIST);
    if (pair->count != 2)
        reject_value(entry->reader, pair, "must name two bodies, not %d", pair->count);
    const int named[2] = {read_choice(entry->reader, pair->items[0], names, 0),
                          read_choice(entry->reader, pair->items[1], names, 0)};
    for (int side = 0; side < 2; side++) {
        entry->index[side] = named[side ^ !deforms(&entry->problem->bodies[named[0]])];
        entry->body[side] = &entry->problem->bodies[entry->index[side]];
    }
}

static Meeting meet_pair(const Entry *entry) {
    return merge_meetings(meet_bodies(entry->problem, entry->index[0], entry->index[1]),
                          meet_bodies(entry->problem, entry->index[1], entry->index[0]));
}

static void check_two_that_meet(const Entry *entry, const Node *key) {
    if (entry->index[0] == entry->index[1])
        reject_value(entry->reader, key, "needs two different bodies");
    if (!deforms(entry->body[0]))
        reject_value(entry->reader, key, "needs a body that deforms, but both are rigid");
}

static void bond_to_rigid_body(const Entry *entry) {
    ConditionInput *bond = add_condition(entry->reader, entry->node, entry->body[0]);
    Term *zeros[3];
    fill_zeros(entry->reader, zeros, 3);
    bond->value = compile_terms(entry->reader->graph, zeros, 3);
    bond->condition = (Condition){.kind = CONDITION_VELOCITY,
                                  .axes = (1 << entry->problem->dimension) - 1,
                                  .number = ++entry->problem->counts.constraints,
                                  .leader = 1 + entry->index[1]};
    entry->problem->counts.rigid_bonds++;
}

static void read_bond(const Entry *entry, const Node *key) {
    BodyInput *const *body = entry->body;
    check_two_that_meet(entry, key);
    for (int i = 0; i < entry->node->count; i++)
        if (find_name(NAMES("between", "bonded"), entry->node->items[i]->key) < 0)
            reject_value(entry->reader, entry->node->items[i],
                         "does not go with 'bonded': those faces neither part nor slide");
    if (has_family(entry->problem, FAMILY_NET))
        reject_value(entry->reader, key,
                     "needs WLS or the GIMP family; with fem or mpfem, use a constraint");
    if (deforms(body[1]) && body[0]->body.method != body[1]->body.method)
        reject_value(entry->reader, key, "needs one method for both '%s' and '%s'", body[0]->name,
                     body[1]->name);
    if (!meet_pair(entry).touches)
        reject_value(entry->reader, key,
                     "joins the faces that touch at the start, but no face of '%s' within the grid "
                     "is within %.3g of '%s'",
                     body[0]->name, BONDED_GAP * entry->problem->grid.cell_size, body[1]->name);
    if (!deforms(body[1]))
        bond_to_rigid_body(entry);
}

static void read_interference(const Entry *entry, const Node *key, Interface *interface) {
    BodyInput *const *body = entry->body;
    const double cell = entry->problem->grid.cell_size;
    check_two_that_meet(entry, key);
    double speed = INFINITY;
    for (int side = 0; side < 2 && deforms(body[side]); side++) {
        if (body[side]->body.method != METHOD_WLS)
            reject_value(entry->reader, key,
                         "needs WLS with its adjoint transfer, which '%s' does not have",
                         body[side]->name);
        speed = fmin(speed, body[side]->bar_wave_speed);
    }
    const Meeting meeting = meet_pair(entry);
    if (meeting.overlap > CONTACT_REACH * cell)
        reject_value(
            entry->reader, key,
            "can press out an overlap of %g cell, or %.3g, but that of '%s' and '%s' at %s "
            "is deeper; use a larger grid.cell_size, or push one body into the other",
            CONTACT_REACH, CONTACT_REACH * cell, body[0]->name, body[1]->name,
            point_text(meeting.deepest.c, entry->problem->dimension).text);
    interface->overlap = scalar(meeting.overlap / cell);
    interface->pressing_time = meeting.overlap / (PRESSING_SPEED * speed);
    Term *change[3];
    fill_zeros(entry->reader, change, 3);
    change[0] = constant_term(entry->reader->graph, meeting.overlap);
    if (entry->problem->analysis.ramps_loads)
        add_gauge(entry->reader, change, -1, GAUGE_DISPLACEMENT, body[0]);
}

static void read_strength(const Entry *entry, Interface *interface) {
    Reader *reader = entry->reader;
    const Node *adhesion = find_key(entry->node, "adhesion");
    const Node *limit = find_key(entry->node, "shear_limit");
    interface->friction = scalar(read_in_range(reader, find_key(entry->node, "friction"), 0,
                                               MAX_FRICTION, entry->problem->contact.friction));
    interface->adhesion = scalar(read_in_range(reader, adhesion, 0, INFINITY, 0));
    interface->shear_limit = scalar(read_in_range(reader, limit, 0, INFINITY, INFINITY));
    if (needs_contact_area(interface) &&
        (!deforms(entry->body[0]) || has_family(entry->problem, FAMILY_NET)))
        reject_value(reader, adhesion ? adhesion : limit,
                     "acts on an area of contact, so it needs a body of WLS or the GIMP family");
}

static Interface read_interface(Entry *entry, const char *const *names) {
    expect_keys(entry->reader, entry->node,
                NAMES("between", "bonded", "interference", "friction", "adhesion", "shear_limit"));
    read_pair(entry, names);
    const Node *bonded = find_key(entry->node, "bonded");
    const Node *interference = find_key(entry->node, "interference");
    Interface interface = {.pair = pair_key(entry->index[0], entry->index[1]),
                           .is_bonded = read_switch(entry->reader, bonded, false)};
    read_strength(entry, &interface);
    if (interface.is_bonded)
        read_bond(entry, bonded);
    else if (read_switch(entry->reader, interference, false))
        read_interference(entry, interference, &interface);
    return interface;
}

static int compare_pairs(const void *a, const void *b) {
    const uint32_t first = ((const Interface *)a)->pair;
    const uint32_t second = ((const Interface *)b)->pair;
    return (first > second) - (first < second);
}

void read_interfaces(Reader *reader, const Node *list, const char *const *names, Problem *problem) {
    if (list)
        expect_kind(reader, list, NODE_LIST);
    const int count = list ? list->count : 0;
    Interface *table = allocate(reader->guard, count + UNLISTED_INTERFACES, sizeof *table);
    for (int i = 0; i < count; i++) {
        Entry entry = {reader, problem, .node = list->items[i]};
        table[i] = read_interface(&entry, names);
        for (int earlier = 0; earlier < i; earlier++)
            if (table[earlier].pair == table[i].pair)
                reject_value(reader, entry.node, "is for the same two bodies as interfaces.%d",
                             earlier);
    }
    qsort(table, count, sizeof *table, compare_pairs);
    Interface *unlisted = table + count;
    unlisted[ANY_PAIR] = unlisted[PAIR_THAT_DEFORMS] =
        (Interface){.friction = scalar(problem->contact.friction), .shear_limit = scalar(INFINITY)};
    if (problem->contact.welded) {
        unlisted[PAIR_THAT_DEFORMS].is_bonded = true;
        unlisted[PAIR_THAT_DEFORMS].friction = scalar(MAX_FRICTION);
    }
    problem->interfaces = (Interfaces){table, count};
}
