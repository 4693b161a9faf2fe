/* Signals only raise flags, which are read between batches of steps. */
#include "invocation.h"

#include <signal.h>
#include <stdatomic.h>

static atomic_int stop_signal;
static atomic_bool wants_checkpoint;

static void note_signal(int number) {
    if (number == SIGUSR1)
        wants_checkpoint = true;
    else if (stop_signal == 0)
        stop_signal = number;
}

static void catch_signal(int number, int flags) {
    sigaction(number,
              &(struct sigaction){.sa_handler = note_signal, .sa_flags = SA_RESTART | flags}, NULL);
}

void catch_requests(void) {
    catch_signal(SIGUSR1, 0);
    signal(SIGXFSZ, SIG_IGN);
}

bool take_checkpoint_request(void) {
    return atomic_exchange(&wants_checkpoint, false);
}

/* A second Ctrl-C kills at once. A second SIGTERM must not: Slurm and a sweep may both send one. */
void catch_stops(void) {
    if (stop_signal == 0)
        catch_signal(SIGINT, SA_RESETHAND);
    catch_signal(SIGTERM, 0);
}

int caught_signal(void) {
    return stop_signal;
}
