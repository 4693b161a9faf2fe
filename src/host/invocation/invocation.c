#include "invocation.h"

#include "host/support/files.h"

#include <string.h>

const char *const backend_names[] = {"auto", "cpu", "cuda", NULL};

double count_combinations(const Arguments *arguments) {
    double count = 1;
    for (int f = 0; f < arguments->factor_count; f++)
        count *= arguments->factors[f].count;
    return count;
}

int report_error(wlspic_status status, const wlspic_error *error) {
    /* Input errors start with file:line:column, where editors look for it. */
    fprintf(stderr, "%s%s\n", status == WLSPIC_BAD_INPUT ? "" : "wlspic: ", error->message);
    return status == WLSPIC_INTERRUPTED ? WLSPIC_INTERRUPTED + caught_signal() : (int)status;
}

wlspic_status load_case(const Arguments *arguments, wlspic_case **input, wlspic_error *error) {
    wlspic_status status = wlspic_case_load(arguments->case_path, input, error);
    for (int i = 0; status == WLSPIC_OK && i < arguments->set_count; i++)
        status = wlspic_case_set(*input, arguments->sets[i].key, arguments->sets[i].value, error);
    return status;
}

void choose_folder(const Arguments *arguments, const char *suffix, char *folder, size_t size) {
    const char *name = base_name(arguments->case_path);
    const char *dot = strrchr(name, '.');
    int length = (int)(dot && dot != name ? (size_t)(dot - name) : strlen(name));
    if (arguments->folder)
        snprintf(folder, size, "%s", arguments->folder);
    else
        snprintf(folder, size, "results/%.*s%s", length, name, suffix);
}
