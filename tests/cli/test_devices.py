"""What is said of a GPU that is not used. The interpreter stands in for each kind."""

import math
import os
import subprocess

import pytest
from conftest import BUILD, CASES, INTERPRETED, ROOT, needs_cuda, rows_of, summary

SMALL = ["run", CASES / "ring.yaml", "--set=parameters.n=4", "--set=time.end=1e-3", "-o", "out"]


def on(**variables):
    return {"program": INTERPRETED, "env": {**os.environ, "CUDA_VISIBLE_DEVICES": "0", **variables}}


@needs_cuda
@pytest.mark.parametrize(
    ("variables", "reason", "warns"),
    [
        ({"GPUSIM_DRIVER": "0"}, "no NVIDIA driver was found", False),
        ({"CUDA_VISIBLE_DEVICES": "-1"}, "no GPU was found", False),
        ({"GPUSIM_DRIVER": "11040"}, "the NVIDIA driver is for CUDA 11.4, but", True),
        ({"GPUSIM_ARCHITECTURE": "61"}, "sm_61, is older than this build's", True),
    ],
)
def test_auto_says_why_it_takes_the_cpu(wlspic, tmp_path, variables, reason, warns):
    result = wlspic(*SMALL, **on(**variables))
    assert reason in result.stdout
    assert (reason in result.stderr) == warns
    assert summary(tmp_path / "out")["backend"] == "cpu"
    assert reason in summary(tmp_path / "out")["why_no_gpu"]
    assert reason in wlspic(*SMALL, "--backend=cuda", status=4, **on(**variables)).stderr
    info = wlspic("info", **on(**variables)).stdout
    assert reason in info
    assert "cuda 0" not in info


@needs_cuda
def test_a_sweep_says_why_it_takes_the_cpu(wlspic):
    command = ["sweep", *SMALL[1:], "--vary=parameters.shift=0,0.3"]
    result = wlspic(*command, **on(GPUSIM_DRIVER="11040"))
    assert "the NVIDIA driver is for CUDA 11.4" in result.stdout


@needs_cuda
@pytest.mark.parametrize("terms", [2, 60, 150])
def test_expressions_that_need_many_registers_run_on_a_gpu(wlspic, tmp_path, terms):
    """Each sine is needed twice, so all are held at once, and a block has fewer threads."""
    sines = [f"sin({k}*X + Y)" for k in range(1, terms + 1)]
    formula = f"({'+'.join(sines)}) * ({'-'.join(reversed(sines))})"
    wlspic(
        "run",
        ROOT / "profiling/block_2d.yaml",
        *("--set=parameters.n=8", "--set=time.end=1e-12", "--set=output.final_csv=true"),
        f"--set=bodies.0.velocity=['{formula}', 0]",
        *("--set=method=gimp", "--backend=cuda", "-o", "out"),
        **on(),
    )
    rows = rows_of(tmp_path / "out/final.csv")
    assert len(rows) == 256
    for row in rows:
        values = [math.sin(k * float(row["X"]) + float(row["Y"])) for k in range(1, terms + 1)]
        expected = sum(values) * (values[-1] - sum(values[:-1]))
        assert float(row["vx"]) == pytest.approx(expected, abs=1e-4)


@needs_cuda
def test_there_is_no_reason_if_the_gpu_is_used_or_not_wanted(wlspic, tmp_path):
    for backend, used in (("auto", "cuda"), ("cpu", "cpu")):
        assert "no GPU" not in wlspic(*SMALL, f"--backend={backend}", **on()).stdout
        assert summary(tmp_path / "out")["backend"] == used
        assert "why_no_gpu" not in summary(tmp_path / "out")
    assert "CPU only" in wlspic(*SMALL, "--set=method=fem", "--set=parameters.n=8", **on()).stdout


@needs_cuda
def test_the_stacks_of_a_gpus_threads_count_against_its_memory(wlspic):
    """An A100 has 108 multiprocessors of 2,048 threads, and a frame is over 1,700 bytes."""
    room = {"GPUSIM_MEMORY": str(108 * 2048 * 1700)}
    wlspic("check", CASES / "ring.yaml", **on(**room))
    refusal = wlspic(
        "check", CASES / "ring.yaml", status=4, **on(**room, GPUSIM_MULTIPROCESSORS="108")
    )
    assert "the GPU has free only" in refusal.stderr


def test_gpu_check_writes_its_file_even_without_a_gpu(tmp_path):
    report = tmp_path / "report.txt"
    result = subprocess.run(
        [ROOT / "profiling/gpu-check", BUILD, report],
        env={**os.environ, "CUDA_VISIBLE_DEVICES": "-1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 4
    assert str(report) in result.stdout
    assert "no device" in report.read_text()
    assert "==== The system" in report.read_text()
