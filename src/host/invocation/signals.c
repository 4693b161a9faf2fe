/* Signals only raise flags, which are read between batches of steps. */
#include "invocation.h"

#include "host/support/timer.h"

#include <signal.h>
#include <stdatomic.h>

static atomic_int stop_signal;
static atomic_bool wants_checkpoint, has_had_ctrl_c;
static _Atomic double stop_seconds;

/* A second Ctrl-C kills at once. Programs such as timeout deliver one request twice, to the process
 * and to its group, so a SIGINT that a program sends counts as a new one only after a while. */
static bool is_second_interrupt(const siginfo_t *sender) {
    const double echo_seconds = 1; /* far longer than a busy machine takes between the two */
    if (sender->si_code == SI_KERNEL && atomic_exchange(&has_had_ctrl_c, true))
        return true;
    return stop_signal != 0 && seconds_now() - stop_seconds > echo_seconds;
}

/* A second SIGTERM never kills: Slurm and a sweep may both send one. */
static void note_signal(int number, siginfo_t *sender, void *context) {
    (void)context;
    if (number == SIGUSR1) {
        wants_checkpoint = true;
    } else if (number == SIGINT && is_second_interrupt(sender)) {
        signal(SIGINT, SIG_DFL);
        raise(SIGINT);
    } else if (stop_signal == 0) {
        stop_seconds = seconds_now();
        stop_signal = number;
    }
}

static void catch_signal(int number) {
    const struct sigaction action = {.sa_sigaction = note_signal,
                                     .sa_flags = SA_RESTART | SA_SIGINFO};
    sigaction(number, &action, NULL);
}

void catch_requests(void) {
    catch_signal(SIGUSR1);
    signal(SIGXFSZ, SIG_IGN);
}

bool take_checkpoint_request(void) {
    return atomic_exchange(&wants_checkpoint, false);
}

void catch_stops(void) {
    catch_signal(SIGINT);
    catch_signal(SIGTERM);
}

int caught_signal(void) {
    return stop_signal;
}
