"""Every example takes its first steps as it did in release 0.2.0, to round-off."""

import json
import re

import numpy as np
import pytest
from conftest import CASES, ROOT

import wlspic

STORED = json.loads((ROOT / "tests/data/release-0.2.0/first_steps.json").read_text())
STEPS = 10
# That release had no cure for locking under WLS, which this example's rubber now gets.
AS_RELEASED = {"seal": {"wls.anti_locking": False}}
FIELDS = {"position": "[xyz]", "velocity": "v[xyz]", "strain": "F[xyz]+", "stress": "s[xyz]+"}


def digest(name):
    """For each field its largest size, and for each of its components two means over the particles,
    weighted by cos(id) and by 1."""
    case, overrides = CASES / f"{name}.yaml", AS_RELEASED.get(name)
    with wlspic.Simulation(case, "cpu", overrides=overrides, threads=1) as simulation:
        simulation.step(STEPS)
        result = {"precision": simulation.summary["precision"]}
        for field, pattern in FIELDS.items():
            keys = [key for key in simulation.particles if re.fullmatch(pattern, key)]
            columns = [simulation.particles[key] - (key in ("Fxx", "Fyy", "Fzz")) for key in keys]
            values = np.nan_to_num(columns)
            weights = np.cos(np.outer([1, 0], np.arange(values.shape[1])))
            result[field] = [abs(values).max(), *(values @ weights.T).flatten() / values.shape[1]]
        return result


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", STORED)
def test_an_example_starts_as_it_did(name):
    found, expected = digest(name), STORED[name]
    round_off = 1e-15 if expected["precision"] == "double" else 1e-8
    # A body that only moves has a strain of round-off, and the stress that goes with that.
    noise = round_off / max(expected["strain"][0], round_off)
    for field in FIELDS:
        share = 1000 * round_off + (10 * noise if field in ("strain", "stress") else 0)
        tolerance = share * expected[field][0]
        assert found[field] == pytest.approx(expected[field], rel=0, abs=tolerance), field
