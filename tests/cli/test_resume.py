"""Checkpoints in an output folder: signals, kills, damage, changed cases and full disks."""

import os
import random
import shutil
import signal
import struct
import subprocess
import time
from xml.etree import ElementTree

import pytest
from archives import read_records, write_records
from conftest import CASES, PROGRAM, RING, rows_of, summary, wait_for

# It has loads, plasticity, failure, a hand-over and many sorts.
TANK = ["run", CASES / "tank.yaml", "--set=parameters.n=2", "--set=time.end=3e-4", "-o", "out"]
ENDLESS = [*RING, "--set=time.end=1000", "--set=output.frames=0", "-o", "out"]
SHORT = [*RING, "-o", "out"]


def results(folder):
    names = ["final.csv", "history.csv", "*.pvd", "particles/*", "surface/*"]
    files = [file for name in names for file in folder.glob(name)]
    return {str(file.relative_to(folder)): file.read_bytes() for file in files}


def stamp(path):
    try:
        return path.stat().st_mtime_ns
    except FileNotFoundError:
        return None


def test_a_run_killed_again_and_again_gives_the_same_bytes(wlspic, started, tmp_path):
    out = tmp_path / "out"
    wlspic(*TANK, "--threads=1")
    unbroken = results(out)
    lifetime = summary(out)["step_seconds"] / 8
    assert summary(out)["hand_overs"]
    shutil.rmtree(out)
    chance = random.Random(1)
    for life in range(12):
        before = stamp(out / "checkpoint.bin")
        process = started(
            *TANK, "--resume", "--set=output.checkpoint_seconds=0.01", f"--threads={1 + life % 3}"
        )
        if life % 3 == 2:  # the others may die while they start, or read the checkpoint
            wait_for(
                lambda p=process, b=before: (
                    p.poll() is not None or stamp(out / "checkpoint.bin") != b
                )
            )
        time.sleep(chance.uniform(0, lifetime))
        process.send_signal(signal.SIGTERM if life == 5 else signal.SIGKILL)
        assert process.wait() in (0, -signal.SIGKILL, -signal.SIGTERM, 128 + signal.SIGTERM)
    wlspic(*TANK, "--resume")
    assert summary(out)["resumed_steps"] > 0
    assert results(out) == unbroken


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_writes_a_checkpoint(started, tmp_path, number):
    out = tmp_path / "out"
    process = started(*ENDLESS)
    wait_for(lambda: (out / "history.csv").exists() and len(rows_of(out / "history.csv")) > 5)
    assert not (out / "checkpoint.bin").exists()
    process.send_signal(number)
    if number == signal.SIGUSR1:  # which goes on
        wait_for((out / "checkpoint.bin").exists)
        time.sleep(0.1)
        assert process.poll() is None
        process.terminate()
    assert process.wait() == 128 + (signal.SIGINT if number == signal.SIGINT else signal.SIGTERM)
    assert (out / "checkpoint.previous.bin").exists() == (number == signal.SIGUSR1)
    stopped_at = summary(out)["steps"]
    process = started(*ENDLESS, "--resume", stdout=subprocess.PIPE)
    assert any(f"resumed    at step {stopped_at},".encode() in line for line in process.stdout)


def test_timeout_leaves_a_checkpoint_though_it_signals_twice(wlspic, tmp_path):
    for attempt in range(6):
        options = ["--preserve-status", "-s", "INT", "1", PROGRAM, *ENDLESS[:-1], attempt]
        wlspic(*options, program="timeout", status=128 + signal.SIGINT)
        assert (tmp_path / f"{attempt}/checkpoint.bin").exists()


@pytest.mark.parametrize(
    ("sender", "pause", "kills"), [("kill", 0.1, False), ("kill", 1.5, True), ("keys", 0.1, True)]
)
def test_a_second_interrupt_kills_unless_it_echoes_the_first(
    started, tmp_path, sender, pause, kills
):
    out = tmp_path / "out"
    out.mkdir()
    os.mkfifo(out / "checkpoint.bin.part")  # so the run cannot end until that is read
    keyboard, terminal = os.openpty()
    process = started(*ENDLESS, preexec_fn=lambda: os.login_tty(terminal))
    wait_for((out / "history.csv").exists)
    for _ in range(2):
        if sender == "keys":
            os.write(keyboard, b"\x03")
        else:
            process.send_signal(signal.SIGINT)
        time.sleep(pause)
    if not kills:
        assert process.poll() is None
        assert "clock.step" in read_records(out / "checkpoint.bin.part")
    assert process.wait(60) == (-signal.SIGINT if kills else 128 + signal.SIGINT)
    os.close(keyboard)
    os.close(terminal)


