/* The bytecode that case-file expressions compile to, and its evaluator. It always works in double
 * precision: fields take absolute positions, which single precision could not resolve. */
#ifndef PHYSICS_BYTECODE_H
#define PHYSICS_BYTECODE_H

#include "portable.h"

/* Each row: the operation, its name in a case file, its argument count, and its value. */
/* clang-format off */
#define OPERATIONS(ROW)                           \
    ROW(ADD, "+", 2, a + b)                       \
    ROW(SUBTRACT, "-", 2, a - b)                  \
    ROW(MULTIPLY, "*", 2, a * b)                  \
    ROW(DIVIDE, "/", 2, a / b)                    \
    ROW(NEGATE, "-", 1, -a)                       \
    ROW(LESS, "<", 2, a < b ? 1.0 : 0.0)          \
    ROW(AT_MOST, "<=", 2, a <= b ? 1.0 : 0.0)     \
    ROW(EQUAL, "==", 2, a == b ? 1.0 : 0.0)       \
    ROW(IF, "if", 3, a != 0 ? b : c)              \
    ROW(MIN, "min", 2, a < b ? a : b)             \
    ROW(MAX, "max", 2, a < b ? b : a)             \
    ROW(POWER, "pow", 2, pow(a, b))               \
    ROW(ABS, "abs", 1, fabs(a))                   \
    ROW(SIGN, "sign", 1, (a > 0) - (a < 0))       \
    ROW(FLOOR, "floor", 1, floor(a))              \
    ROW(CEIL, "ceil", 1, ceil(a))                 \
    ROW(SQRT, "sqrt", 1, sqrt(a))                 \
    ROW(EXP, "exp", 1, exp(a))                    \
    ROW(LOG, "log", 1, log(a))                    \
    ROW(LOG10, "log10", 1, log10(a))              \
    ROW(SIN, "sin", 1, sin(a))                    \
    ROW(COS, "cos", 1, cos(a))                    \
    ROW(TAN, "tan", 1, tan(a))                    \
    ROW(ASIN, "asin", 1, asin(a))                 \
    ROW(ACOS, "acos", 1, acos(a))                 \
    ROW(ATAN, "atan", 1, atan(a))                 \
    ROW(ATAN2, "atan2", 2, atan2(a, b))           \
    ROW(SINH, "sinh", 1, sinh(a))                 \
    ROW(COSH, "cosh", 1, cosh(a))                 \
    ROW(TANH, "tanh", 1, tanh(a))
/* clang-format on */

#define OPERATION_CONSTANT(op, name, arguments, value) OP_##op,
typedef enum {
    OPERATIONS(OPERATION_CONSTANT) OP_CONSTANT,
    OP_VARIABLE,
    OP_PLACED, /* these two read the Known value whose index is their constant */
    OP_TIMED,
    OP_TABLE,
    OP_TABLE_SLOPE,
    OP_OUTPUT
} Operation;

/* The reference position, the time, and the current position. */
enum { VARIABLE_TIME = 3, VARIABLE_POSITION = 4, VARIABLES = 7, MAX_REGISTERS = 160 };

/* One instruction serves this many points, so that a CPU decodes it once for several vectors. */
#ifdef __CUDACC__
enum { POINTS = 1 };
#else
enum { POINTS = 32 };
#endif

typedef struct {
    double c[POINTS];
} Points;

/* result = op(argument...) on registers. OP_VARIABLE reads the variable argument[0]; OP_OUTPUT
 * writes to the output `result`. A result never shares a register with its arguments.
 * A look-up in a table has the number of rows as its constant, and the rows follow it: x, then y,
 * as the constants of two instructions each. */
typedef struct {
    double constant;
    uint8_t op;
    uint8_t uniform; /* the same at every point, so worth computing once */
    uint8_t result;
    uint8_t argument[3];
} Instruction;

INLINE void run_operation(int op, int points, double *__restrict__ result, const double *first,
                          const double *second, const double *third) {
#define OPERATION_CASE(name, text, arguments, value)          \
    case OP_##name:                                           \
        for (int p = 0; p < points; p++) {                    \
            const double a = first[p];                        \
            const double b = (arguments) > 1 ? second[p] : 0; \
            const double c = (arguments) > 2 ? third[p] : 0;  \
            (void)b, (void)c;                                 \
            result[p] = (value);                              \
        }                                                     \
        break;
    switch (op) {
        OPERATIONS(OPERATION_CASE)
    default: break;
    }
}

/* Linear between the rows, whose x ascend, and level beyond them. */
INLINE double look_up(int op, const Instruction *row, int rows, double x) {
    if (x < row[0].constant || x >= row[2 * rows - 2].constant) {
        double end = row[x < row[0].constant ? 1 : 2 * rows - 1].constant;
        return op == OP_TABLE ? end : 0;
    }
    while (rows > 2) {
        int half = rows / 2;
        bool above = x >= row[2 * half].constant;
        row += above ? 2 * half : 0;
        rows = above ? rows - half : half + 1;
    }
    double slope = (row[3].constant - row[1].constant) / (row[2].constant - row[0].constant);
    return op == OP_TABLE ? row[1].constant + slope * (x - row[0].constant) : slope;
}

/* Values that other programs have worked out: those of the points' reference positions alone, a
 * row for each, and those of the time alone. */
typedef struct {
    const double *placed;
    size_t stride;
    const double *timed;
} Known;

/* NOLINTBEGIN(clang-analyzer-core.NullDereference): only a hoisted program reads `known` */
/* Runs a program at the first `points` points. Outputs that it does not set are left alone. `reg`
 * is work space, for as many registers as it uses. */
SHARED void run_program_with(const Instruction *program, int instructions, int points,
                             const Points variable[VARIABLES], Known known, Points *output,
                             Points *reg) {
    for (int i = 0; i < instructions; i++) {
        const Instruction code = program[i];
        if (code.op == OP_OUTPUT) {
            output[code.result] = reg[code.argument[0]];
            continue;
        }
        double *result = reg[code.result].c;
        const int needed = POINTS == 1 || code.uniform ? 1 : points;
        if (code.op == OP_VARIABLE) {
            reg[code.result] = variable[code.argument[0]];
        } else if (code.op == OP_CONSTANT) {
            result[0] = code.constant;
        } else if (code.op == OP_PLACED) {
            reg[code.result] =
                *(const Points *)(known.placed + (size_t)code.constant * known.stride);
        } else if (code.op == OP_TIMED) {
            result[0] = known.timed[(int)code.constant];
        } else if (code.op >= OP_TABLE) {
            for (int p = 0; p < needed; p++)
                result[p] = look_up(code.op, program + i + 1, (int)code.constant,
                                    reg[code.argument[0]].c[p]);
            i += 2 * (int)code.constant;
        } else {
            run_operation(code.op, needed, result, reg[code.argument[0]].c, reg[code.argument[1]].c,
                          reg[code.argument[2]].c);
        }
        if (POINTS > 1 && code.uniform) {
            const double value = result[0];
            for (int p = 0; p < POINTS; p++)
                result[p] = value;
        }
    }
}
/* NOLINTEND(clang-analyzer-core.NullDereference) */

INLINE void run_program(const Instruction *program, int instructions, int points,
                        const Points variable[VARIABLES], Points *output) {
    const Known none = ZERO;
    Points reg[MAX_REGISTERS];
    run_program_with(program, instructions, points, variable, none, output, reg);
}

#endif
