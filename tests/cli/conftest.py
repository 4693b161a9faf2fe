import csv
import json
import os
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("WLSPIC", str(ROOT / "build" / "wlspic"))
BUILD = Path(PROGRAM).parent
CASES = ROOT / "cases"
RING = ["run", CASES / "ring.yaml", "--set", "parameters.n=16"]
INTERPRETED = BUILD / "gpusim" / "wlspic"
needs_cuda = pytest.mark.skipif(not INTERPRETED.exists(), reason="built without nvcc")

# Tests run side by side, so threads that spin would take each other's cores.
os.environ["OMP_WAIT_POLICY"] = "passive"


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


@pytest.fixture
def started(tmp_path):
    """Starts the program in the test's folder, and kills what is left of it afterwards."""
    processes = []

    def start(*arguments, **options):
        command = [PROGRAM, *map(str, arguments)]
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **options}
        processes.append(subprocess.Popen(command, cwd=tmp_path, **options))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def wlspic(tmp_path):
    """Runs the program in an empty folder, and checks its exit status."""

    def run(*arguments, status=0, program=PROGRAM, **options):
        result = subprocess.run(
            [program, *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            errors="replace",
            check=False,
            **options,
        )
        assert result.returncode == status, result.stderr
        return result

    return run