def test_stepping_goes_on_while_the_disk_keeps_a_file_waiting(started, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    os.mkfifo(out / "checkpoint.bin.part")  # which cannot be written until it is read
    process = started(*ENDLESS, "--set=output.history_rows=1e8")
    wait_for((out / "history.csv").exists)
    process.send_signal(signal.SIGUSR1)
    rows = len(rows_of(out / "history.csv"))
    wait_for(lambda: len(rows_of(out / "history.csv")) > rows + 400)
    (step,) = struct.unpack("<q", read_records(out / "checkpoint.bin.part")["clock.step"])
    assert step < rows + 200


def test_a_finished_run_is_extended(wlspic, tmp_path):
    out = tmp_path / "out"
    wlspic(*SHORT, "--set=time.end=0.0101")
    first = results(out)
    wlspic(*SHORT, "--set=time.end=0.0101", "--resume")
    assert results(out) == first
    wlspic(*SHORT, "--resume")
    assert (out / "earlier-1/final.csv").read_bytes() == first["final.csv"]
    assert (out / "history.csv").read_bytes().startswith(first["history.csv"])
    assert summary(out)["time"] == 0.02
    assert summary(out)["max_displacement_error"] < 1.7e-3  # the bound of an unbroken run
    times = [
        float(entry.get("timestep"))
        for entry in ElementTree.parse(out / "particles.pvd").iter("DataSet")
    ]
    assert times == sorted(set(times))
    assert times[-1] == 0.02


def flip_a_bit(data):
    return data[:5000] + bytes([data[5000] ^ 4]) + data[5001:]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (flip_a_bit, "checksum"),
        (lambda data: data[:1001], "cut short"),
        (lambda data: b"", "cut short"),
    ],
)
def test_a_damaged_checkpoint_is_named_and_the_one_before_is_used(wlspic, tmp_path, damage, cause):
    out = tmp_path / "out"
    wlspic(*SHORT, "--set=output.checkpoint_seconds=1e-9")
    unbroken = results(out)
    (out / "checkpoint.bin").write_bytes(damage((out / "checkpoint.bin").read_bytes()))
    warning = wlspic(*SHORT, "--resume").stderr
    assert "out/checkpoint.bin: this checkpoint is damaged" in warning
    assert cause in warning
    assert 0 < summary(out)["resumed_steps"] < summary(out)["steps"]
    assert results(out) == unbroken

    for name in ("checkpoint.bin", "checkpoint.previous.bin"):
        (out / name).write_bytes(damage((out / name).read_bytes()))
    assert wlspic(*SHORT, "--resume", status=2).stderr.count("is damaged") == 2
    assert results(out) == unbroken


def test_a_later_format_is_refused_and_kept(wlspic, tmp_path):
    wlspic(*SHORT, "--set=output.checkpoint_seconds=1e-9")
    path = tmp_path / "out/checkpoint.bin"
    write_records(path, read_records(path), version=3)
    data = path.read_bytes()
    assert "format 3, from a later wlspic" in wlspic(*SHORT, "--resume", status=2).stderr
    assert path.read_bytes() == data


def test_a_missing_record_takes_its_default_unless_it_has_none(wlspic, tmp_path):
    out = tmp_path / "out"
    wlspic(*SHORT)
    final, history = (out / "final.csv").read_bytes(), rows_of(out / "history.csv")
    records = read_records(out / "checkpoint.bin")
    for name in ("summary.sorts", "history.momentum_y", "hand_over_flags.0"):
        del records[name]
    write_records(out / "checkpoint.bin", {**records, "of.a.later.release": b"12345"})
    wlspic(*SHORT, "--resume")
    assert (out / "final.csv").read_bytes() == final
    assert rows_of(out / "history.csv") == [{**row, "momentum_y": "0"} for row in history]

    del records["particles.velocity.1"]
    write_records(out / "checkpoint.bin", records)
    assert "lacks the record 'particles.velocity.1'" in wlspic(*SHORT, "--resume", status=2).stderr


