/* Running members on this machine, several at a time. */
#include "host/formats/text.h"
#include "sweep.h"

#include <errno.h>
#include <fcntl.h>
#include <omp.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process; /* 0 if it is idle */
    int member, device;
} Worker;

typedef struct {
    const Sweep *sweep;
    const char *program;
    Worker *workers;
    int count, threads;
    int *queue, queued, started, ended;
} Crew;

const char *own_program(Guard *guard) {
    char *path = allocate(guard, PATH_MAX, 1);
    if (readlink("/proc/self/exe", path, PATH_MAX - 1) < 0)
        require_success(guard,
                        file_failure(guard->error, "find this program as", "/proc/self/exe"));
    return path;
}

/* Those of CUDA_VISIBLE_DEVICES are all that the runtime counts, here and in the members. */
static int count_gpus(const Sweep *sweep) {
    const Arguments *arguments = sweep->arguments;
    const char *reason = "--backend is cpu";
    const int gpus =
        arguments->options.backend == WLSPIC_BACKEND_CPU ? 0 : wlspic_cuda_device_count(&reason);
    wlspic_error *error = sweep->guard->error;
    if (gpus == 0 && arguments->options.backend == WLSPIC_BACKEND_AUTO && !arguments->quiet)
        printf("no GPU     %s\n", reason);
    if (gpus == 0 &&
        (arguments->options.backend == WLSPIC_BACKEND_CUDA || arguments->device_count > 0))
        require_success(sweep->guard, fail(error, WLSPIC_RESOURCE_FAILED,
                                           "the CUDA back end is not available: %s", reason));
    for (int i = 0; i < arguments->device_count; i++)
        if (arguments->devices[i] >= gpus)
            require_success(sweep->guard,
                            fail(error, WLSPIC_RESOURCE_FAILED,
                                 "there is no CUDA device %d: %d were found, numbered from 0",
                                 arguments->devices[i], gpus));
    return arguments->device_count > 0 ? arguments->device_count : gpus;
}

/* Threads of one run gain less than runs side by side do, so the cores go to runs first. */
static void hire(Crew *crew) {
    const Arguments *arguments = crew->sweep->arguments;
    const int gpus = count_gpus(crew->sweep);
    const int cores = omp_get_max_threads();
    const int threads = arguments->options.threads;
    int count = arguments->jobs ? arguments->jobs : (gpus ? gpus : cores / (threads ? threads : 1));
    count = count < crew->queued ? count : crew->queued;
    crew->count = count > 0 ? count : 1;
    crew->threads = threads ? threads : (cores > crew->count ? cores / crew->count : 1);
    crew->workers = allocate(crew->sweep->guard, crew->count, sizeof(Worker));
    for (int w = 0; gpus > 0 && w < crew->count; w++)
        crew->workers[w].device = arguments->device_count ? arguments->devices[w % gpus] : w % gpus;
    if (arguments->quiet)
        return;
    printf("sweep      %d of %d runs to do, %d at a time, ", crew->queued,
           member_count(crew->sweep), crew->count);
    const int units = gpus ? gpus : crew->threads;
    printf(gpus ? "on %d GPU%s\n" : "with %d thread%s each\n", units, units == 1 ? "" : "s");
}

/* OpenMP may have bound this thread to its first place. Members would inherit that, and would all
 * bind their own threads to the same places. */
static void unbind(Guard *guard) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int *ids = allocate(guard, omp_get_place_num_procs(place), sizeof *ids);
        omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < omp_get_place_num_procs(place); i++)
            CPU_SET(ids[i], &cores);
    }
    if (CPU_COUNT(&cores) > 0 && sched_setaffinity(0, sizeof cores, &cores) == 0)
        setenv("OMP_PROC_BIND", "false", 1);
}

/* The member stops with a checkpoint if this process dies, and holds the sweep's lock until then.
 */
