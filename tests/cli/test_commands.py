"""Arguments, messages, progress and signals."""

import contextlib
import json
import os
import pty
import re
import signal
import subprocess

import pytest
from conftest import CASES, PROGRAM, RING


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Usage"),
        (["rnu", "x.yaml"], "did you mean 'run'?"),
        (["run"], "needs a case file"),
        (["run", "missing.yaml"], "missing.yaml: cannot open"),
        (["run", "."], "cannot read"),
        ([*RING, "extra"], "unexpected argument 'extra'"),
        ([*RING, "--thraeds", "2"], "did you mean '--threads'?"),
        ([*RING, "--threads", "0"], "from 1 up"),
        ([*RING, "--backend", "gpu"], "unknown back end"),
        ([*RING, "--set", "time.end"], "KEY=VALUE"),
        ([*RING, "-o"], "needs a value"),
        ([*RING, "--jobs", "2"], "--jobs belongs to 'sweep', not to 'run'"),
        (["check", RING[1], "--preview", "ring.yaml"], "a .png file"),
        (["report", "nowhere"], "there are no results here"),
        (["sweep", RING[1]], "needs --vary"),
        (["sweep", RING[1], "--vary", "parameters.n=8,"], "an empty value"),
        (["sweep", "."], "neither a case file nor the folder of a sweep"),
    ],
)
def test_bad_usage(wlspic, tmp_path, arguments, message):
    assert message in wlspic(*arguments, status=2).stderr
    assert not list(tmp_path.iterdir())


def test_a_wrong_key_gives_its_place(wlspic, tmp_path):
    lines = (CASES / "ring.yaml").read_text().replace("cell_size", "cel_size").splitlines()
    (tmp_path / "typo.yaml").write_text("\n".join(lines))
    line = lines.index("  cel_size: 1/n") + 1
    message = wlspic("run", "typo.yaml", status=2).stderr
    assert message.startswith(f"typo.yaml:{line}:3: unknown key 'cel_size'")
    assert "did you mean 'cell_size'?" in message


def test_check_reports_without_writing(wlspic, tmp_path):
    result = wlspic("check", CASES / "axis_aligned.yaml", "--set", "time.cfl=2")
    assert re.search(r"particles +4096\b", result.stdout)
    assert re.search(r"step +0.000625\b", result.stdout)
    assert re.search(r"memory +[\d.]+ MB", result.stdout)
    assert "warning: the step of 0.000625 is likely to be unstable" in result.stderr
    assert not list(tmp_path.iterdir())


def test_cuda_never_falls_back_but_auto_does(wlspic):
    no_gpu = {**os.environ, "CUDA_VISIBLE_DEVICES": "-1"}
    assert "no device" in wlspic("info", env=no_gpu).stdout
    assert "not available" in wlspic(*RING, "--backend", "cuda", status=4, env=no_gpu).stderr
    assert re.search(r"back end +cpu \(1 thread,", wlspic(*RING, "--threads=1", env=no_gpu).stdout)


def test_an_output_path_that_is_a_file_is_refused(wlspic, tmp_path):
    (tmp_path / "taken").write_text("precious")
    assert "'taken'" in wlspic(*RING, "-o", "taken", status=4).stderr
    assert (tmp_path / "taken").read_text() == "precious"


def test_a_log_gets_plain_lines_and_quiet_gets_none(wlspic):
    log = wlspic(*RING, "-o", "a").stdout
    assert (
        len(re.findall(r"^ *\d+%  step \d+ .* particle-steps/s .* left", log, re.MULTILINE)) == 10
    )
    assert "\033" not in log
    assert wlspic(*RING, "-o", "b", "--quiet", "--deterministic").stdout == ""


def test_a_terminal_gets_a_bar(tmp_path):
    terminal, program_side = pty.openpty()
    subprocess.run([PROGRAM, *RING], cwd=tmp_path, stdout=program_side, check=True)
    os.close(program_side)
    shown = b""
    with contextlib.suppress(OSError):  # which is how a terminal ends
        while chunk := os.read(terminal, 4096):
            shown += chunk
    assert re.search(rb"\r\[#+-*\] +\d+% .* particle-steps/s .* left", shown)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_in_good_order(tmp_path, number):
    command = [PROGRAM, *RING, "--set", "time.end=1000", "-o", "out"]
    command += ["--set", "time.cfl=0.01", "--set", "output.frames=0"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        assert b"warning" in process.stderr.readline()  # of the many steps, once it is running
        process.send_signal(number)
        assert process.wait(timeout=60) == 128 + number
    assert json.loads((tmp_path / "out/summary.json").read_text())["status"] == "interrupted"
