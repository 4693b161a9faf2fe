/* A step describes two formats that never change again, so it spells out their names and sizes
 * instead of taking them from today's code. The records that it replaces stay, unread. */
#include "migration.h"

#include "contents.h"

#include <string.h>

static void rename_record(Archive *archive, const char *from, const char *to) {
    const Record *old = find_record(archive, from);
    if (old)
        add_record(archive, (Record){to, old->data, old->bytes});
}

/* Every component of a particle array. */
static void rename_array(Archive *archive, const char *from, const char *to) {
    for (int c = 0; find_record(archive, record_name(archive, "particles.%s.%d", from, c)); c++)
        rename_record(archive, record_name(archive, "particles.%s.%d", from, c),
                      record_name(archive, "particles.%s.%d", to, c));
}

/* A record of structs whose members all have one size, read member by member. */
typedef struct {
    const char *data;
    int64_t rows;
    size_t row_bytes, member_bytes;
} Structs;

static Structs open_structs(Archive *archive, const char *name, size_t members,
                            size_t member_bytes) {
    Structs structs = {.row_bytes = members * member_bytes, .member_bytes = member_bytes};
    if (members > 0)
        structs.data = find_list(archive, name, structs.row_bytes, &structs.rows);
    return structs;
}

/* Makes the structs' next member a record of its own. */
static void split_off(Archive *archive, Structs *structs, const char *name) {
    char *column = archive_memory(archive, structs->rows, structs->member_bytes);
    if (!column)
        return;
    for (int64_t row = 0; row < structs->rows; row++)
        memcpy(column + row * structs->member_bytes, structs->data + row * structs->row_bytes,
               structs->member_bytes);
    add_record(archive, (Record){name, column, structs->rows * structs->member_bytes});
    structs->data += structs->rows > 0 ? structs->member_bytes : 0;
}

/* `names` has a word for each member, with a space after each. */
static void split_off_all(Archive *archive, Structs *structs, const char *prefix,
                          const char *names) {
    for (const char *end; (end = strchr(names, ' ')); names = end + 1)
        split_off(archive, structs,
                  record_name(archive, "%s.%.*s", prefix, (int)(end - names), names));
}

/* ---- From format 1, which held structs whole and running sums by their position ---- */

static void split_sums(Archive *archive, Structs *structs, const char *prefix,
                       const char **labels) {
    split_off_all(archive, structs, prefix, "duration reaction_work contact_dissipation ");
    for (; *labels; labels++)
        split_off_all(archive, structs, record_name(archive, "%s.impulse.%s", prefix, *labels),
                      "x y z ");
}

static void split_history(Archive *archive, const Problem *problem) {
    Structs structs = open_structs(archive, "history", 18, 8);
    split_off_all(archive, &structs, "history",
                  "step time dt particles mass volume kinetic_energy strain_energy work "
                  "material_dissipation damping_dissipation momentum_x momentum_y momentum_z "
                  "squared_error squared_stress_error max_error max_stress_error ");
    int64_t sums; /* a case that had no use for them kept none */
    find_list(archive, "balances", 8, &sums);
    const char **labels = impulse_labels(problem, archive);
    int64_t expected = 3;
    for (const char **label = labels; label && *label; label++)
        expected += 3;
    if (sums != 0 && sums != expected)
        archive_fault(archive, "its record 'balances' does not have the size that the case needs");
    if (!labels || archive->status)
        return;
    Structs totals = open_structs(archive, "balances", sums, 8);
    structs = open_structs(archive, "history_values", sums + 12 * problem->probe_count, 8);
    if (sums > 0) {
        split_sums(archive, &totals, "sums", labels);
        split_sums(archive, &structs, "history", labels);
    }
    for (int i = 0; i < problem->probe_count; i++)
        split_off_all(archive, &structs,
                      record_name(archive, "history.probe.%s", problem->probes[i].label),
                      "ux uy uz vx vy vz sxx syy szz sxy syz sxz ");
}

