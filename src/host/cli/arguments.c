/* Reading the command line. */
#include "cli.h"
#include "host/support/names.h"

#include <getopt.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "Usage: wlspic run CASE [options]     simulate, and write the results\n"
    "       wlspic check CASE [options]   validate; print particles, step and memory\n"
    "       wlspic converge CASE --vary KEY=A,B,C [--vary method=...] [options]\n"
    "                                     errors, observed orders and a plot\n"
    "       wlspic info                   version, back ends and devices\n"
    "\n"
    "  --set KEY=VALUE     override a key of the case, as in grid.cell_size=1/64; repeatable\n"
    "  -o, --output DIR    folder for the results (default: results/ and the case's name)\n"
    "  --backend NAME      auto (a GPU if there is one), cuda or cpu\n"
    "  --device N          which GPU (default 0)\n"
    "  --threads N         CPU threads (default: all)\n"
    "  --deterministic     same bits on every CUDA run, as the CPU always gives\n"
    "  -q, --quiet         print only warnings and errors\n"
    "\n"
    "Exit status: 0 done, 2 bad usage or input, 3 the simulation failed,\n"
    "4 memory, device or disk failed, 128+N stopped by signal N.\n";

enum { GO_ON = -1, SET = 256, VARY, BACKEND, DEVICE, THREADS, DETERMINISTIC, VERSION };

static const struct option options[] = {
    {"set", required_argument, NULL, SET},
    {"vary", required_argument, NULL, VARY},
    {"output", required_argument, NULL, 'o'},
    {"backend", required_argument, NULL, BACKEND},
    {"device", required_argument, NULL, DEVICE},
    {"threads", required_argument, NULL, THREADS},
    {"deterministic", no_argument, NULL, DETERMINISTIC},
    {"quiet", no_argument, NULL, 'q'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, VERSION},
    {NULL, 0, NULL, 0},
};

__attribute__((format(printf, 1, 2))) static int misuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("wlspic: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\nSee 'wlspic --help'.\n", stderr);
    va_end(arguments);
    return WLSPIC_BAD_INPUT;
}

static int unknown_option(const char *given) {
    enum { COUNT = sizeof options / sizeof *options };
    char spelt[COUNT][24];
    const char *names[COUNT] = {NULL};
    for (int i = 0; options[i].name; i++) {
        snprintf(spelt[i], sizeof spelt[i], "--%s", options[i].name);
        names[i] = spelt[i];
    }
    return misuse("unknown option '%s'; %s", given, suggest_name(names, given).text);
}

static int take_count(const char *option, const char *text, int least, int *count) {
    char *end;
    long value = strtol(text, &end, 10);
    if (end == text || *end || value < least || value > INT_MAX)
        return misuse("%s takes a whole number from %d up, not '%s'", option, least, text);
    *count = (int)value;
    return GO_ON;
}

static int take_assignment(const char *option, char *text, Assignment *list, int *count) {
    char *equals = strchr(text, '=');
    if (!equals)
        return misuse("%s takes KEY=VALUE, not '%s'", option, text);
    *equals = '\0';
    list[(*count)++] = (Assignment){text, equals + 1};
    return GO_ON;
}

static int take_backend(const char *text, wlspic_backend *backend) {
    static const char *const names[] = {"auto", "cpu", "cuda", NULL};
    int index = find_name(names, text);
    if (index < 0)
        return misuse("unknown back end '%s'; %s", text, suggest_name(names, text).text);
    *backend = (wlspic_backend)index;
    return GO_ON;
}

/* `given` is the word as typed. */
static int take_option(int option, const char *given, Arguments *arguments) {
    switch (option) {
    case SET: return take_assignment("--set", optarg, arguments->sets, &arguments->set_count);
    case VARY: return take_assignment("--vary", optarg, arguments->varies, &arguments->vary_count);
    case 'o': arguments->folder = optarg; return *optarg ? GO_ON : misuse("-o needs a folder");
    case BACKEND: return take_backend(optarg, &arguments->options.backend);
    case DEVICE: return take_count("--device", optarg, 0, &arguments->options.device);
    case THREADS: return take_count("--threads", optarg, 1, &arguments->options.threads);
    case DETERMINISTIC: arguments->options.deterministic = true; return GO_ON;
    case 'q': arguments->quiet = true; return GO_ON;
    case 'h': fputs(usage, stdout); return 0;
    case VERSION: printf("wlspic %s\n", wlspic_version()); return 0;
    case ':': return misuse("%s needs a value", given);
    default: return unknown_option(given);
    }
}

static int take_words(int count, char **words, Arguments *arguments) {
    static const char *const commands[] = {"run", "check", "converge", "info", NULL};
    if (count == 0 || strcmp(words[0], "help") == 0) {
        fputs(usage, count ? stdout : stderr);
        return count ? 0 : WLSPIC_BAD_INPUT;
    }
    int command = find_name(commands, words[0]);
    if (command < 0)
        return misuse("unknown command '%s'; %s", words[0], suggest_name(commands, words[0]).text);
    arguments->command = (Command)command;
    int expected = command == COMMAND_INFO ? 1 : 2;
    if (count < expected)
        return misuse("'%s' needs a case file", words[0]);
    if (count > expected)
        return misuse("unexpected argument '%s'", words[expected]);
    if (command == COMMAND_CONVERGE && arguments->vary_count == 0)
        return misuse("'converge' needs --vary, as in --vary parameters.n=16,32,64");
    if (command != COMMAND_CONVERGE && arguments->vary_count > 0)
        return misuse("--vary belongs to 'converge'; '%s' takes --set", words[0]);
    arguments->case_path = words[expected - 1];
    return GO_ON;
}

int parse_arguments(int argc, char **argv, Arguments *arguments) {
    arguments->sets = calloc(argc, sizeof(Assignment));
    arguments->varies = calloc(argc, sizeof(Assignment));
    char **words = calloc(argc, sizeof *words);
    int count = 0;
    int status = arguments->sets && arguments->varies && words ? GO_ON : WLSPIC_RESOURCE_FAILED;
    /* The leading '-' hands over other words in order, as option 1. */
    for (int option;
         status == GO_ON && (option = getopt_long(argc, argv, "-:o:qh", options, NULL)) != -1;) {
        if (option == 1)
            words[count++] = optarg;
        else
            status = take_option(option, argv[optind - 1], arguments);
    }
    while (status == GO_ON && optind < argc) /* after "--" */
        words[count++] = argv[optind++];
    if (status == GO_ON)
        status = take_words(count, words, arguments);
    free(words);
    return status;
}

void free_arguments(Arguments *arguments) {
    free(arguments->sets);
    free(arguments->varies);
}
