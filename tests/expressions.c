/* Parsing, evaluating and differentiating expressions. */
#include "harness.h"
#include "host/expression/expression.h"

typedef struct {
    const char *text;
    const char *along; /* the variables to differentiate by, as indices: "03" is X, then t */
    double at[VARIABLE_POSITION];
    double value;
} Query;

static void answer(Guard *guard, void *argument) {
    Query *query = argument;
    Graph *graph = allocate(guard, 1, sizeof *graph);
    graph->guard = guard;
    Scope scope = {.dimension = 3, .names = (const char *const[]){NULL}};
    Term *term = parse_expression(graph, &scope, query->text, (Location){"e", 1, 1});
    for (const char *v = query->along; *v; v++)
        term = differentiate(graph, term, *v - '0');
    evaluate_code(compile_terms(graph, &term, 1), query->at, &query->value, 1);
}

static wlspic_status ask(Query *query, wlspic_error *error) {
    Arena arena = {0};
    wlspic_status status = guarded_call(&arena, error, answer, query);
    arena_free(&arena);
    return status;
}

static double value_at(const char *text, const char *along, double x) {
    Query query = {text, along, {x, 2, 3, 4}, 0};
    wlspic_error error = {""};
    ck_assert_msg(ask(&query, &error) == WLSPIC_OK, "%s", error.message);
    return query.value;
}

static const struct {
    const char *text;
    double value;
} values[] = {
    {"1 + 2*3 - 4/8", 6.5},
    {"8 - 3 - Y", 3},
    {"12 / Y / Z", 2},
    {"-Y^2", -4},
    {"Y^Z^2", 512},
    {"Y^-2", 0.25},
    {"t^-0.5 + t**1.5", 8.5},
    {"(1 + Y)*(Z - 1)", 6},
    {"1e3 + .5E-1", 1000.05},
    {"cos(pi*Z)", -1},
    {"min(t, Z, Y)", 2},
    {"max(X, Y)", 2},
    {"if(X < Y, 7, 8)", 7},
    {"if(X >= Y, 7, 8)", 8},
    {"(Y == 2) + (Y != 2)*5 + (Z > Y) + (Y <= 2)", 3},
    {"atan2(Y, -Y)", 0.75 * M_PI},
    {"floor(-X) + ceil(X) + sign(-Y) + abs(-Z)", 2},
};

LOOP_TEST(HOST, expressions_have_the_usual_meaning, COUNT(values)) {
    ASSERT_NEAR(value_at(values[_i].text, "", 0.5), values[_i].value, 1e-12);
}

static const char *const smooth[] = {
    "sqrt(X*Y)",           "exp(X^2)",     "log(X) + log10(3*X)",
    "sin(X)*cos(2*X)",     "tan(X)",       "asin(X)",
    "acos(X^2)",           "atan(3*X)",    "atan2(X, 1 - X^2)",
    "sinh(X) + cosh(2*X)", "tanh(2*X)",    "X^2.7",
    "Y^X + X^X",           "1/(1 + X^3)",  "abs(-X^2)",
    "min(X^2, Y)",         "max(X^3, -Y)", "if(X > 1, X, X^4)",
    "-X^5 - floor(X)",
};

LOOP_TEST(HOST, derivatives_match_finite_differences, COUNT(smooth)) {
    const char *f = smooth[_i];
    const double x = 0.4;
    const double e = 1e-4;
    double ahead = value_at(f, "", x + e);
    double behind = value_at(f, "", x - e);
    ASSERT_NEAR(value_at(f, "0", x), (ahead - behind) / (2 * e), 1e-6);
    ASSERT_NEAR(value_at(f, "00", x), (ahead - 2 * value_at(f, "", x) + behind) / (e * e), 1e-5);
}

TEST(HOST, mixed_derivatives) {
    ASSERT_NEAR(value_at("X^2 * Y^3 * sin(t) + Z", "013", 0.5), 12 * cos(4), 1e-13);
}

