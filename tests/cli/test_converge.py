"""Convergence studies."""

import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import CASES

SQUARE = ["converge", CASES / "axis_aligned.yaml", "-o", "out"]
SVG = "{http://www.w3.org/2000/svg}"


def rows(tmp_path):
    with (tmp_path / "out/convergence.csv").open() as file:
        return list(csv.DictReader(file))


def test_a_study_in_space_has_one_line_for_each_method(wlspic, tmp_path):
    varied = ["--vary", "method=wls,cpgimp", "--vary", "parameters.n=8,max(1, 16),24"]
    printed = wlspic(*SQUARE, *varied).stdout
    table = rows(tmp_path)
    assert [row["method"] for row in table] == ["wls"] * 3 + ["cpgimp"] * 3
    assert [row["parameters.n"] for row in table[:3]] == ["8", "max(1, 16)", "24"]
    assert table[3]["max_displacement_order"] == ""

    wlspic("run", CASES / "axis_aligned.yaml", "--set", "parameters.n=24", "-o", "one")
    alone = json.loads((tmp_path / "one/summary.json").read_text())
    for norm in ["max_displacement", "l2_displacement", "max_stress", "l2_stress"]:
        coarse, fine = (float(row[f"{norm}_error"]) for row in table[1:3])
        assert fine == pytest.approx(alone[f"{norm}_error"])
        assert float(table[2][f"{norm}_order"]) == pytest.approx(
            np.log(coarse / fine) / np.log(1.5)
        )
        assert f"{fine:.3e}" in printed
    assert float(table[5]["l2_displacement_order"]) == pytest.approx(2, abs=0.1)

    plot = ElementTree.parse(tmp_path / "out/convergence.svg")
    assert {"wls", "cpgimp", "cell size"} <= {text.text for text in plot.iter(SVG + "text")}
    lines = [line.get("points").split() for line in plot.iter(SVG + "polyline")]
    assert [len(points) for points in lines] == [3] * 8 + [2] * 2  # four panels, and the legend
    heights = [float(point.split(",")[1]) for point in lines[0]]
    errors = np.log([float(row["max_displacement_error"]) for row in table[:3]])
    assert np.corrcoef(heights, errors)[0, 1] == pytest.approx(-1, abs=1e-5)


def test_a_study_in_time_finds_the_first_order_of_usl(wlspic, tmp_path):
    varied = ["--vary", "time.scheme=usl,musl", "--vary", "time.step=2e-3,1e-3"]
    assert "step" in wlspic("converge", CASES / "single_point.yaml", *varied, "-o", "out").stdout
    table = rows(tmp_path)
    assert [row["dt"] for row in table] == ["0.002", "0.001"] * 2
    assert float(table[1]["max_displacement_order"]) == pytest.approx(1, abs=0.1)
    assert "time step" in (tmp_path / "out/convergence.svg").read_text()


def test_a_run_that_fails_does_not_stop_the_others(wlspic, tmp_path):
    study = ["--set", "parameters.n=8", "--vary", "time.cfl=0.4,3,0.2"]
    assert "1 of the 3 runs failed" in wlspic(*SQUARE, *study, status=3).stderr
    table = rows(tmp_path)
    assert [row["status"] for row in table] == ["completed", "failed", "completed"]
    assert table[1]["max_displacement_error"] == ""
    assert table[2]["max_displacement_order"] != ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (SQUARE, "needs --vary"),
        ([*SQUARE, "--vary", "method=wls,gimp"], "no --vary changes the cell size or the step"),
        ([*SQUARE, "--vary", "parameters.n=8,-1,16"], "greater than 0"),
        ([*SQUARE, "--vary", "parameters.n=8,16", "--vary", "method=gmip,wls"], "'gimp'?"),
        (["converge", CASES / "disk_impact.yaml", "--vary", "parameters.n=8,16"], "no error to"),
        (["run", CASES / "ring.yaml", "--vary", "parameters.n=8,16"], "belongs to 'converge'"),
    ],
)
def test_a_wrong_study_is_refused_before_any_run(wlspic, tmp_path, arguments, message):
    assert message in wlspic(*arguments, status=2).stderr
    assert not list(tmp_path.iterdir())
