/* From --vary and --rows to members, each with a case file of its own. */
#include "host/formats/csv.h"
#include "host/support/fingerprint.h"
#include "host/support/names.h"
#include "sweep.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_FAULTS_SHOWN = 10 };

static void append_text(const Sweep *sweep, json_t *list, const char *text) {
    if (json_array_append_new(list, json_string(text)) != 0)
        reject(sweep->guard, (Location){0}, "'%s' is not UTF-8", text);
}

static void take_keys(Sweep *sweep, const Csv *rows) {
    const Arguments *arguments = sweep->arguments;
    json_t *keys = keep_json(sweep, json_array());
    for (int c = 0; c < rows->columns; c++) {
        bool is_repeated = find_name(rows->names, rows->names[c]) < c;
        for (int f = 0; f < arguments->factor_count; f++)
            is_repeated |= strcmp(arguments->factors[f].key, rows->names[c]) == 0;
        if (is_repeated)
            reject(sweep->guard, (Location){rows->path, 0, 0}, "the key '%s' is given twice",
                   rows->names[c]);
        append_text(sweep, keys, rows->names[c]);
    }
    for (int f = 0; f < arguments->factor_count; f++)
        append_text(sweep, keys, arguments->factors[f].key);
    if (member_count(sweep) == 0)
        json_array_extend(sweep->keys, keys);
    if (!json_equal(keys, sweep->keys))
        reject(sweep->guard, (Location){sweep->folder, 0, 0},
               "this holds a sweep of other keys, or of the same in another order, such as %s; "
               "choose another folder with -o",
               describe_member(sweep, 0));
}

/* The last --vary changes fastest, and the row slowest. */
static json_t *combination(const Sweep *sweep, const Csv *rows, int index) {
    const Arguments *arguments = sweep->arguments;
    json_t *values = keep_json(sweep, json_array());
    int stride = (int)count_combinations(arguments);
    for (int c = 0; c < rows->columns; c++)
        append_text(sweep, values, csv_cell(rows, index / stride, c));
    for (const Factor *f = arguments->factors; f < arguments->factors + arguments->factor_count;
         f++) {
        stride /= f->count;
        append_text(sweep, values, f->values[index / stride % f->count]);
    }
    return values;
}

/* Takes over a malloc'ed string. */
static const char *adopt(const Sweep *sweep, char *text) {
    json_t *string = text ? json_string_nocheck(text) : NULL;
    free(text);
    return json_string_value(keep_json(sweep, string));
}

/* The list of the members that have these values. Values that are asked for twice run twice. */
static json_t *alike(const Sweep *sweep, json_t *index, const json_t *values) {
    const char *key = adopt(sweep, json_dumps(values, JSON_COMPACT));
    if (!json_object_get(index, key))
        json_object_set_new(index, key, json_array());
    return require_memory(sweep->guard, json_object_get(index, key));
}

/* Members that the folder has keep their numbers, and new ones follow them. */
static void want_members(const Sweep *sweep, const Csv *rows, int count) {
    json_t *index = keep_json(sweep, json_object());
    for (int m = 0; m < member_count(sweep); m++) {
        json_t *member = member_at(sweep, m);
        json_object_set_new(member, "wanted", json_false());
        json_array_append(alike(sweep, index, json_object_get(member, "values")), member);
    }
    for (int i = 0; i < count; i++) {
        json_t *values = combination(sweep, rows, i);
        json_t *unclaimed = alike(sweep, index, values);
        json_t *member = json_array_get(unclaimed, 0);
        if (!member) {
            member = keep_json(sweep, json_pack("{sO}", "values", values));
            json_array_append(sweep->members, member);
        }
        json_array_remove(unclaimed, 0);
        json_object_set_new(member, "wanted", json_true());
    }
}

/* An empty cell of --rows leaves the case's own value. */
static wlspic_status load_member(Sweep *sweep, int member, wlspic_error *error) {
    const json_t *values = json_object_get(member_at(sweep, member), "values");
    wlspic_case_free(sweep->input);
    TRY(load_case(sweep->arguments, &sweep->input, error));
    for (size_t k = 0; k < json_array_size(values); k++) {
        const char *value = json_string_value(json_array_get(values, k));
        if (*value)
            TRY(wlspic_case_set(sweep->input, json_string_value(json_array_get(sweep->keys, k)),
                                value, error));
    }
    return WLSPIC_OK;
}

/* On the CPU, so that this process never holds a GPU, and may be on a login node. */
static wlspic_status try_member(const Sweep *sweep, wlspic_error *error) {
    const wlspic_settings options = {.size = sizeof(wlspic_settings),
                                     .backend = WLSPIC_BACKEND_CPU,
                                     .threads = sweep->arguments->options.threads};
    wlspic_simulation *simulation;
    const wlspic_status status = wlspic_create_with(sweep->input, &options, &simulation, error);
    if (status == WLSPIC_RESOURCE_FAILED && sweep->arguments->slurm) {
        fprintf(stderr, "warning: a case is left for the nodes to check: %s\n", error->message);
        return WLSPIC_OK;
    }
    TRY(status);
    const bool is_cpu_only = wlspic_get_summary(simulation)->is_cpu_only;
    wlspic_destroy(simulation);
    if (is_cpu_only && sweep->arguments->options.backend == WLSPIC_BACKEND_CUDA)
        return fail(error, WLSPIC_BAD_INPUT, "its method runs on the CPU only; use --backend auto");
    return WLSPIC_OK;
}

