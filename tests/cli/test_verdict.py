"""The verdict on a run, wherever it is shown, and warnings that must not cry wolf."""

import pytest
from conftest import CASES, rows_of, summary

# A filter of 1 damps this short wave away; the other term is a steady flight.
CASE = """
dimension: 1
parameters: {wave: 0.01}
grid: {min: 0, max: 2, cell_size: 0.1}
time: {end: 1}
wls: {filter: 1}
materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0, density: 1}}
bodies: [{material: m, shape: {box: {min: 0.5, max: 1.5}}, velocity: 0.001 + wave*sin(10*pi*X)}]
"""


@pytest.fixture(autouse=True)
def rod(tmp_path):
    (tmp_path / "rod.yaml").write_text(CASE)


def test_a_sound_run_says_so_and_passes_strictly(wlspic, tmp_path):
    done = wlspic("run", "rod.yaml", "-o", "out", "--strict", "--set=parameters.wave=0")
    assert "the result is sound" in done.stdout
    assert not done.stderr
    found = summary(tmp_path / "out")
    assert (found["quality"], found["doubts"]) == ("sound", [])


@pytest.mark.parametrize(("flags", "status"), [([], 0), (["--strict"], 3)])
def test_a_doubtful_run_keeps_its_results(wlspic, tmp_path, flags, status):
    done = wlspic("run", "rod.yaml", "-o", "out", *flags, status=status)
    found = summary(tmp_path / "out")
    assert (found["status"], found["quality"]) == ("completed", "doubtful")
    assert "the result is doubtful" in done.stdout
    assert "has lost energy" in found["doubts"][0]
    assert f"doubt: {found['doubts'][0]}" in done.stderr
    assert rows_of(tmp_path / "out/final.csv")


def test_a_sweep_lists_each_verdict(wlspic, tmp_path):
    wlspic("sweep", "rod.yaml", "-o", "out", "--vary=parameters.wave=0,0.01")
    rows = rows_of(tmp_path / "out/results.csv")
    assert [row["quality"] for row in rows] == ["sound", "doubtful"]
    assert not rows[0]["doubts"]
    assert "has lost energy" in rows[1]["doubts"]
    assert "1 of the 2 runs are doubtful" in wlspic("sweep", "out", "--strict", status=3).stderr


@pytest.mark.parametrize(
    ("choices", "locks"),
    [
        ("method=wls", False),
        ("method=mpfem", False),
        ("method=gimp", False),
        ("method=bspline gimp.anti_locking=false", True),
        ("wls.anti_locking=false", True),
        ("wls.transfer=direct", True),
        ("method=fem", True),
    ],
)
def test_only_methods_that_lock_are_warned_of_it(wlspic, choices, locks):
    settings = [f"--set={s}" for s in ["materials.soft.poisson_ratio=0.499", *choices.split()]]
    message = wlspic("check", CASES / "disk_impact.yaml", *settings).stderr
    assert "pressure waves" in message
    assert ("locks" in message) == locks
