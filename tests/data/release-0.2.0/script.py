"""A user's script for release 0.2.0. It drops a block, and prints what the package gave."""

import json
import warnings

import numpy as np

import wlspic

CASE = {
    "grid": {"min": [0, 0], "max": [1, 2], "cell_size": 0.1},
    "time": {"end": 0.5, "step": 0.01},
    "materials": {"m": {"model": "neo_hookean", "youngs_modulus": 1, "poisson_ratio": 0}},
    "bodies": [{"material": "m", "shape": {"box": {"min": [0.3, 1.3], "max": [0.7, 1.5]}}}],
}
SET = {"materials.m.density": 5, "gravity": [0, -2], "output.frames": 5}
found = {"has_ring": (wlspic.CASES / "ring.yaml").exists(), "has_version": bool(wlspic.__version__)}


def error_of(call):
    try:
        call()
    except wlspic.WlspicError as error:
        return type(error).__name__


with wlspic.Simulation(CASE, "cpu", overrides=SET, device=0, threads=1, deterministic=True) as sim:
    sim.particles["vx"] = 0.25
    sim.step(5, progress=False)
    sim.advance(0.195, progress=False)
    sim.save("saved.bin")
    found["paused_at"] = sim.summary["time"]
    found["mass"] = sim.particles["mass"].sum()
    found["has_columns"] = "Fxx" in sim.particles and "total_energy" in list(sim.history)

sim = wlspic.Simulation(CASE, overrides=SET, backend="cpu")
sim.restore("saved.bin")
results = sim.run("restored", resume=False, progress=False)
found["momentum_x"] = sim.history["momentum_x"][-1]
sim.close()
found["travel"] = float(np.mean(results.particles["x"] - results.particles["X"]))

wlspic.run(CASE, output="out", backend="cpu", overrides=SET, threads=1, progress=False)
longer = wlspic.run(CASE, "out", "cpu", overrides={**SET, "time.end": 0.6}, resume=True)
results = wlspic.Results(longer.folder)
found["resumed_steps"] = results.summary["resumed_steps"]
found["momentum_y"] = results.history["momentum_y"][-1]
frame = results.frames[5]
found["is_frame"] = isinstance(frame, wlspic.Frame) and "position" in frame.arrays
found["frame_time"] = frame.time
found["fall"] = -float(frame["displacement"][:, 1].mean())
found["has_surface"] = len(results.surfaces[0]["position"]) > 0

found["no_density"] = error_of(lambda: wlspic.Simulation(CASE))
found["no_table"] = error_of(lambda: results.table)
found["leaves"] = error_of(lambda: wlspic.run(CASE, "far", overrides={**SET, "time.end": 2}))
found["has_resource_error"] = issubclass(wlspic.ResourceError, wlspic.WlspicError)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    wlspic.Simulation(CASE, "cpu", overrides={**SET, "time.step": 0.3})
found["warns"] = any(issubclass(warning.category, wlspic.SolverWarning) for warning in caught)
print(json.dumps(found))
