"""The benchmark's B-spline step in Taichi, as a peer.

Usage: taichi_peer.py DIMENSION CELLS double|single cpu|cuda THREADS WINDOWS STEPS

It solves block_2d.yaml or block_3d.yaml with the same physics: quadratic B-splines, a neo-Hookean
stress, forces from the splines' gradients, and velocities updated by the nodes' acceleration. It
is written as Taichi's own MPM examples are: one kernel, a dense grid, and atomic adds. In its
favour, its grid only just holds the block, particles start in grid order, and it has a fixed
step, no sort and no checks. It prints JSON.
"""

import json
import statistics
import sys
import time
from typing import Any

import numpy as np
import taichi as ti

DIM, CELLS = int(sys.argv[1]), int(sys.argv[2])
THREADS, WINDOWS, STEPS = map(int, sys.argv[5:8])
ti.init(
    arch=ti.cuda if sys.argv[4] == "cuda" else ti.cpu,
    default_fp=ti.f32 if sys.argv[3] == "single" else ti.f64,
    cpu_max_num_threads=THREADS,
    enable_fallback=False,
    offline_cache=False,
)

H = 1 / CELLS
DT = 0.2 * H
LAMBDA, MU = 0.3 / (1.3 * 0.4), 1 / 2.6
VOLUME = (H / 2) ** DIM
MARGIN = 4 + int(0.2 * 0.2 * (WINDOWS * STEPS + 3))  # cells: the block moves at under 0.2
COUNT = (2 * CELLS) ** DIM

position = ti.Vector.field(DIM, float, COUNT)
velocity = ti.Vector.field(DIM, float, COUNT)
deformation = ti.Matrix.field(DIM, DIM, float, COUNT)
nodes = (CELLS + 4 + MARGIN,) * DIM
node_mass = ti.field(float, nodes)
node_velocity = ti.Vector.field(DIM, float, nodes)
node_acceleration = ti.Vector.field(DIM, float, nodes)


def splines(p: Any) -> Any:
    cells = position[p] / H
    base = int(cells - 0.5)
    x = cells - base
    values = [0.5 * (1.5 - x) ** 2, 0.75 - (x - 1) ** 2, 0.5 * (x - 0.5) ** 2]
    slopes = [(x - 1.5) / H, 2 * (1 - x) / H, (x - 0.5) / H]
    return base, ti.Matrix.rows(values), ti.Matrix.rows(slopes)


def weigh(values: Any, slopes: Any, offset: Any) -> Any:
    weight = 1.0
    gradient = ti.Vector.one(float, DIM)
    for k in ti.static(range(DIM)):
        weight *= values[offset[k], k]
        for j in ti.static(range(DIM)):
            gradient[j] *= slopes[offset[k], k] if ti.static(j == k) else values[offset[k], k]
    return weight, gradient


def step():  # type: ignore[no-untyped-def]  # Taichi cannot compile "-> None"
    for i in ti.grouped(node_mass):
        node_mass[i] = 0
        node_velocity[i] = ti.zero(node_velocity[i])
        node_acceleration[i] = ti.zero(node_acceleration[i])
    for p in position:
        base, values, slopes = taichi_splines(p)
        f = deformation[p]
        unit = ti.Matrix.identity(float, DIM)
        stress = VOLUME * (
            LAMBDA * ti.log(f.determinant()) * unit + MU * (f @ f.transpose() - unit)
        )
        for offset in ti.static(ti.grouped(ti.ndrange(*(3,) * DIM))):
            weight, gradient = taichi_weigh(values, slopes, offset)
            node_mass[base + offset] += weight * VOLUME
            node_velocity[base + offset] += weight * VOLUME * velocity[p]
            node_acceleration[base + offset] -= stress @ gradient
    for i in ti.grouped(node_mass):
        if node_mass[i] > 1e-12 * VOLUME:
            node_acceleration[i] /= node_mass[i]
            node_velocity[i] = node_velocity[i] / node_mass[i] + DT * node_acceleration[i]
    for p in position:
        base, values, slopes = taichi_splines(p)
        motion = ti.zero(velocity[p])
        acceleration = ti.zero(velocity[p])
        rate = ti.zero(deformation[p])
        for offset in ti.static(ti.grouped(ti.ndrange(*(3,) * DIM))):
            weight, gradient = taichi_weigh(values, slopes, offset)
            motion += weight * node_velocity[base + offset]
            acceleration += weight * node_acceleration[base + offset]
            rate += node_velocity[base + offset].outer_product(gradient)
        velocity[p] += DT * acceleration
        position[p] += DT * motion
        deformation[p] += DT * rate @ deformation[p]


# Taichi reads annotations as its own types, so they are dropped before it compiles these.
for function in (splines, weigh):
    function.__annotations__ = {}
taichi_splines = ti.func(splines)
weigh.__annotations__["offset"] = ti.template()
taichi_weigh = ti.func(weigh)
taichi_step = ti.kernel(step)


def run(steps: int) -> float:
    start = time.perf_counter()
    for _ in range(steps):
        taichi_step()
    ti.sync()
    return time.perf_counter() - start


def main() -> None:
    kind = np.float32 if sys.argv[3] == "single" else np.float64
    points = (np.indices((2 * CELLS,) * DIM).reshape(DIM, -1).T + 0.5) * H / 2
    drift = 0.12 * np.array([1, 0.6, 0.3][:DIM])
    start_velocity = drift + 0.04 * np.sin(3 * np.roll(points, -1, axis=1))
    position.from_numpy((points + 4 * H).astype(kind))
    velocity.from_numpy(start_velocity.astype(kind))
    deformation.from_numpy(np.tile(np.eye(DIM, dtype=kind), (COUNT, 1, 1)))
    run(3)
    seconds = statistics.median(run(STEPS) for _ in range(WINDOWS))
    if not np.allclose(
        velocity.to_numpy().mean(axis=0, dtype=float), start_velocity.mean(axis=0), 1e-3
    ):
        sys.exit("the peer did not conserve momentum")
    print(
        json.dumps({"rate": COUNT * STEPS / seconds, "version": ".".join(map(str, ti.__version__))})
    )


if __name__ == "__main__":
    main()
