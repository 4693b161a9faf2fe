/* A user's program for release 0.1.0. It drops a block, and prints what each call gave. */
#include "wlspic.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static wlspic_error error;

static void insist(wlspic_status status) {
    if (status == WLSPIC_OK)
        return;
    fprintf(stderr, "%s\n", error.message);
    exit(1);
}

/* Memory that ends at a forbidden page, so that a library which takes it to be larger crashes. */
static void *fenced(size_t bytes) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t room = (bytes / page + 1) * page;
    char *memory =
        mmap(NULL, room + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED || mprotect(memory + room, page, PROT_NONE) != 0)
        exit(1);
    return memset(memory + room - bytes, 0xff, bytes);
}

static bool ask_for_checkpoint(const wlspic_summary *summary, void *simulation) {
    wlspic_request_checkpoint(simulation);
    return summary->time < 0.35;
}

static wlspic_case *make_case(void) {
    wlspic_case *input;
    char *text;
    insist(wlspic_case_parse(
        "{method: gimp, grid: {min: [0, 0], max: [1, 2], cell_size: 0.1}, time: {end: 0.5, step: "
        "0.01},"
        " materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0, density: 5}},"
        " bodies: [{material: m, shape: {box: {min: [0.3, 1.3], max: [0.7, 1.5]}}}]}",
        "block", &input, &error));
    insist(wlspic_case_set(input, "gravity", "[0, -2]", &error));
    insist(wlspic_case_format(input, &text, &error));
    wlspic_case_free(input);
    FILE *file = fopen("block.yaml", "w");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0)
        exit(1);
    free(text);
    insist(wlspic_case_load("block.yaml", &input, &error));
    insist(wlspic_case_fingerprint(input, &text, &error));
    printf("has_gravity %d\n", strstr(text, "gravity.1\t-2") != NULL);
    free(text);
    return input;
}

static void print_results(wlspic_simulation *simulation) {
    const wlspic_summary *summary = wlspic_get_summary(simulation);
    double *y = fenced(summary->particles * sizeof *y);
    double *momentum = fenced(summary->history_rows * sizeof *momentum);
    insist(wlspic_read_particles(simulation, "y", y, &error));
    insist(wlspic_read_history(simulation, "momentum_y", momentum, &error));
    printf("backend %s\nmethod %s\nprecision %s\n", summary->backend, summary->method,
           summary->precision);
    printf("dimension %d\ncell_size %g\nparticles %d\n", summary->dimension, summary->cell_size,
           (int)summary->particles);
    printf("steps %d\ntime %g\nis_cpu_only %d\n", (int)summary->steps, summary->time,
           summary->is_cpu_only);
    printf("has_resumed %d\n", summary->resumed_steps >= 35 && summary->resumed_time >= 0.35);
    printf("lowest %.9g\nmomentum %.9g\n", y[0], momentum[summary->history_rows - 1]);
}

int main(void) {
    wlspic_options *options = fenced(sizeof *options);
    options->backend = WLSPIC_BACKEND_CPU;
    options->device = 0;
    options->threads = 3;
    options->deterministic = false;
    char device[400];
    insist(wlspic_describe_device(options, device, sizeof device, &error));
    printf("threads %.1s\nhas_version %d\n", device,
           strlen(wlspic_version()) >= strlen(WLSPIC_VERSION));
    printf("has_gpu_only_with_cuda %d\n", wlspic_has_cuda() || wlspic_cuda_device_count(NULL) == 0);
    printf("libraries %d\n", wlspic_has_tiff() + wlspic_has_qhull() + wlspic_has_cholmod());
    wlspic_case *input = make_case();
    wlspic_simulation *runs[3];
    for (int i = 0; i < 3; i++)
        insist(wlspic_create(input, options, &runs[i], &error));
    wlspic_case_free(input);
    insist(wlspic_step(runs[0], 5, &error));
    insist(wlspic_advance(runs[0], 0.2, &error));
    insist(wlspic_write_preview(runs[0], "preview.png", &error));
    insist(wlspic_save(runs[0], "saved.bin", &error));
    insist(wlspic_restore(runs[1], "saved.bin", &error));
    printf("interrupted %d\n", wlspic_run(runs[1], "out", ask_for_checkpoint, runs[1], NULL));
    insist(wlspic_resume(runs[2], "out", NULL, NULL, &error));
    insist(wlspic_write_report("out", &error));
    print_results(runs[2]);
    for (int i = 0; i < 3; i++)
        wlspic_destroy(runs[i]);
    return 0;
}
