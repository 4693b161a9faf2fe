"""The program that runs the Check suites must not pass when it has tested nothing."""

import os
import subprocess

import pytest
from conftest import BUILD, ROOT


def run_share(share, **filters):
    clean = {name: value for name, value in os.environ.items() if not name.startswith("CK_")}
    command = [BUILD / "wlspic-tests", "cpu", share]
    return subprocess.run(
        command, cwd=ROOT, env=clean | filters, capture_output=True, text=True, check=False
    )


@pytest.mark.parametrize(
    "filters",
    [
        {"CK_RUN_SUITE": "moton"},
        {"CK_RUN_CASE": "no_such_test"},
        {"CK_INCLUDE_TAGS": "studies"},
        {"CK_RUN_CASE": "spinning_square_keeps_its_energy", "CK_EXCLUDE_TAGS": "study long"},
    ],
)
def test_filters_that_match_nothing_fail_in_every_share(filters):
    for share in ("0/2", "1/2"):
        result = run_share(share, **filters)
        assert result.returncode == 1
        assert "No test matches" in result.stderr


def test_one_test_runs_in_just_one_of_the_shares():
    results = [run_share(f"{k}/3", CK_RUN_CASE="contact_wall_lets_go") for k in range(3)]
    assert [result.returncode for result in results] == [0, 0, 0]
    assert sum("Checks: 1," in result.stdout for result in results) == 1


@pytest.mark.parametrize("share", ["2/2", "0/0", "1", "-1/2"])
def test_a_share_that_does_not_exist_is_refused(share):
    assert run_share(share).returncode == 2
