"""What make chooses to build. Nothing is compiled: its commands are only listed."""

import os
import platform
import re
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT, needs_cuda

CHOICES = ("MAKE", "MFLAGS", "VECTORS", "CUDA_ARCHS", "PORTABLE")


def plan(folder, *words, gpus=None):
    """The instruction sets, and the code for GPUs. A stand-in for nvidia-smi lists `gpus`."""
    script = folder / "nvidia-smi"
    script.write_text(f"#!/bin/sh\nprintf '{gpus}'\n" if gpus else "#!/bin/sh\nexit 9\n")
    script.chmod(0o755)
    variables = {name: value for name, value in os.environ.items() if not name.startswith(CHOICES)}
    variables["PATH"] = f"{folder}:{variables['PATH']}"
    command = ["make", "-n", f"BUILD={folder}/build", *words]
    text = subprocess.check_output(command, cwd=ROOT, env=variables, text=True)
    return set(re.findall(r"-DINSTRUCTION_SET=(\w+)", text)), set(
        re.findall(r"code=\[(\S+)]", text)
    )


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86 has a choice of sets")
def test_make_builds_a_fallback_and_the_best_set_and_a_package_builds_all(tmp_path):
    flags = Path("/proc/cpuinfo").read_text().split()
    best = "avx512" if "avx512dq" in flags else "avx2" if "avx2" in flags else "baseline"
    assert plan(tmp_path)[0] == {"baseline", best}
    assert plan(tmp_path, "PORTABLE=1")[0] == {"baseline", "avx2", "avx512"}
    assert plan(tmp_path, "deb") == plan(tmp_path, "PORTABLE=1")


@needs_cuda
def test_make_builds_for_the_gpus_present_or_else_for_one(tmp_path):
    assert plan(tmp_path)[1] == {"sm_80,compute_75"}
    assert plan(tmp_path, gpus=r"8.9\n8.6\n8.9\n")[1] == {"sm_86,sm_89,compute_75"}
    assert plan(tmp_path, gpus=r"99.0\n")[1] == {"sm_80,compute_75"}  # newer than nvcc
    (portable,) = plan(tmp_path, "PORTABLE=1", gpus=r"8.9\n")[1]
    assert portable.startswith("sm_75,sm_80,sm_86,sm_90,")
