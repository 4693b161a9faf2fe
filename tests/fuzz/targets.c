#include "targets.h"

#include "host/checkpoint/checkpoint.h"
#include "host/driver/families/table.h"
#include "host/formats/csv.h"
#include "host/formats/raster.h"
#include "host/formats/surfaces.h"
#include "host/geometry/mesh.h"
#include "host/geometry/terrain.h"
#include "host/support/names.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

static const wlspic_options one_thread = {.backend = WLSPIC_BACKEND_CPU, .threads = 1};

/* A file that lives in memory. */
typedef struct {
    int descriptor;
    Path path;
} Scratch;

static void append(const Scratch *scratch, const void *data, size_t size) {
    if (write(scratch->descriptor, data, size) != (ssize_t)size)
        abort();
}

static Scratch open_scratch(const uint8_t *data, size_t size) {
    const int descriptor = memfd_create("input", 0);
    const Scratch scratch = {descriptor, make_path("/proc/self/fd/%d", descriptor)};
    append(&scratch, data, size);
    return scratch;
}

static wlspic_status with_file(void (*reader)(Guard *, void *), const uint8_t *data, size_t size,
                               wlspic_error *error) {
    Scratch scratch = open_scratch(data, size);
    Arena arena = {0};
    wlspic_status status = guarded_call(&arena, error, reader, scratch.path.text);
    arena_free(&arena);
    close(scratch.descriptor);
    return status;
}

static Term *parameter(void *graph, int index, Location used_at) {
    (void)used_at;
    return index ? variable_term(graph, 1) : constant_term(graph, 0.5);
}

static void try_expression(Guard *guard, void *path) {
    static const Instruction rows[] = {
        {.constant = 0}, {.constant = 1}, {.constant = 2}, {.constant = -1}};
    Graph *graph = allocate(guard, 1, sizeof *graph);
    graph->guard = guard;
    const Scope scope = {3,   NAMES("a", "b"), parameter, graph, NAMES("ramp"), &(Table){2, rows},
                         NULL};
    Term *terms[MAX_POINT_OUTPUTS] = {
        parse_expression(graph, &scope, read_text(guard, path), (Location){"input", 1, 1})};
    terms[1] = differentiate(graph, terms[0], 0);
    terms[2] = differentiate(graph, terms[1], 1);
    terms[3] = differentiate(graph, terms[0], VARIABLE_TIME);
    double values[MAX_POINT_OUTPUTS];
    evaluate_code(compile_terms(graph, terms, MAX_POINT_OUTPUTS), (double[]){0.3, -2, 0, 1}, values,
                  MAX_POINT_OUTPUTS);
}

wlspic_status fuzz_expression(const uint8_t *data, size_t size, wlspic_error *error) {
    return with_file(try_expression, data, size, error);
}

static void try_numbers(Guard *guard, void *path) {
    const Csv csv = read_csv(guard, path, (Location){0});
    find_csv_column(&csv, "x");
    for (int row = 0; row < csv.rows; row++)
        for (int column = 0; column < csv.columns; column++)
            csv_number(&csv, row, column);
}

static void try_words(Guard *guard, void *path) {
    read_csv_of_words(guard, path, (Location){0});
}

wlspic_status fuzz_csv(const uint8_t *data, size_t size, wlspic_error *error) {
    with_file(try_words, data, size, NULL);
    return with_file(try_numbers, data, size, error);
}

static void try_mesh(Guard *guard, void *path) {
    Surface surface = read_surface(guard, path, &(MeshRequest){.dimension = 3});
    const Holes holes = find_holes(guard, &surface.triangles);
    if (holes.count > 0 && !(openness(&holes, &surface.triangles) <= 0.1))
        reject(guard, (Location){0}, "it is open");
    const Shape shape = {
        .kind = SHAPE_MESH, .dimension = 3, .mesh = make_mesh(guard, surface.triangles, holes, 3)};
    const Point point =
        point_scaled(0.5, point_along(surface.triangles.vertex[0], 1, shape_bounds(&shape).max));
    shape_contains(&shape, point);
    shape_normal(&shape, point);
}