/* Puts the member's case in `texts`. One that the folder has must be the case that it was. */
static wlspic_status validate(Sweep *sweep, int member, const char **texts, wlspic_error *error) {
    json_t *entry = member_at(sweep, member);
    const bool is_new = !json_object_get(entry, "fingerprint");
    char *text;
    TRY(load_member(sweep, member, error));
    if (is_new)
        TRY(try_member(sweep, error));
    TRY(wlspic_case_format(sweep->input, &text, error));
    texts[member] = adopt(sweep, text);
    TRY(wlspic_case_fingerprint(sweep->input, &text, error));
    const char *fingerprint = adopt(sweep, text);
    wlspic_error change;
    if (is_new)
        json_object_set_new(entry, "fingerprint", lenient_string(fingerprint));
    else if (find_change(json_text(entry, "fingerprint"), fingerprint, NAMES(NULL), &change))
        reject(sweep->guard, (Location){sweep->folder, 0, 0},
               "the case has changed since this sweep began: %.700s. Choose another folder with -o",
               change.message);
    return WLSPIC_OK;
}

static const char **validate_all(Sweep *sweep) {
    const char **texts = allocate(sweep->guard, member_count(sweep), sizeof *texts);
    wlspic_status first = WLSPIC_OK;
    int faults = 0;
    for (int m = 0; m < member_count(sweep); m++) {
        wlspic_error error;
        const wlspic_status status = validate(sweep, m, texts, &error);
        if (!is_wanted(sweep, m)) /* it has only to show whether the case has changed */
            continue;
        if (status != WLSPIC_OK && faults++ < MOST_FAULTS_SHOWN)
            fprintf(stderr, "%s\n    with %s\n", error.message, describe_member(sweep, m));
        first = first ? first : status;
    }
    if (first != WLSPIC_OK)
        require_success(sweep->guard,
                        fail(sweep->guard->error, first,
                             "%d of the cases cannot run, so none was started", faults));
    return texts;
}

void claim_folder(Sweep *sweep) {
    Guard *guard = sweep->guard;
    if (sweep->lock >= 0)
        return;
    require_success(guard, make_folder(sweep->folder, guard->error));
    require_success(guard, lock_folder(sweep->folder, &sweep->lock, guard->error));
    read_manifest(sweep);
    const char *job = json_text(sweep->manifest, "slurm_job");
    if (*job && is_queued(sweep, job))
        reject(guard, (Location){sweep->folder, 0, 0},
               "Slurm's job %s is still working on this sweep; wait for it, or scancel it", job);
}

/* A stored case changes only if its data files have moved. */
static void store(const Sweep *sweep, const char *path, const char *text) {
    const char *stored = read_text(sweep->guard, path);
    if (!stored || strcmp(stored, text) != 0)
        require_success(sweep->guard,
                        replace_file(path, NULL, write_text, text, sweep->guard->error));
}

/* A new folder is made only now, so that a sweep that is refused leaves nothing behind. The
 * manifest comes first, without members, so that the folder is known for a sweep's if this is cut
 * short. */
static void start_folder(Sweep *sweep, const char *case_text) {
    Sweep fresh = *sweep;
    claim_folder(&fresh);
    sweep->lock = fresh.lock;
    read_manifest(&fresh);
    if (member_count(&fresh) > 0)
        reject(sweep->guard, (Location){sweep->folder, 0, 0},
               "another sweep has just started here");
    write_manifest(&fresh);
    store(sweep, make_path("%s/case.yaml", sweep->folder).text, case_text);
}

static void refuse_other_results(const Sweep *sweep) {
    for (const char *const *name =
             NAMES("case.yaml", "results.csv", "report.html", "cases", "runs", "logs", "job.sh");
         *name; name++)
        if (file_exists(sweep->folder, *name))
            reject(sweep->guard, (Location){sweep->folder, 0, 0},
                   "this has '%s', but holds no sweep; choose another folder with -o", *name);
}

void plan_members(Sweep *sweep) {
    Guard *guard = sweep->guard;
    const Arguments *arguments = sweep->arguments;
    char *case_text;
    require_success(guard, load_case(arguments, &sweep->input, guard->error));
    if (!arguments->rows && arguments->factor_count == 0)
        reject(guard, (Location){0},
               "wlspic: a sweep needs --vary, as in --vary parameters.n=16,32, or --rows");
    require_success(guard, wlspic_case_format(sweep->input, &case_text, guard->error));
    const char *base = adopt(sweep, case_text);
    const Csv rows = arguments->rows ? read_csv_of_words(guard, arguments->rows, (Location){0})
                                     : (Csv){.rows = 1};
    if (file_exists(sweep->folder, "sweep.json")) {
        claim_folder(sweep);
    } else {
        refuse_other_results(sweep);
        read_manifest(sweep);
    }
    const bool is_new = member_count(sweep) == 0;
    const double count = rows.rows * count_combinations(arguments);
    if (count > MAX_MEMBERS)
        reject(guard, (Location){0}, "wlspic: the sweep would have %.0f runs, and %d is the most",
               count, MAX_MEMBERS);
    take_keys(sweep, &rows);
    want_members(sweep, &rows, (int)count);
    const char **texts = validate_all(sweep);
    if (is_new)
        start_folder(sweep, base);
    for (const char *const *name = NAMES("cases", "logs"); *name; name++)
        require_success(guard,
                        make_folder(make_path("%s/%s", sweep->folder, *name).text, guard->error));
    for (int m = 0; m < member_count(sweep); m++)
        if (is_wanted(sweep, m))
            store(sweep, member_path(sweep, "cases", m, ".yaml").text, texts[m]);
    write_manifest(sweep);
}
