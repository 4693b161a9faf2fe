/* The rules of differentiation. */
#include "expression.h"

#define NUMBER(value) constant_term(graph, value)
#define CALL(op, a) make_term(graph, OP_##op, a, NULL, NULL)
#define BINARY(op, a, b) make_term(graph, OP_##op, a, b, NULL)
#define PLUS(a, b) BINARY(ADD, a, b)
#define MINUS(a, b) BINARY(SUBTRACT, a, b)
#define TIMES(a, b) BINARY(MULTIPLY, a, b)
#define OVER(a, b) BINARY(DIVIDE, a, b)

/* f'(a) for a term f(a). Steps count as flat. */
static Term *slope(Graph *graph, Term *f) {
    Term *a = f->argument[0];
    switch (f->op) {
    case OP_ABS: return CALL(SIGN, a);
    case OP_SQRT: return OVER(NUMBER(0.5), f);
    case OP_EXP: return f;
    case OP_LOG: return OVER(NUMBER(1), a);
    case OP_LOG10: return OVER(NUMBER(1 / log(10)), a);
    case OP_SIN: return CALL(COS, a);
    case OP_COS: return CALL(NEGATE, CALL(SIN, a));
    case OP_TAN: return PLUS(NUMBER(1), TIMES(f, f));
    case OP_ASIN: return OVER(NUMBER(1), CALL(SQRT, MINUS(NUMBER(1), TIMES(a, a))));
    case OP_ACOS: return OVER(NUMBER(-1), CALL(SQRT, MINUS(NUMBER(1), TIMES(a, a))));
    case OP_ATAN: return OVER(NUMBER(1), PLUS(NUMBER(1), TIMES(a, a)));
    case OP_SINH: return CALL(COSH, a);
    case OP_COSH: return CALL(SINH, a);
    case OP_TANH: return MINUS(NUMBER(1), TIMES(f, f));
    case OP_TABLE: return table_term(graph, OP_TABLE_SLOPE, f->table, a);
    default: return NUMBER(0);
    }
}

static Term *chain_rule(Graph *graph, Term *f, int variable) {
    Term *a = f->argument[0];
    Term *b = f->argument[1];
    Term *da = differentiate(graph, a, variable);
    Term *db = b ? differentiate(graph, b, variable) : NULL;
    switch (f->op) {
    case OP_ADD: return PLUS(da, db);
    case OP_SUBTRACT: return MINUS(da, db);
    case OP_NEGATE: return CALL(NEGATE, da);
    case OP_MULTIPLY: return PLUS(TIMES(da, b), TIMES(a, db));
    case OP_DIVIDE: return TIMES(MINUS(da, TIMES(f, db)), OVER(NUMBER(1), b));
    case OP_IF:
        return make_term(graph, OP_IF, a, db, differentiate(graph, f->argument[2], variable));
    case OP_MIN: return make_term(graph, OP_IF, BINARY(LESS, a, b), da, db);
    case OP_MAX: return make_term(graph, OP_IF, BINARY(LESS, a, b), db, da);
    case OP_POWER:
        return PLUS(TIMES(TIMES(b, BINARY(POWER, a, MINUS(b, NUMBER(1)))), da),
                    TIMES(TIMES(f, CALL(LOG, a)), db));
    case OP_ATAN2: return OVER(MINUS(TIMES(da, b), TIMES(a, db)), PLUS(TIMES(a, a), TIMES(b, b)));
    default: return TIMES(slope(graph, f), da);
    }
}

Term *differentiate(Graph *graph, Term *term, int variable) {
    if (!(term->depends >> variable & 1))
        return NUMBER(0);
    if (term->op == OP_VARIABLE)
        return NUMBER(1);
    if (!term->derivative[variable])
        term->derivative[variable] = chain_rule(graph, term, variable);
    return term->derivative[variable];
}
