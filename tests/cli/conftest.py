import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("WLSPIC", str(ROOT / "build" / "wlspic"))
CASES = ROOT / "cases"
RING = ["run", CASES / "ring.yaml", "--set", "parameters.n=16"]


@pytest.fixture
def wlspic(tmp_path):
    """Runs the program in an empty folder, and checks its exit status."""

    def run(*arguments, status=0, **options):
        result = subprocess.run(
            [PROGRAM, *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
            **options,
        )
        assert result.returncode == status, result.stderr
        return result

    return run
