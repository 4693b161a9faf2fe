"""Runs the files of cases/ with a program, by default the script's first argument."""

import csv
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SIMULATION_FAILED = 3


@dataclass
class Run:
    summary: dict[str, str | float]
    history: dict[str, list[float]]

    def error(self) -> str:
        if self.summary["status"] != "completed":
            return f"fails at t = {self.summary['time']:.2g}"
        return f"{self.summary['max_displacement_error']:.2e}"

    def energy_ratios(self) -> list[float]:
        return [energy / self.history["total_energy"][0] for energy in self.history["total_energy"]]

    def at(self, column: str, time: float) -> float:
        """In the first row that reaches this time."""
        rows = zip(self.history["time"], self.history[column], strict=True)
        return next(value for when, value in rows if when >= time)

    def mean(self, column: str, start: float) -> float:
        """Over the rows from this time on."""
        rows = zip(self.history["time"], self.history[column], strict=True)
        return statistics.fmean(value for when, value in rows if when >= start)

    def last(self, column: str) -> float:
        return self.history[column][-1]

    def velocity(self, axis: str) -> list[float]:
        return [momentum / self.history["mass"][0] for momentum in self.history[f"momentum_{axis}"]]


class CaseError(SystemExit):
    """The program has refused a case, or has been killed."""


def call(
    command: str, case: str, folder: str, options: list[str], program: Sequence[str] = ()
) -> None:
    arguments = [*(program or sys.argv[1:2]), command, str(ROOT / "cases" / f"{case}.yaml")]
    arguments += ["-q", "-o", folder, *options]
    result = subprocess.run(arguments, capture_output=True, text=True, check=False)
    if result.returncode not in (0, SIMULATION_FAILED):
        raise CaseError(result.stderr)


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def run(case: str, *settings: str, threads: int = 0, program: Sequence[str] = ()) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        lean = ("output.frames=0", "output.final_csv=false", "output.final_checkpoint=false")
        options = [f"--set={setting}" for setting in lean + settings]
        call("run", case, folder, options + [f"--threads={threads}"] * (threads > 0), program)
        rows = read_rows(Path(folder, "history.csv"))
        return Run(
            json.loads(Path(folder, "summary.json").read_text()),
            {name: [float(row[name]) for row in rows] for name in rows[0]},
        )