static _Noreturn void become_member(const Sweep *sweep, pid_t parent, const char *log,
                                    const char *const *words) {
    signal(SIGUSR1, SIG_IGN); /* until it can take a checkpoint */
    signal(SIGTERM, SIG_DFL);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    fcntl(sweep->lock, F_SETFD, 0);
    const int file = open(log, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (getppid() == parent && file >= 0 && dup2(file, STDOUT_FILENO) >= 0 &&
        dup2(file, STDERR_FILENO) >= 0)
        execv(words[0], (char *const *)words);
    _exit(WLSPIC_RESOURCE_FAILED);
}

static void note_mishap(const Sweep *sweep, int member, const char *message) {
    replace_file(member_path(sweep, "logs", member, ".failure").text, NULL, write_text, message,
                 NULL);
}

static void start_member(Crew *crew, Worker *worker) {
    const Sweep *sweep = crew->sweep;
    const wlspic_settings *options = &sweep->arguments->options;
    const int member = worker->member = crew->queue[crew->started++];
    const Path input = member_path(sweep, "cases", member, ".yaml");
    const Path output = member_path(sweep, "runs", member, "");
    const Path log = member_path(sweep, "logs", member, ".log");
    const char *const words[] = {crew->program,
                                 "run",
                                 input.text,
                                 "--resume",
                                 "-o",
                                 output.text,
                                 "--backend",
                                 backend_names[options->backend],
                                 "--device",
                                 print_text(sweep->guard, "%d", worker->device),
                                 "--threads",
                                 print_text(sweep->guard, "%d", crew->threads),
                                 options->deterministic ? "--deterministic" : NULL,
                                 NULL};
    remove(member_path(sweep, "logs", member, ".failure").text);
    const pid_t parent = getpid();
    worker->process = fork();
    if (worker->process == 0)
        become_member(sweep, parent, log.text, words);
    if (worker->process > 0)
        return;
    note_mishap(sweep, member,
                print_text(sweep->guard, "cannot start a process: %s", strerror(errno)));
    worker->process = 0;
    crew->ended++;
}

/* The program's last word on an error, without the advice that may follow it. */
static const char *last_complaint(const Sweep *sweep, int member) {
    char *log = read_text(sweep->guard, member_path(sweep, "logs", member, ".log").text);
    const char *complaint = "it could not be started";
    for (const char *line; log && (line = strsep(&log, "\n"));)
        if (*line && strncmp(line, RESULTS_SO_FAR, strlen(RESULTS_SO_FAR)) != 0)
            complaint = line;
    return complaint;
}

/* `status` is waitpid's. What the member's summary cannot tell is noted beside its log. */
static void end_member(Crew *crew, Worker *worker, int status) {
    const Sweep *sweep = crew->sweep;
    const int member = worker->member;
    const int code =
        WIFEXITED(status) ? WEXITSTATUS(status) : WLSPIC_INTERRUPTED + WTERMSIG(status);
    worker->process = 0;
    crew->ended++;
    if (code == WLSPIC_BAD_INPUT || code == WLSPIC_RESOURCE_FAILED)
        note_mishap(sweep, member, last_complaint(sweep, member));
    else if (code > WLSPIC_INTERRUPTED && code != WLSPIC_INTERRUPTED + SIGINT &&
             code != WLSPIC_INTERRUPTED + SIGTERM)
        note_mishap(sweep, member,
                    print_text(sweep->guard, "it was killed by signal %d (%s)",
                               code - WLSPIC_INTERRUPTED, strsignal(code - WLSPIC_INTERRUPTED)));
    const Outcome outcome = find_outcome(sweep, member);
    const bool has_failed = strcmp(outcome.status, "failed") == 0;
    if (!sweep->arguments->quiet || has_failed)
        fprintf(has_failed ? stderr : stdout, "[%d/%d] run %04d %s: %s%s%s\n", crew->ended,
                crew->queued, member + 1,
                outcome.is_doubtful ? "completed, but is doubtful" : outcome.status,
                describe_member(sweep, member), has_failed ? "\n    " : "",
                has_failed ? outcome.message : "");
}

static void signal_all(const Crew *crew, int number) {
    for (const Worker *worker = crew->workers; worker < crew->workers + crew->count; worker++)
        if (worker->process > 0)
            kill(worker->process, number);
}

void run_members(const Sweep *sweep) {
    enum { MICROSECONDS_BETWEEN_LOOKS = 5000 };
    Crew crew = {.sweep = sweep,
                 .program = own_program(sweep->guard),
                 .queue = allocate(sweep->guard, member_count(sweep), sizeof(int))};
    /* A user may have cleared the logs away. */
    require_success(sweep->guard,
                    make_folder(make_path("%s/logs", sweep->folder).text, sweep->guard->error));
    for (int m = 0; m < member_count(sweep); m++)
        if (is_missing(sweep, m))
            crew.queue[crew.queued++] = m;
    hire(&crew);
    if (crew.count > 1)
        unbind(sweep->guard);
    signal(SIGCHLD, SIG_DFL); /* if it came ignored, no status could be had */
    catch_stops();
    bool is_stopping = false;
    while (crew.ended < (is_stopping ? crew.started : crew.queued)) {
        for (Worker *worker = crew.workers; worker < crew.workers + crew.count; worker++) {
            int status;
            if (worker->process > 0 && waitpid(worker->process, &status, WNOHANG) > 0)
                end_member(&crew, worker, status);
            if (worker->process == 0 && crew.started < crew.queued && !caught_signal())
                start_member(&crew, worker);
        }
        if (take_checkpoint_request())
            signal_all(&crew, SIGUSR1);
        is_stopping = caught_signal() != 0;
        if (is_stopping) /* again and again, as one that was just starting may have missed it */
            signal_all(&crew, SIGTERM);
        usleep(MICROSECONDS_BETWEEN_LOOKS);
    }
}
