/* Ranks a function's instructions in Bourdoncle's weak topological order: forward edges go up in
 * rank, and a loop is ranked below all that follows it. Running the lowest-ranked lanes first then
 * brings a warp back together as soon as it can be. */
#include "ptx.h"

#include <limits.h>
#include <stdlib.h>

typedef struct {
    Instruction *code;
    int *number; /* in depth-first order; 0 if not yet seen, INT_MAX once ranked */
    int *stack;
    int depth, seen;
    int rank; /* counts down */
} Walk;

static int successors(const Walk *walk, int at, int next[2]) {
    const Instruction *instruction = &walk->code[at];
    Opcode op = instruction->op;
    int count = 0;
    if (op == OP_bra)
        next[count++] = instruction->target;
    if (instruction->guard != NO_GUARD ||
        (op != OP_bra && op != OP_ret && op != OP_exit && op != OP_trap))
        next[count++] = at + 1;
    return count;
}

/* Returns the earliest instruction on the stack that can be reached from here. */
static int visit(Walk *walk, int at) {
    walk->stack[walk->depth++] = at;
    int head = walk->number[at] = ++walk->seen;
    bool in_loop = false;
    int next[2];
    int count = successors(walk, at, next);
    for (int i = 0; i < count; i++) {
        int reached = walk->number[next[i]] ? walk->number[next[i]] : visit(walk, next[i]);
        if (reached <= head) {
            head = reached;
            in_loop = true;
        }
    }
    if (head != walk->number[at])
        return head;
    walk->number[at] = INT_MAX;
    while (walk->stack[--walk->depth] != at) /* forget the loop's body, and rank it afresh */
        walk->number[walk->stack[walk->depth]] = 0;
    for (int i = 0; in_loop && i < count; i++)
        if (walk->number[next[i]] == 0)
            visit(walk, next[i]);
    walk->code[at].rank = --walk->rank;
    return head;
}

void rank_instructions(Module *module, const Function *function) {
    for (int i = function->first; i < function->end; i++)
        if (module->instructions[i].op == OP_bra)
            module->instructions[module->instructions[i].target].is_target = true;
    /* Lanes in a called function go before those still in the kernel. */
    Walk walk = {.code = module->instructions,
                 .number = new_memory(function->end * sizeof(int)),
                 .stack = new_memory(function->end * sizeof(int)),
                 .rank = function->is_kernel ? INT_MAX : function->end};
    visit(&walk, function->first);
    free(walk.number);
    free(walk.stack);
}