def test_long_names_that_differ_only_at_their_ends_are_told_apart(wlspic, tmp_path):
    names = [f"a_probe_with_a_name_of_more_than_forty_letters_{end}" for end in "ab"]
    probes = (
        f"--set=probes=[{{name: {names[0]}, at: [0.7, 0]}}, {{name: {names[1]}, at: [0, 0.9]}}]"
    )
    wlspic(*SHORT, probes)
    before = results(tmp_path / "out")
    assert f"history.probe.{names[1]}.ux" in read_records(tmp_path / "out/checkpoint.bin")
    wlspic(*SHORT, probes, "--resume")
    assert results(tmp_path / "out") == before


REFUSE_TO_MAP = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
void *mmap(void *at, size_t size, int rights, int flags, int file, off_t offset) {
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    if (readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/checkpoint.bin")) {
        errno = ENOMEM;
        return MAP_FAILED;
    }
    return ((__typeof__(&mmap))dlsym(RTLD_NEXT, "mmap"))(at, size, rights, flags, file, offset);
}
"""


@pytest.mark.parametrize("obstacle", ["no memory", "a disk that is not mounted"])
def test_a_checkpoint_that_cannot_be_read_is_not_damaged(wlspic, tmp_path, obstacle):
    out = tmp_path / "out"
    wlspic(*SHORT, "--set=output.checkpoint_seconds=1e-9")
    environment = dict(os.environ)
    if obstacle == "no memory":
        flags = ["-shared", "-fPIC", "-x", "c", "-", "-o", "refuse.so", "-ldl"]
        wlspic(*flags, program="cc", input=REFUSE_TO_MAP)
        environment["LD_PRELOAD"] = str(tmp_path / "refuse.so")
    else:
        (out / "checkpoint.bin").rename(tmp_path / "aside.bin")
        (out / "checkpoint.bin").symlink_to(tmp_path / "mounted.bin")
    before = {path: path.lstat().st_mtime_ns for path in out.rglob("*")}
    status = 4 if obstacle == "no memory" else 2
    message = wlspic(*SHORT, "--resume", status=status, env=environment).stderr
    assert "out/checkpoint.bin: this checkpoint cannot be read" in message
    assert {path: path.lstat().st_mtime_ns for path in out.rglob("*")} == before
    if obstacle != "no memory":
        (tmp_path / "aside.bin").rename(tmp_path / "mounted.bin")
    wlspic(*SHORT, "--resume")
    assert summary(out)["resumed_steps"] == summary(out)["steps"]


def test_a_changed_case_or_data_file_is_named_but_a_moved_one_is_not(wlspic, tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a/push.csv").write_text("0,0\n1,1\n")
    (tmp_path / "a/bar.yaml").write_text(
        (CASES / "bar.yaml").read_text()
        + "    body_force: push(t)\ntables: {push: {file: push.csv}}\n"
    )
    wlspic("run", "a/bar.yaml", "-o", "out", "--set=time.end=0.1")
    before = results(tmp_path / "out")
    (tmp_path / "a").rename(tmp_path / "b")
    again = ["run", "b/bar.yaml", "-o", "out", "--set=time.end=0.1", "--resume"]
    wlspic(*again)
    assert (
        "parameters.v0 was '0.1' and is now '0.2'"
        in wlspic(*again, "--set=parameters.v0=0.2", status=2).stderr
    )
    (tmp_path / "b/push.csv").write_text("0,0\n1,2\n")
    assert "tables.push.file was 'data with the checksum" in wlspic(*again, status=2).stderr
    assert results(tmp_path / "out") == before
    assert summary(tmp_path / "out")["status"] == "completed"


def test_two_runs_cannot_share_a_folder(wlspic, started, tmp_path):
    first = started(*ENDLESS, "--threads=1")
    wait_for((tmp_path / "out/history.csv").exists)
    assert "another run is writing to 'out'" in wlspic(*SHORT, status=2).stderr
    assert first.poll() is None
    assert not (tmp_path / "out/earlier-1").exists()


@pytest.mark.system
@pytest.mark.parametrize("kilobytes", [2500, 4300, 7000, 9000])
def test_a_full_disk_leaves_the_checkpoint_and_the_frames_whole(wlspic, tmp_path, kilobytes):
    """The disk is a small file system that only this test's processes see."""
    (tmp_path / "disk").mkdir()
    script = 'mount -t tmpfs -o size="$0"k tmpfs disk || exit; "$@"; s=$?; cp -r disk out; exit $s'
    run = [PROGRAM, *RING, "-o", "disk", "--set=output.checkpoint_seconds=1e-9"]
    message = wlspic("-rm", "sh", "-c", script, kilobytes, *run, program="unshare", status=4).stderr
    assert "No space left on device" in message
    wlspic(*RING, "-o", "unbroken")
    left, unbroken = results(tmp_path / "out"), results(tmp_path / "unbroken")
    frames = [name for name in left if "/" in name]
    assert frames
    assert all(left[name] == unbroken[name] for name in frames)
    assert unbroken["history.csv"].startswith(left["history.csv"])
    assert left["history.csv"].endswith(b"\n")
    assert "damaged" not in wlspic(*SHORT, "--resume").stderr
    assert summary(tmp_path / "out")["resumed_steps"] > 0
    assert results(tmp_path / "out") == unbroken


