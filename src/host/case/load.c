/* From a file or a string to a case. */
#include "document.h"
#include "host/formats/foreign.h"
#include "host/formats/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { MAX_FILE_BYTES = 16 << 20 };

typedef struct {
    wlspic_case *input;
    const char *name;
    const char *text; /* NULL to read the file of that name */
} Source;

/* It may be a pipe, which has no size. Reading stops at one byte too many. */
static Bytes read_start(Guard *guard, const char *path) {
    struct stat status;
    const bool has_size =
        stat(path, &status) == 0 && status.st_size > 0 && status.st_size < MAX_FILE_BYTES;
    const size_t room = has_size ? (size_t)status.st_size : MAX_FILE_BYTES + 1;
    Bytes bytes = {allocate(guard, room + 1, 1), 0};
    FILE *file = fopen(path, "rbe");
    if (!file)
        reject(guard, (Location){path, 0, 0}, "cannot open the case: %s", strerror(errno));
    bytes.size = fread(bytes.data, 1, room, file);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        reject(guard, (Location){path, 0, 0}, "cannot read the case: %s", strerror(cause));
    return bytes;
}

static void refuse_geometry(Guard *guard, const char *path, Bytes bytes) {
    static const struct {
        const char *suffix, *start, *what, *shape, *keys;
    } kinds[] = {
        {".stl", "solid ", "an STL mesh", "mesh", ""},
        {".obj", "mtllib ", "an OBJ mesh", "mesh", ""},
        {".ply", "ply\n", "a PLY mesh", "mesh", ""},
        {".msh", "$MeshFormat", "a Gmsh mesh", "mesh", ""},
        {".nrrd", "NRRD0", "a volume", "image", ""},
        {".mha", "ObjectType =", "a volume", "image", ""},
        {".png", "\x89PNG", "an image", "image", ", voxel_size: ..."},
        {".tif", "II*", "an image", "image", ", voxel_size: ..."},
        {".tiff", "II+", "an image", "image", ", voxel_size: ..."},
        {".asc", "ncols", "a raster of heights", "terrain", ", bottom: ..."},
        {".csv", "x,y", "a table", "points", ""},
    };
    const char *suffix = strrchr(base_name(path), '.');
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if ((suffix && strcasecmp(suffix, kinds[i].suffix) == 0) ||
            strncmp(bytes.data, kinds[i].start, strlen(kinds[i].start)) == 0)
            reject(guard, (Location){path, 0, 0},
                   "this is %s, not a case. A case is a YAML file, in which a body can have "
                   "shape: {%s: {file: %s%s}}",
                   kinds[i].what, kinds[i].shape, base_name(path), kinds[i].keys);
    refuse_foreign(guard, path, (Location){0});
}

/* Of a file, or the working folder if that is NULL. */
static const char *absolute_folder(Guard *guard, const char *file) {
    Path folder = make_path("%.*s.", file ? (int)(base_name(file) - file) : 0, file ? file : "");
    Path absolute;
    return print_text(guard, "%s",
                      realpath(folder.text, absolute.text) ? absolute.text : folder.text);
}

static void load_source(Guard *guard, void *argument) {
    const Source *source = argument;
    const Location whole = {source->name, 0, 0};
    Bytes bytes = source->text ? (Bytes){(char *)source->text, strlen(source->text)}
                               : read_start(guard, source->name);
    if (!source->text)
        refuse_geometry(guard, source->name, bytes);
    if (bytes.size > MAX_FILE_BYTES)
        reject(guard, whole, "a case file may have %d MB", MAX_FILE_BYTES >> 20);
    const char *text = as_text(guard, bytes);
    if (!text)
        reject(guard, whole, "this is not a case, which is a text file in YAML");
    /* Comments may then be in any encoding. */
    Node *root = parse_indented(guard, mend_utf8(guard, text), source->name);
    if (root->kind != NODE_MAP)
        reject(guard, root->where,
               "this is not a case: expected keys such as 'grid:' and 'bodies:'");
    fold_keys(guard, root);
    source->input->root = root;
    source->input->folder = absolute_folder(guard, source->text ? NULL : source->name);
}

static wlspic_status make_case(Source source, wlspic_case **result, wlspic_error *error) {
    *result = NULL;
    source.input = calloc(1, sizeof *source.input);
    if (!source.input)
        return out_of_memory(error);
    wlspic_status status = guarded_call(&source.input->arena, error, load_source, &source);
    if (status == WLSPIC_OK)
        *result = source.input;
    else
        wlspic_case_free(source.input);
    return status;
}

wlspic_status wlspic_case_parse(const char *text, const char *name, wlspic_case **result,
                                wlspic_error *error) {
    return make_case((Source){.name = name ? name : "case", .text = text}, result, error);
}

wlspic_status wlspic_case_load(const char *path, wlspic_case **result, wlspic_error *error) {
    return make_case((Source){.name = path}, result, error);
}

void wlspic_case_free(wlspic_case *input) {
    if (input)
        arena_free(&input->arena);
    free(input);
}