/* A held particle had the position of its constraint's first sum, which was 21, 24 and so on. It
 * now has the constraint's number, from 1. */
static void number_constraints(Archive *archive, const Problem *problem, int axis) {
    const char *name = record_name(archive, "particles.holder.%d", axis);
    const size_t real = problem->single ? sizeof(float) : sizeof(double);
    int64_t count = 0;
    const void *old = find_record(archive, name) ? find_list(archive, name, real, &count) : NULL;
    void *numbers = old ? archive_memory(archive, count, real) : NULL;
    if (!numbers)
        return;
    for (int64_t p = 0; p < count; p++) {
        const double sum = problem->single ? ((const float *)old)[p] : ((const double *)old)[p];
        const double number = sum == 0 ? 0 : (sum - 18) / 3;
        if (problem->single)
            ((float *)numbers)[p] = (float)number;
        else
            ((double *)numbers)[p] = number;
    }
    add_record(archive, (Record){record_name(archive, "particles.constraint.%d", axis), numbers,
                                 count * real});
}

/* Rubble then kept no opening, so its cracks start closed, and no dissipation unless it had failed.
 */
static void name_material_state(Archive *archive, const Problem *problem) {
    rename_array(archive, "strain", "state.strain");
    rename_array(archive, "plastic_strain", "state.plastic_strain");
    rename_array(archive, "dissipation", "state.dissipation");
    int64_t particles;
    find_list(archive, "particles.id.0", sizeof(int32_t), &particles);
    const size_t bytes = particles * (problem->single ? sizeof(float) : sizeof(double));
    const void *zeros = archive_memory(archive, bytes, 1);
    add_record(archive, (Record){"particles.state.opening.0", zeros, bytes});
    if (!find_record(archive, "particles.dissipation.0"))
        add_record(archive, (Record){"particles.state.dissipation.0", zeros, bytes});
}

static void split_net_points(Archive *archive, int dimension) {
    const int matrix = dimension * dimension;
    const int symmetric = dimension == 2 ? 4 : 6;
    if (!find_record(archive, "net.history"))
        return;
    Structs structs = open_structs(archive, "net.history", matrix + symmetric + 6, 8);
    for (int c = 0; c < matrix; c++)
        split_off(archive, &structs, record_name(archive, "net.gradient.%d", c));
    for (int c = 0; c < symmetric; c++)
        split_off(archive, &structs, record_name(archive, "net.state.strain.%d", c));
    split_off_all(
        archive, &structs, "net",
        "state.plastic_strain.0 state.dissipation.0 modulus excess_energy softened has_failed ");
}

static void from_format_1(Archive *archive, const Problem *problem) {
    rename_record(archive, "clock.retired", "clock.removed_surface");
    rename_record(archive, "clock.is_troubled", "clock.needs_hand_over");
    rename_array(archive, "load_point", "surface_point");
    for (int axis = 0; axis < problem->dimension; axis++)
        number_constraints(archive, problem, axis);
    Structs structs = open_structs(archive, "hand_overs", 4, 8);
    split_off_all(archive, &structs, "hand_overs", "body step time cause ");
    structs = open_structs(archive, "troubles", 3, 4);
    split_off_all(archive, &structs, "hand_over_flags", "0 1 2 ");
    split_history(archive, problem);
    name_material_state(archive, problem);
    split_net_points(archive, problem->dimension);
}

void migrate(Archive *archive, const Problem *problem) {
    static void (*const steps[])(Archive *, const Problem *) = {from_format_1};
    _Static_assert(sizeof steps / sizeof *steps == CHECKPOINT_FORMAT - 1,
                   "each older format needs its step");
    for (; archive->format < CHECKPOINT_FORMAT; archive->format++) {
        steps[archive->format - 1](archive, problem);
        index_records(archive);
    }
}