# The spring under this bar stiffens at t = 3, beyond what a measured step can follow.
ON_A_SPRING = """
dimension: 1
grid: {min: [0], max: [2], cell_size: 0.1}
time: {end: 30}
damping: 2
output: {frames: 30, history_rows: 10000}
materials: {m: {model: neo_hookean, youngs_modulus: 1000, poisson_ratio: 0, density: 1000}}
bodies:
  - material: m
    shape: {box: {min: [0.51], max: [1.31]}}
    loads:
      - {where: X <= 0.51, traction: ["-if(t < 3, 1e3, 3e4) * (x - X)"]}
      - {where: X >= 1.31, traction: ["1e-3*min(1, max(0, t - 2))"]}
"""


def test_steps_that_are_taken_back_leave_no_rows_and_no_extra_frames(wlspic, tmp_path):
    (tmp_path / "case.yaml").write_text(ON_A_SPRING)
    wlspic("run", "case.yaml", "-o", "out")
    out = tmp_path / "out"
    assert summary(out)["steps_taken_back"] > 0
    steps = [int(row["step"]) for row in rows_of(out / "history.csv")]
    assert steps == list(range(summary(out)["steps"] + 1))
    frames = ElementTree.parse(out / "particles.pvd").iter("DataSet")
    assert [int(float(frame.get("timestep")) + 1e-6) for frame in frames] == list(range(31))


@pytest.mark.parametrize(
    ("record", "value", "cause"),
    [
        ("particles.travel.0", float("nan"), "travelled out of the grid"),
        ("particles.travel.1", 1e4, "travelled out of the grid"),
        ("particles.travel_gradient.3", None, "particles.travel_gradient.3"),
        ("kept.nodes", None, "kept.nodes"),
    ],
)
def test_a_kept_geometry_that_cannot_be_is_refused(wlspic, tmp_path, record, value, cause):
    run = ["run", CASES / "ringing_block.yaml", "-o", "out", "--set=time.end=1"]
    wlspic(*run)
    path = tmp_path / "out/checkpoint.bin"
    records = read_records(path)
    rest = records.pop(record)[8:]
    write_records(path, records | ({record: struct.pack("<d", value) + rest} if value else {}))
    assert cause in wlspic(*run, "--resume", status=2).stderr


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (float("nan"), "a tracer is out of the grid"),
        (-5.0, "a tracer is out of the grid"),
        (None, "tracers"),
    ],
)
def test_tracers_that_cannot_be_are_refused(wlspic, tmp_path, value, cause):
    case = CASES / "taylor_bar_axisymmetric.yaml"
    run = ["run", case, "-o", "out", "--set=parameters.n=3", "--set=time.end=1e-5"]
    wlspic(*run)
    assert summary(tmp_path / "out")["reseedings"] > 0
    path = tmp_path / "out/checkpoint.bin"
    records = read_records(path)
    rest = records.pop("tracers")[8:]
    write_records(path, records | ({"tracers": struct.pack("<d", value) + rest} if value else {}))
    assert cause in wlspic(*run, "--resume", status=2).stderr
