"""Sweeps on this machine."""

import os
import shutil
import signal
from pathlib import Path

import pytest
from conftest import INTERPRETED, ROOT, needs_cuda, rows_of, summary, wait_for
from sweeps import CASE, assert_200_correct_rows, big_sweep, finished

ROD = ["sweep", "rod.yaml", "-o", "out"]


@pytest.fixture(autouse=True)
def rod(tmp_path):
    (tmp_path / "rod.yaml").write_text(CASE)


def column(folder, name):
    return [row[name] for row in rows_of(folder / "out/results.csv")]


def children(process):
    return list(
        map(int, Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split())
    )


def test_200_runs_are_interrupted_killed_and_finished(wlspic, started, tmp_path):
    command, out = big_sweep(tmp_path), tmp_path / "results/rod-sweep"
    process = started(*command)
    wait_for(lambda: len(list(out.glob("runs/*/report.html"))) >= 30)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 128 + signal.SIGINT
    statuses = [row["status"] for row in rows_of(out / "results.csv")]
    assert len(statuses) == 200
    assert {"completed", "pending"} <= set(statuses)
    early = finished(out)
    process = started(*command, "--jobs=3")
    wait_for(lambda: len(list(out.glob("runs/*/report.html"))) >= 90)
    process.kill()
    process.wait()
    assert "30 of the 200 runs failed" in wlspic(*command, status=3).stderr
    assert_200_correct_rows(out)
    done = finished(out)
    assert early.items() <= done.items()
    wlspic("sweep", out, status=3)
    assert finished(out) == done


def test_every_case_is_validated_before_any_starts(wlspic, tmp_path):
    message = wlspic(*ROD, "--vary=parameters.rho=1,-2,3,0", status=2).stderr
    assert "with parameters.rho=-2" in message
    assert "2 of the cases cannot run" in message
    assert not (tmp_path / "out").exists()


def test_more_values_add_runs_and_another_case_is_refused(wlspic, tmp_path):
    wlspic(*ROD, "--vary=parameters.v=0.1,0.3")
    before = finished(tmp_path / "out")
    assert "1 of 3 runs to do" in wlspic(*ROD, "--vary=parameters.v=0.1,0.2,0.3").stdout
    assert column(tmp_path, "parameters.v") == ["0.1", "0.3", "0.2"]
    assert before.items() <= finished(tmp_path / "out").items()
    changed = wlspic(*ROD, "--vary=parameters.v=0.4", "--set=time.end=2", status=2)
    assert "time.end was '1' and is now '2'" in changed.stderr
    assert "a sweep of other keys" in wlspic(*ROD, "--vary=parameters.rho=1", status=2).stderr
    assert "holds a sweep" in wlspic("run", *ROD[1:], status=2).stderr
    wlspic("run", "rod.yaml", "-o", "single")
    assert (
        "holds no sweep"
        in wlspic(*ROD[:2], "-o", "single", "--vary=parameters.v=0", status=2).stderr
    )


ROWS = {
    "plain": b'parameters.v,method,gravity\n0.5,wls,[0]\n0.25,,"[max(0, 0.5)]"\n',
    "spreadsheet": b"\xef\xbb\xbfRod tests, second try;;\r\n\r\ngravity;method;parameters.v\r\n"
    b"[0];wls;0,5\r\n;;\r\n[max(0, 0.5)];;0,25\r\n",
    "utf16": "parameters.v\tmethod\tgravity\n0.5\twls\t0\n0.25\t\t0.5\n".encode("utf-16"),
}


@pytest.mark.parametrize("name", ROWS)
def test_rows_combine_with_vary(wlspic, tmp_path, name):
    (tmp_path / "rows.csv").write_bytes(ROWS[name])
    wlspic(*ROD, "--rows=rows.csv", "--vary=parameters.rho=2,4")
    assert list(map(float, column(tmp_path, "final_momentum_x"))) == pytest.approx(
        [0.5, 1, 0.75, 1.5]
    )
    assert [summary(tmp_path / f"out/runs/000{n}")["method"] for n in (2, 3)] == ["wls", "gimp"]


def test_a_run_that_crashes_is_a_row_and_is_tried_again(wlspic, started, tmp_path):
    command = [*ROD, "--vary=time.end=1000,1", "--jobs=1"]
    process = started(*command)
    wait_for((tmp_path / "out/runs/0001/history.csv").exists)
    os.kill(*children(process), signal.SIGKILL)
    assert process.wait() == 4
    assert column(tmp_path, "status") == ["failed", "completed"]
    assert "killed by signal 9" in column(tmp_path, "message")[0]
    wlspic(*command)
    assert column(tmp_path, "status") == ["completed", "completed"]


def test_runs_side_by_side_are_not_bound_to_one_core(started, tmp_path):
    process = started(
        *ROD, "--vary=time.end=1e4,2e4", "--jobs=2", env={**os.environ, "OMP_PROC_BIND": "true"}
    )
    wait_for(lambda: len(list(tmp_path.glob("out/runs/*/history.csv"))) == 2)
    assert [os.sched_getaffinity(child) for child in children(process)] == [
        os.sched_getaffinity(0)
    ] * 2


def test_a_sweep_that_was_killed_as_it_made_its_folder_starts(wlspic, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/sweep.json").write_text('{"format": 1, "keys": [], "runs": []}')
    wlspic(*ROD, "--vary=parameters.v=0.1")
    assert column(tmp_path, "status") == ["completed"]


def test_names_stay_plain_text_in_the_results(wlspic, tmp_path):
    names = ["=1+1", "a; rm x", "<script>", "@a", "-3", 'say "so"']
    wlspic(*ROD, "--vary=bodies.0.name=" + ",".join(names))
    assert column(tmp_path, "bodies.0.name") == ["'=1+1", *names[1:3], "'@a", *names[4:]]
    assert [summary(tmp_path / f"out/runs/000{n}")["bodies"][0] for n in range(1, 7)] == names


@needs_cuda
@pytest.mark.parametrize(
    ("visible", "options", "devices"),
    [
        ("4,6,7", [], ["0", "1", "2"]),
        ("4,6,7", ["--devices=2,0", "--jobs=3"], ["2", "0", "2"]),
        ("-1", [], [""] * 3),
    ],
)
def test_each_visible_gpu_gets_a_worker(wlspic, tmp_path, visible, options, devices):
    command = [*ROD, "--vary=parameters.rho=1,2,3", "--set=time.end=0.03"]
    machine = {"program": INTERPRETED, "env": {**os.environ, "CUDA_VISIBLE_DEVICES": visible}}
    wlspic(*command, "--devices=3", status=4, **machine)
    wlspic(*command, *options, **machine)
    assert [row.get("device_index", "") for row in rows_of(tmp_path / "out/results.csv")] == devices


def test_a_sweep_folder_of_format_1_is_finished(wlspic, tmp_path):
    """The first release wrote it, and was stopped after one of its two runs."""
    shutil.copytree(ROOT / "tests/data/format-1/sweep", tmp_path / "out")
    before = finished(tmp_path / "out")
    wlspic(*ROD, "--vary=parameters.v=0.2,0.4", "--set=output.history_rows=1")
    assert list(map(float, column(tmp_path, "final_momentum_x"))) == pytest.approx([0.1, 0.2])
    assert len(before) == 1
    assert before.items() <= finished(tmp_path / "out").items()
