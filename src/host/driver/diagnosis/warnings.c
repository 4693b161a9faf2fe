#include "warnings.h"

void add_warning(Simulation *sim, const char *format, ...) {
    wlspic_error *warning = arena_allocate(&sim->arena, sizeof *warning);
    const char **list =
        warning ? grow_array(sim->warnings, sim->summary.warning_count, sizeof *list) : NULL;
    if (!list)
        return;
    va_list arguments;
    va_start(arguments, format);
    write_message(warning, (Location){0}, format, arguments);
    va_end(arguments);
    list[sim->summary.warning_count++] = warning->message;
    sim->summary.warnings = sim->warnings = list;
}
