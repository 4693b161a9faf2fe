"""This tree's rates over those of another revision. docs/performance.md explains the method."""

import argparse
import os
import signal
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from markdown_tables import table
from workload import (
    CELLS,
    METHODS,
    STEPS,
    add_backend_option,
    case_words,
    chosen_backend,
    rate_columns,
)

WARM_UP = 3
# Steps in a turn. A GPU needs a whole window to hide the host's waits.
TURN = {"cpu": 1, "cuda": STEPS}

Stepper = Callable[[int], float]  # takes so many steps, and returns their seconds over their length


@contextmanager
def paced(command: list[str], threads: int) -> Iterator[Stepper]:
    """Both sides get the same cores. Each is stopped between its turns, or its idle threads would
    spin through the other's."""
    pin = partial(os.sched_setaffinity, 0, sorted(os.sched_getaffinity(0))[:threads])
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, preexec_fn=pin) as process:

        def take_steps(steps: int) -> float:
            assert process.stdin and process.stdout
            process.send_signal(signal.SIGCONT)
            os.write(process.stdin.fileno(), b"%d\n" % steps)
            seconds = process.stdout.readline()
            if not seconds:
                raise BrokenPipeError
            process.send_signal(signal.SIGSTOP)
            return float(seconds)

        try:
            yield take_steps
        except BrokenPipeError:
            sys.exit(f"This failed: {' '.join(command)}")
        finally:
            process.kill()


def window_ratio(new: Stepper, old: Stepper, turn: int) -> float:
    """The new rate of simulated time over the old. They take turns, so that the machine's drift
    slows both alike."""
    seconds = {new: 0.0, old: 0.0}
    for stepper in seconds:
        stepper(WARM_UP)
    for _ in range(STEPS // turn):
        for stepper in seconds:
            seconds[stepper] += stepper(turn)
    return seconds[old] / seconds[new]


def compare(options: argparse.Namespace, case: list[str], threads: int) -> str:
    """Each window has new processes, since where their memory falls also changes their speed."""
    words = [options.backend, str(threads), *case, *options.set]
    ratios = []
    for _ in range(options.windows):
        with (
            paced([options.new, *words], threads) as new,
            paced([options.old, *words], threads) as old,
        ):
            ratios.append(window_ratio(new, old, TURN[options.backend]))
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wlspic", type=Path)
    parser.add_argument("new", help="paced-steps, linked to this tree")
    parser.add_argument("old", help="paced-steps, linked to the other revision")
    add_backend_option(parser)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--windows", type=int, default=5)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    if options.windows < 1:
        parser.error("--windows must be 1 or more")
    options.backend = chosen_backend(options.wlspic, options.backend)
    columns = rate_columns(options.backend)
    rows = [
        [f"{dim}D `{method}`"]
        + [compare(options, case_words(dim, method, p), t) for p, t in columns.values()]
        for dim in CELLS
        for method in options.methods
    ]
    print(f"This tree's rate over the revision's: median (range) of {options.windows} windows\n")
    print(table(["", *columns], rows))


if __name__ == "__main__":
    main()
