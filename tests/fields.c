#include "fields.h"

enum { MAX_FIELDS = 256 };

static struct {
    Run *run;
    Field field;
} fields[MAX_FIELDS];
static int field_count;

Field *test_field(Run *run, FieldPlace place, int components) {
    ck_assert_int_lt(field_count, MAX_FIELDS);
    fields[field_count].run = run;
    fields[field_count].field = open_field(run, place, components);
    return &fields[field_count++].field;
}

void close_test_fields(void) {
    for (; field_count > 0; field_count--)
        close_field(fields[field_count - 1].run, &fields[field_count - 1].field);
}

Field *random_field(Run *run, FieldPlace place, int components) {
    Field *field = test_field(run, place, components);
    const int count = field_row(run, field, 0).count;
    double *values = test_memory(count * sizeof *values);
    for (int c = 0; c < components; c++) {
        for (int i = 0; i < count; i++)
            values[i] = random_number();
        upload_row(run, field_row(run, field, c), values);
    }
    return field;
}

Field *sampled_field(Run *run, double (*function)(Point at, int dimension)) {
    const Particles *particles = &run->state.particles;
    Point *places = test_memory(particles->count * sizeof *places);
    double *values = test_memory(particles->count * sizeof *values);
    for (int k = 0; k < run->problem->dimension; k++) {
        download_row(run, particle_row(run, particles->reference, k, ELEMENT_DOUBLE), values);
        for (int p = 0; p < particles->count; p++)
            places[p].c[k] = values[p];
    }
    for (int p = 0; p < particles->count; p++)
        values[p] = function(places[p], run->problem->dimension);
    Field *field = test_field(run, ON_PARTICLES, 1);
    upload_row(run, field_row(run, field, 0), values);
    return field;
}

double weighted_square(Run *run, const Field *x, const Field *w) {
    Field *weighted = test_field(run, x->place, x->components);
    combine_fields(run, 1, x, 0, weighted);
    multiply_field(run, weighted, w);
    return dot_fields(run, x, weighted);
}
