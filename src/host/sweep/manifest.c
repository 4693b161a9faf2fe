/* sweep.json: the keys that vary, and each member's values. */
#include "sweep.h"

json_t *keep_json(const Sweep *sweep, json_t *value) {
    return require_memory(sweep->guard,
                          json_array_append_new(sweep->scraps, value) == 0 ? value : NULL);
}

static bool has_strings(const json_t *list, size_t count) {
    bool is_right = json_is_array(list) && json_array_size(list) == count;
    for (size_t i = 0; is_right && i < count; i++)
        is_right = json_is_string(json_array_get(list, i));
    return is_right;
}

static json_t *load_manifest(const Sweep *sweep, Location file) {
    json_error_t fault;
    json_t *manifest = json_load_file(file.source, 0, &fault);
    if (!manifest)
        reject(sweep->guard, file, "this is damaged: %s", fault.text);
    const json_int_t format =
        json_integer_value(json_object_get(keep_json(sweep, manifest), "format"));
    if (format > SWEEP_FORMAT)
        reject(sweep->guard, file,
               "this has format %lld, from a later wlspic; this one reads up to %d",
               (long long)format, SWEEP_FORMAT);
    return manifest;
}

void read_manifest(Sweep *sweep) {
    const Location file = {print_text(sweep->guard, "%s/sweep.json", sweep->folder), 0, 0};
    sweep->manifest =
        file_exists(sweep->folder, "sweep.json")
            ? load_manifest(sweep, file)
            : keep_json(sweep, json_pack("{si s[] s[]}", "format", SWEEP_FORMAT, "keys", "runs"));
    sweep->keys = json_object_get(sweep->manifest, "keys");
    sweep->members = json_object_get(sweep->manifest, "runs");
    const size_t keys = json_array_size(sweep->keys);
    bool is_whole = has_strings(sweep->keys, keys) && json_is_array(sweep->members);
    for (int m = 0; is_whole && m < member_count(sweep); m++)
        is_whole = has_strings(json_object_get(member_at(sweep, m), "values"), keys);
    if (!is_whole)
        reject(sweep->guard, file, "this is damaged: it does not list the keys and their values");
}

void write_manifest(const Sweep *sweep) {
    require_success(sweep->guard, write_file(sweep->folder, "sweep.json", write_json,
                                             sweep->manifest, sweep->guard->error));
}

int member_count(const Sweep *sweep) {
    return (int)json_array_size(sweep->members);
}

json_t *member_at(const Sweep *sweep, int member) {
    return json_array_get(sweep->members, member);
}

bool is_wanted(const Sweep *sweep, int member) {
    const Arguments *arguments = sweep->arguments;
    return json_is_true(json_object_get(member_at(sweep, member), "wanted")) &&
           (!arguments->task_count || member % arguments->task_count == arguments->task);
}

Path member_path(const Sweep *sweep, const char *folder, int member, const char *suffix) {
    return make_path("%s/%s/%04d%s", sweep->folder, folder, member + 1, suffix);
}

const char *describe_member(const Sweep *sweep, int member) {
    const json_t *values = json_object_get(member_at(sweep, member), "values");
    const char *text = "";
    for (size_t k = 0; k < json_array_size(values); k++)
        text = print_text(sweep->guard, "%s%s%s=%s", text, k ? ", " : "",
                          json_string_value(json_array_get(sweep->keys, k)),
                          json_string_value(json_array_get(values, k)));
    return text;
}
