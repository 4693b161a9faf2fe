"""Wall times of whole runs with the default output, alone or against another program."""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from markdown_tables import table
from workload import HERE, add_backend_option

CASES = HERE.parent / "cases"
LARGE = ["parameters.n=53", "time={end: 0.04, step: 0.005}", "output={frames: 2}"]
BLOCKS = {  # about 500 of the steps of 0.2.0's WLS
    f"block_{dimension}d_{method}": (
        HERE / f"block_{dimension}d.yaml",
        [f"method={method}", f"time.end={end}"],
    )
    for dimension, end in ((2, 0.6), (3, 4.5))
    for method in ("wls", "gimp")
}
RUNS = BLOCKS | {
    "ring": (CASES / "ring.yaml", ["parameters.n=96"]),
    "hertz": (CASES / "hertz.yaml", []),
    "taylor_bar": (CASES / "taylor_bar.yaml", []),
    "foam": (CASES / "foam.yaml", []),
    "large": (HERE / "block_3d.yaml", LARGE),
}
ANY_RUN = {path.stem: (path, list[str]()) for path in sorted(CASES.glob("*.yaml"))} | RUNS


def run_whole(program: Path, backend: str, name: str) -> tuple[float, dict[str, float]]:
    """The seconds from start to exit, and the summary."""
    case, settings = ANY_RUN[name]
    with tempfile.TemporaryDirectory() as folder:
        command = [str(program), "run", str(case), "-q", "-o", folder, f"--backend={backend}"]
        command += [f"--set={setting}" for setting in settings]
        start = time.perf_counter()
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if result.returncode:
            raise SystemExit(f"{' '.join(command)}\n{result.stderr}")
        return seconds, json.loads(Path(folder, "summary.json").read_text())


def own_table(program: Path, backend: str) -> str:
    rows = []
    for name in RUNS:
        seconds, summary = run_whole(program, backend, name)
        counts = [f"{summary[key]:,}" for key in ("particles", "steps")]
        rows.append([f"`{name}`", *counts, f"{seconds:.1f}", f"{summary['step_seconds']:.1f}"])
    return table(["", "Particles", "Steps", "Seconds in all", "Seconds in steps"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("new", type=Path)
    parser.add_argument("old", type=Path)
    add_backend_option(parser)
    parser.add_argument("--runs", nargs="+", choices=list(ANY_RUN), default=list(RUNS))
    parser.add_argument("--pairs", type=int, default=3, help="each is run back to back")
    options = parser.parse_args()
    rows = []
    ratios = []
    for name in options.runs:
        pairs = [
            [run_whole(program, options.backend, name)[0] for program in (options.new, options.old)]
            for _ in range(max(1, options.pairs))
        ]
        seconds = [f"{statistics.median(side):.1f}" for side in zip(*pairs, strict=True)]
        ratios.append(statistics.median(old / new for new, old in pairs))
        rows.append([f"`{name}`", *seconds, f"{ratios[-1]:.2f}"])
    rows.append(["Geometric mean", "", "", f"{statistics.geometric_mean(ratios):.2f}"])
    print(table(["", "Seconds", "The revision's seconds", "Times as fast"], rows))


if __name__ == "__main__":
    main()