static const char *const mistakes[][2] = {
    {"1 +", "e:1:4: expected a number"},
    {"2 X", "e:1:3: expected an operator"},
    {"(1 + X", "expected ')'"},
    {"1 + sine(X)", "e:1:5: unknown function 'sine'; did you mean 'sin'?"},
    {"2*XX", "e:1:3: unknown name 'XX' in a number or expression; did you mean 'X'?"},
    {"if(X, 1)", "'if' takes 3 arguments, not 2"},
    {"sin(X, 1, 2, 3)", "'sin' takes 1 argument, not 4"},
};

LOOP_TEST(HOST, mistakes_are_located, COUNT(mistakes)) {
    wlspic_error error;
    ck_assert_int_eq(ask(&(Query){.text = mistakes[_i][0], .along = ""}, &error), WLSPIC_BAD_INPUT);
    ASSERT_CONTAINS(error.message, mistakes[_i][1]);
}

LOOP_TEST(HOST, huge_expressions_are_refused, 2) {
    enum { LENGTH = 100001 };
    char *text = test_memory(LENGTH);
    for (int i = 0; i < LENGTH; i++)
        text[i] = (_i ? "X+" : "((")[i % 2];
    wlspic_error error;
    ck_assert_int_eq(ask(&(Query){.text = text, .along = ""}, &error), WLSPIC_BAD_INPUT);
    ASSERT_CONTAINS(error.message, " deep");
}

typedef struct {
    const char *text;
    int most;                    /* values of each kind that may be hoisted */
    int placed, operations_left; /* as expected */
} Split;

static const Split splits[] = {
    {"0.1*cos(3*t)*(6 - 9*sqrt(X^2 + Y^2))*X", 4, 1, 1},
    {"X*sin(t)/Y - sin(t)*Z", 4, 1, 1},
    {"exp(X)*t^2 + exp(X)*cos(t)", 4, 1, 1},
    {"sin(X*Y - 2*t)", 4, 1, 2},
    {"if(X^2 > t, log(Y), -t*X)", 4, 2, 3},
    {"exp(X) + sin(t*cos(Y))*sqrt(t)", 1, 1, 5},
    {"X*Y + Z", 0, 0, 2},
};

static void check_split(Guard *guard, void *argument) {
    const Split *split = argument;
    const double at[VARIABLE_POSITION] = {1.3, 2, 3, 0.7};
    Graph *graph = allocate(guard, 1, sizeof *graph);
    graph->guard = guard;
    Scope scope = {.dimension = 3, .names = (const char *const[]){NULL}};
    Term *term = parse_expression(graph, &scope, split->text, (Location){"e", 1, 1});
    const Code whole = compile_terms(graph, &term, 1);
    const SplitCode code = split_terms(graph, &term, 1, whole, split->most, split->most);
    double expected;
    double placed[MAX_POINT_OUTPUTS];
    double timed[MAX_POINT_OUTPUTS];
    evaluate_code(whole, at, &expected, 1);
    evaluate_code(code.of_place, (double[]){at[0], at[1], at[2], NAN}, placed, MAX_POINT_OUTPUTS);
    evaluate_code(code.of_time, (double[]){NAN, NAN, NAN, at[3]}, timed, MAX_POINT_OUTPUTS);
    Points variable[VARIABLES] = {0};
    Points rows[MAX_POINT_OUTPUTS] = {0};
    Points result = {{0}};
    Points registers[MAX_REGISTERS];
    for (int i = 0; i < MAX_POINT_OUTPUTS; i++) {
        variable[i].c[0] = at[i];
        rows[i].c[0] = placed[i];
    }
    run_program_with(code.rest.instructions, code.rest.length, 1, variable,
                     (Known){(const double *)rows, POINTS, timed}, &result, registers);
    ASSERT_NEAR(result.c[0], expected, 1e-14 * fabs(expected));
    int operations = 0;
    for (int i = 0; i < code.rest.length; i++)
        operations += code.rest.instructions[i].op < OP_CONSTANT;
    ck_assert_int_eq(code.placed_values, split->placed);
    ck_assert_int_eq(operations, split->operations_left);
}

LOOP_TEST(HOST, what_depends_on_place_or_time_alone_is_split_off, COUNT(splits)) {
    Arena arena = {0};
    Split split = splits[_i];
    ASSERT_OK(guarded_call(&arena, &error, check_split, &split));
    arena_free(&arena);
}