static void try_group(Guard *guard, void *path) {
    read_gmsh(guard, path, &(MeshRequest){.dimension = 2, .groups = NAMES("core")});
}

wlspic_status fuzz_mesh(const uint8_t *data, size_t size, wlspic_error *error) {
    with_file(try_group, data, size, NULL);
    return with_file(try_mesh, data, size, error);
}

static void try_image(Guard *guard, void *path) {
    read_stack(guard, (Paths){1, (const char *[]){path}},
               (ImageRequest){3, NOT_CHOSEN, NOT_CHOSEN, false}, (Location){0});
}

static void try_channel(Guard *guard, void *path) {
    read_stack(guard, (Paths){1, (const char *[]){path}}, (ImageRequest){3, 1, 0, true},
               (Location){0});
}

wlspic_status fuzz_image(const uint8_t *data, size_t size, wlspic_error *error) {
    return with_file(try_channel, data, size, NULL) == WLSPIC_OK
               ? WLSPIC_OK
               : with_file(try_image, data, size, error);
}

static void try_terrain(Guard *guard, void *path) {
    const Terrain *terrain = make_terrain(guard, read_heights(guard, path, (Location){0}));
    const Point point = {{terrain->heights.corner[0], terrain->heights.corner[1], 0}};
    terrain_contains(terrain, point);
    terrain_normal(terrain, point);
}

wlspic_status fuzz_terrain(const uint8_t *data, size_t size, wlspic_error *error) {
    return with_file(try_terrain, data, size, error);
}

static bool has_files(const Node *node) {
    bool found = names_file(node);
    for (int i = 0; i < node->count; i++)
        found |= has_files(node->items[i]);
    return found;
}

/* A case may rightly ask for hours of work, so only small ones are seeded. */
static bool is_small(const Problem *problem) {
    double work = 0;
    for (int b = 0; b < problem->body_count; b++) {
        double places = 1;
        for (int k = 0; k < problem->dimension; k++)
            places *= (problem->grid.walls.cells[k] + 2) / problem->bodies[b].body.spacing.f64;
        work += places + seeding_of(problem->bodies[b].body.method)->estimate(problem, b);
    }
    return work < 5000;
}

static wlspic_status take_steps(wlspic_simulation *simulation, wlspic_error *error) {
    TRY(wlspic_step(simulation, 2, error));
    double *values = malloc(wlspic_get_summary(simulation)->particles * sizeof *values);
    wlspic_status status = wlspic_read_particles(simulation, "von_mises", values, error);
    free(values);
    return status;
}

static wlspic_status try_case(const wlspic_case *input, wlspic_error *error) {
    if (has_files(input->root)) /* they have fuzzers of their own */
        return fail(error, WLSPIC_BAD_INPUT, "it names a file");
    Problem problem = {0};
    wlspic_status status = read_problem(input, &problem, error);
    const bool can_run = status == WLSPIC_OK && is_small(&problem);
    arena_free(&problem.arena);
    if (!can_run)
        return status;
    wlspic_simulation *simulation;
    TRY(wlspic_create(input, &one_thread, &simulation, error));
    status = take_steps(simulation, error);
    wlspic_destroy(simulation);
    return status;
}

wlspic_status fuzz_case(const uint8_t *data, size_t size, wlspic_error *error) {
    const Scratch scratch = open_scratch(data, size);
    wlspic_case *input;
    wlspic_status status = wlspic_case_load(scratch.path.text, &input, error);
    close(scratch.descriptor);
    if (status == WLSPIC_OK)
        status = try_case(input, error);
    wlspic_case_free(input);
    return status;
}

/* The stored case that a whole checkpoint is most likely of. */
static const char *likely_case(const uint8_t *data, size_t size) {
    if (memmem(data, size, "chalk", strlen("chalk")))
        return "rupture";
    return memmem(data, size, "mpfem", strlen("mpfem")) ? "net" : "contact";
}

