"""The libraries, and installation from a clone, the tarball and the Debian package."""

import os
import re
import shlex
import shutil
import subprocess

import pytest
from conftest import BUILD, ROOT, summary

# Only the packaging is under test, so the builds are the quickest that there are.
QUICK = ["NVCC=", "VECTORS=", "CFLAGS=-O0", "KERNEL_CFLAGS=", "BUILD=build"]
CLEAN = {
    name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))
}


def call(*command, cwd=None, **variables):
    result = subprocess.run(
        command, cwd=cwd, env={**CLEAN, **variables}, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize(("library", "table"), [("libwlspic.so", "-D"), ("libwlspic.a", "-g")])
def test_a_library_exports_the_header_and_nothing_else(library, table):
    listing = call("nm", table, "--defined-only", BUILD / library)
    header = (ROOT / "include/wlspic.h").read_text()
    declared = re.findall(r"^WLSPIC_API [^(]*?(wlspic_\w+)\(", header, re.MULTILINE)
    assert sorted(re.findall(r"^\w+ \w (\S+)$", listing, re.MULTILINE)) == sorted(declared)


def assert_usable(top, work, **variables):
    work.mkdir()
    ring = top / "share/wlspic/cases/ring.yaml"
    call(top / "bin/wlspic", "run", ring, "--set=parameters.n=16", "-o", work / "ring")
    assert summary(work / "ring")["max_displacement_error"] < 1.7e-3  # as in tests/accuracy.c
    call(
        top / "bin/wlspic", "check", ring.with_name("foam.yaml"), "--set=parameters.n=6"
    )  # with its data
    assert "--resume" in call("man", "-M", top / "share/man", "wlspic", LC_ALL="C")
    assert (top / "share/bash-completion/completions/wlspic").exists()

    (library,) = top.glob("lib/**/libwlspic.so")
    variables |= {"PKG_CONFIG_PATH": str(library.parent / "pkgconfig")}
    example = top / "share/wlspic/examples/falling_disk.c"
    for static in ([], ["--static"]):
        flags = shlex.split(
            call("pkg-config", *static, "--cflags", "--libs", "wlspic", **variables)
        )
        flags = [flag.replace("-lwlspic", "-l:libwlspic.a") if static else flag for flag in flags]
        call("cc", example, *flags, "-o", work / "example")
        assert ("libwlspic.so.0" in call("objdump", "-p", work / "example")) != bool(static)
        time, height = map(
            float, call(work / "example", LD_LIBRARY_PATH=str(library.parent)).split()[-3::2]
        )
        assert (time, height) == pytest.approx((0.3, 0.75 - 9.81 * 0.3**2 / 2))


@pytest.mark.system
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this tree is no git checkout")
def test_installed_from_a_clone(tmp_path):
    source, top = tmp_path / "clone", tmp_path / "prefix"
    call("git", "clone", ROOT, source)
    call("make", "install", f"PREFIX={top}", *QUICK, cwd=source)
    shutil.rmtree(source)
    assert_usable(top, tmp_path / "work")
    (top / "share/wlspic/cases/mine.yaml").touch()
    call("git", "clone", ROOT, source)
    call("make", "uninstall", f"PREFIX={top}", *QUICK, cwd=source)
    assert [path.name for path in top.rglob("*") if not path.is_dir()] == ["mine.yaml"]


@pytest.mark.system
def test_installed_from_the_tarball_and_from_the_package(tmp_path):
    call("make", "dist", f"BUILD={tmp_path}", cwd=ROOT)
    (tarball,) = tmp_path.glob("wlspic-*.tar.gz")
    call("tar", "-xzf", tarball, cwd=tmp_path)
    source, staged, root = (
        tmp_path / tarball.name.removesuffix(".tar.gz"),
        tmp_path / "staged",
        tmp_path / "root",
    )
    call("make", "install", "PREFIX=/opt/w", f"DESTDIR={staged}", *QUICK, cwd=source)
    call("make", "deb", *QUICK, cwd=source)
    package = shutil.move(*source.glob("build/wlspic_*.deb"), tmp_path)
    shutil.rmtree(source)
    assert_usable(staged / "opt/w", tmp_path / "first", PKG_CONFIG_SYSROOT_DIR=str(staged))

    assert "libyaml" in call("dpkg-deb", "--field", package, "Depends")
    call("apt-get", "--simulate", "install", package)  # so its dependencies can be met
    root.mkdir()
    dpkg = ["dpkg", f"--root={root}", "--log=/dev/null", "--force-depends", "--force-not-root"]
    call(*dpkg, "--install", package)
    assert_usable(root / "usr", tmp_path / "second", PKG_CONFIG_SYSROOT_DIR=str(root))
    call(*dpkg, "--purge", "wlspic")
    assert not (root / "usr").exists()
