"""What users stored with release 0.1.0, and programs that they compiled against it."""

import shutil

import pytest
from conftest import INTERPRETED, PROGRAM, ROOT, needs_cuda, rows_of, summary
from releases import assert_same_tables, compile_and_run

STORED = ROOT / "tests/data/release-0.1.0"
ON_A_GRID = ["contact", "hand_over", "manufactured", "rupture"]
FIRST_DEFAULTS = [
    "--set=wls.transfer=direct",
    "--set=refinement=false",
    "--set=gimp.anti_locking=false",
    "--set=wls.hand_over.when_unresolved=false",
]
RUNS = [(name, PROGRAM) for name in [*ON_A_GRID, "fem", "mpfem"]]
RUNS += [pytest.param(name, INTERPRETED, marks=needs_cuda) for name in ON_A_GRID]
NOT_KEPT = ("angular_momentum", "_torque_")  # in that release's rows of the history


@pytest.mark.parametrize(("name", "program"), RUNS)
def test_a_checkpoint_opens_whole_and_goes_on(wlspic, tmp_path, name, program):
    run = ["run", STORED / f"cases/{name}.yaml"]
    tolerance = 1e-4 if name == "hand_over" else 1e-9  # that one is in single precision
    shutil.copytree(STORED / "runs" / name, tmp_path / "old")
    assert "checkpoint" not in wlspic(*run, "-o", "old", "--resume", program=program).stderr
    assert summary(tmp_path / "old")["resumed_steps"] == summary(tmp_path / "old")["steps"] > 0
    assert_same_tables(tmp_path / "old", STORED / "runs" / name, tolerance, NOT_KEPT)
    assert rows_of(tmp_path / "old/history.csv")[0]["angular_momentum_z"] == "nan"  # not kept then

    wlspic(*run, *FIRST_DEFAULTS, "-o", "new")
    for folder, settings in (("old", []), ("new", FIRST_DEFAULTS)):
        wlspic(*run, *settings, "-o", folder, "--resume", "--set=time.end=0.45", program=program)
    assert summary(tmp_path / "old")["time"] == 0.45
    if name != "rupture":  # that release forgot how far its cracks had opened
        # Its mean elastic stretch was not converged, which shows in the soil's eighth digit.
        assert_same_tables(tmp_path / "old", tmp_path / "new", max(tolerance, 1e-6), NOT_KEPT)


def test_a_sweep_is_finished_from_where_it_was_interrupted(wlspic, tmp_path):
    """The rod, of mass 0.5, flies freely at the speed 1e-5."""
    out = shutil.copytree(STORED / "sweep", tmp_path / "out")
    done = {path: path.read_bytes() for path in (out / "runs/0001").iterdir()}
    stopped_at = summary(out / "runs/0002")["steps"]
    assert "2 of 3 runs to do" in wlspic("sweep", "out").stdout
    assert summary(out / "runs/0002")["resumed_steps"] == stopped_at > 0
    assert {path: path.read_bytes() for path in done} == done
    rows = rows_of(out / "results.csv")
    assert [(row["status"], float(row["time"])) for row in rows] == [
        ("completed", end) for end in (1, 2000, 2)
    ]
    assert [float(row["final_momentum_x"]) for row in rows] == pytest.approx([0.5e-5] * 3)
    first = rows_of(out / "runs/0002/final.csv")[0]
    assert float(first["x"]) - float(first["X"]) == pytest.approx(2000 * 1e-5)


def test_a_program_compiled_against_the_first_header_runs(wlspic, tmp_path):
    """Its block of mass 0.4 falls freely for 0.5 under a gravity of 2."""
    printed = compile_and_run(wlspic, STORED / "program.c")
    assert float(printed.pop("lowest")) == pytest.approx(1.325 - 2 * 0.5**2 / 2)
    assert float(printed.pop("momentum")) == pytest.approx(-0.4 * 2 * 0.5)
    assert printed == {
        "threads": "3",
        "has_version": "1",
        "has_gpu_only_with_cuda": "1",
        "libraries": "3",
        "has_gravity": "1",
        "interrupted": "128",
        "backend": "cpu",
        "method": "gimp",
        "precision": "double",
        "dimension": "2",
        "cell_size": "0.1",
        "particles": "32",
        "steps": "50",
        "time": "0.5",
        "is_cpu_only": "0",
        "has_resumed": "1",
    }
    assert (tmp_path / "preview.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "out/report.html").exists()
