/* Gathering a folder's files, and writing them into the page. */
#include "host/formats/text.h"
#include "report.h"

#include <stdlib.h>
#include <string.h>

/* The assembler reads the file, from the top of the source tree. */
#define EMBED(name, file)                                                           \
    __asm__(".pushsection .rodata\n" #name ": .incbin \"src/host/report/page/" file \
            "\"\n.byte 0\n.popsection");                                            \
    extern const char name[] __attribute__((visibility("hidden"))) /* NOLINT */

EMBED(page_head, "head.html");
EMBED(page_style, "style.css");
EMBED(page_elements, "elements.js");
EMBED(page_charts, "charts.js");
EMBED(page_scene, "scene.js");
EMBED(page_viewer, "viewer.js");
EMBED(page_sections, "sections.js");

typedef struct {
    const char *folder;
    json_t *page;
} Report;

/* '<' occurs only in strings, and there it is escaped, so that no name can end the script. */
static int write_escaped(const char *text, size_t size, void *file) {
    for (const char *end = text + size; text < end;) {
        const char *bracket = memchr(text, '<', end - text);
        fwrite(text, 1, (bracket ? bracket : end) - text, file);
        fputs(bracket ? "\\u003c" : "", file);
        text = bracket ? bracket + 1 : end;
    }
    return 0;
}

static void write_page(FILE *file, const void *page) {
    fprintf(file, "%s<style>\n%s</style>\n<script type=\"application/json\" id=\"data\">",
            page_head, page_style);
    json_dump_callback(page, write_escaped, file, JSON_COMPACT);
    fprintf(file, "</script>\n<script>\n\"use strict\";\n%s%s%s%s%s</script>\n</body>\n</html>\n",
            page_elements, page_charts, page_scene, page_viewer, page_sections);
}

static char *add_text(Guard *guard, const Report *report, const char *key, const char *name) {
    char *text = read_text(guard, make_path("%s/%s", report->folder, name).text);
    if (text)
        json_object_set_new(report->page, key, lenient_string(text));
    return text;
}

/* Keeps the header, the last row and evenly spaced others, in place. Half a row is dropped. */
static void thin_rows(char *text) {
    enum { MOST_ROWS = 4000 };
    size_t lines = 0;
    for (const char *c = text; *c; c++)
        lines += *c == '\n';
    const char *from = text;
    for (size_t line = 0; line < lines; line++) {
        const size_t length = strcspn(from, "\n") + 1;
        if (line == 0 || line + 1 == lines || (line - 1) % (lines / MOST_ROWS + 1) == 0)
            text = (char *)memmove(text, from, length) + length;
        from += length;
    }
    *text = '\0';
}

/* A run that is under way has no summary yet, so the history tells its dimension. */
static void add_run(Guard *guard, const Report *report) {
    json_t *page = report->page;
    char *history = read_text(guard, make_path("%s/history.csv", report->folder).text);
    if (!history)
        reject(guard, (Location){report->folder, 0, 0},
               "there are no results here: no history.csv, convergence.csv or results.csv");
    thin_rows(history);
    json_object_set_new(page, "history", lenient_string(history));
    json_object_set_new(
        page, "dimension",
        json_integer(1 + !!strstr(history, ",momentum_y,") + !!strstr(history, ",momentum_z,")));
    json_object_set_new(page, "summary",
                        json_load_file(make_path("%s/summary.json", report->folder).text, 0, NULL));
    add_scenes(guard, report->folder, page);
}

static void make_report(Guard *guard, void *argument) {
    const Report *report = argument;
    Path folder;
    const char *name =
        base_name(realpath(report->folder, folder.text) ? folder.text : report->folder);
    json_object_set_new(report->page, "title", lenient_string(name));
    add_text(guard, report, "case", "case.yaml");
    if (file_exists(report->folder, "sweep.json"))
        add_text(guard, report, "sweep", "results.csv");
    else if (!file_exists(report->folder, "history.csv") &&
             add_text(guard, report, "convergence", "convergence.csv"))
        add_text(guard, report, "plot", "convergence.svg");
    else
        add_run(guard, report);
    require_success(
        guard, write_file(report->folder, "report.html", write_page, report->page, guard->error));
}

wlspic_status wlspic_write_report(const char *folder, wlspic_error *error) {
    Report report = {folder, json_pack("{ss}", "version", wlspic_version())};
    if (!report.page)
        return out_of_memory(error);
    Arena arena = {0};
    wlspic_status status = guarded_call(&arena, error, make_report, &report);
    arena_free(&arena);
    json_decref(report.page);
    return status;
}
