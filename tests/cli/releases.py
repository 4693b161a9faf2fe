"""What the tests of earlier releases' files share."""

import numpy as np
import pytest
from conftest import BUILD, rows_of


def assert_same_tables(folder, reference, tolerance, left_out=()):
    """In every column of the reference but those whose names contain a word of `left_out`.
    Round-off counts against all of a tensor or vector."""
    for name in ("final.csv", "history.csv"):
        found, expected = rows_of(folder / name), rows_of(reference / name)
        assert list(found[0])[: len(expected[0])] == list(expected[0])
        columns = {key: np.array([float(row[key]) for row in expected]) for key in expected[0]}
        for key, values in columns.items():
            if any(word in key for word in left_out):
                continue
            kin = [other for other in columns if other.rstrip("xyz") == key.rstrip("xyz")]
            kin = ["total_energy"] if key == "energy_balance" else kin
            scale = max(abs(columns[other]).max() for other in kin)
            own = [float(row[key]) for row in found]
            assert own == pytest.approx(values, rel=0, abs=tolerance * scale + 1e-12), key


def compile_and_run(wlspic, source):
    """Against the header beside it, and today's library. Each line has a name and a value."""
    link = [f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-lwlspic", "-o", "program"]
    wlspic("-Wall", "-Werror", source, *link, program="cc")
    return dict(line.split() for line in wlspic(program="./program").stdout.splitlines())