/* No stored checkpoint has a kept geometry or a fallback. This case's has both, and is squeezed on
 * its lattice. */
static const char *const lattice_case =
    "grid: {min: [0, 0], max: [2, 2], cell_size: 0.1}\n"
    "time: {end: 5}\n"
    "materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0.3, density: 1}}\n"
    "bodies: [{material: m, shape: {disk: {center: [1, 1], radius: 0.2}}, velocity: [2 - 2*X, 0]}]";

typedef struct {
    wlspic_case *input;
    wlspic_simulation *simulation;
} Subject;

/* Of a stored case, or with no name of that one. */
static Subject open_subject(const char *name) {
    Subject subject;
    const wlspic_status status =
        name ? wlspic_case_load(make_path("tests/data/format-1/%s.yaml", name).text, &subject.input,
                                NULL)
             : wlspic_case_parse(lattice_case, "lattice", &subject.input, NULL);
    if (status || wlspic_create(subject.input, &one_thread, &subject.simulation, NULL))
        abort();
    return subject;
}

static void close_subject(Subject subject) {
    wlspic_destroy(subject.simulation);
    wlspic_case_free(subject.input);
}

/* These two give memory from malloc. This one leaves the checksum as zeros. */
static uint8_t *take_checkpoint(size_t *size) {
    const Subject subject = open_subject(NULL);
    Archive archive;
    if (wlspic_step(subject.simulation, 3, NULL) || save_state(subject.simulation, &archive, NULL))
        abort();
    *size = archive.size + sizeof(uint64_t);
    uint8_t *copy = calloc(*size, 1);
    if (!copy)
        abort();
    memcpy(copy, archive.data, archive.size);
    close_archive(&archive);
    close_subject(subject);
    return copy;
}

static uint8_t *read_checkpoint(const char *name, size_t *size) {
    Mapping file;
    uint8_t *copy = map_file(make_path("tests/data/format-1/%s.bin", name).text, &file)
                        ? malloc(file.size)
                        : NULL;
    if (!copy)
        abort();
    memcpy(copy, file.data, *size = file.size);
    unmap_file(&file);
    return copy;
}

/* The checksum is made right, or nothing behind it would ever be reached. */
static wlspic_status try_checkpoint(const char *name, const uint8_t *data, size_t size,
                                    wlspic_error *error) {
    const size_t kept = size < sizeof(uint64_t) ? 0 : size - sizeof(uint64_t);
    const Scratch scratch = open_scratch(data, kept);
    append(&scratch, &(uint64_t){crc32_z(0, data, kept)}, sizeof(uint64_t));
    const Subject subject = open_subject(name);
    wlspic_status status = wlspic_restore(subject.simulation, scratch.path.text, error);
    if (status == WLSPIC_OK)
        status = take_steps(subject.simulation, error);
    close_subject(subject);
    close(scratch.descriptor);
    return status;
}

/* Most changes to a whole file shift its records, and are refused at once. So a short input is a
 * list of changes to a stored one instead: a byte for which file, and then a place and a value
 * each. */
wlspic_status fuzz_checkpoint(const uint8_t *data, size_t size, wlspic_error *error) {
    static const char *const stored_cases[] = {"contact", "rupture", "net", NULL};
    if (size == 0 || size > 1000)
        return try_checkpoint(likely_case(data, size), data, size, error);
    const char *name = stored_cases[data[0] % 4];
    size_t bytes;
    uint8_t *changed = name ? read_checkpoint(name, &bytes) : take_checkpoint(&bytes);
    const size_t spread = bytes / 65536 + 1; /* so that two bytes reach all of a longer file */
    for (size_t i = 1; i + 3 <= size; i += 3)
        changed[(size_t)(data[i] << 8 | data[i + 1]) * (name ? 1 : spread) % bytes] = data[i + 2];
    wlspic_status status = try_checkpoint(name, changed, bytes, error);
    free(changed);
    return status;
}
