"""A sweep of 200 runs whose every row is known: a rod is thrown towards an open face."""

import pytest
from conftest import rows_of

CASE = """
dimension: 1
method: gimp
parameters: {v: 0, rho: 1}
grid: {min: 0, max: 2, cell_size: 0.1}
time: {end: 1, step: 0.01}
output: {frames: 0}
materials: {m: {model: neo_hookean, youngs_modulus: 1, poisson_ratio: 0, density: rho}}
bodies: [{material: m, shape: {box: {min: 0.5, max: 1}}, velocity: v}]
"""
SPEEDS = [round(0.06 * i, 2) for i in range(1, 21)]  # the last three leave the grid
DENSITIES = list(range(1, 11))


def big_sweep(folder):
    (folder / "rod.yaml").write_text(CASE)
    speeds, densities = (",".join(map(str, values)) for values in (SPEEDS, DENSITIES))
    return [
        "sweep",
        "rod.yaml",
        f"--vary=parameters.v={speeds}",
        f"--vary=parameters.rho={densities}",
    ]


def finished(folder):
    """When each run that has a final summary wrote it."""
    times = {}
    for path in folder.glob("runs/*/summary.json"):
        if '"interrupted"' not in path.read_text():
            times[path.parent.name] = path.stat().st_mtime_ns
    return times


def assert_200_correct_rows(folder):
    rows = rows_of(folder / "results.csv")
    values = [(float(row["parameters.v"]), int(row["parameters.rho"])) for row in rows]
    assert values == [(speed, density) for speed in SPEEDS for density in DENSITIES]
    for row, (speed, density) in zip(rows, values, strict=True):
        if 0.975 + speed > 2:  # where the first particle gets to
            assert row["status"] == "failed"
            assert "left the grid through x_max" in row["message"]
            assert float(row["time"]) == pytest.approx(1.025 / speed, abs=0.011)
            assert row["final_kinetic_energy"] == ""
        else:
            assert row["status"] == "completed"
            assert float(row["final_kinetic_energy"]) == pytest.approx(density * 0.5 * speed**2 / 2)
