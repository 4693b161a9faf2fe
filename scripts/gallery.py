"""Runs the engineering cases, and redraws the pictures of docs/cases.md.

Usage: gallery.py PROGRAM [CASE...]
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

ROOT = Path(__file__).resolve().parents[1]


@dataclass
class Run:
    summary: dict[str, Any]
    history: Any
    final: Any


def run(case: str, *settings: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.argv[1], "run", str(ROOT / "cases" / f"{case}.yaml"), "-q", "-o", folder]
        subprocess.run(command + [f"--set={s}" for s in ("output.frames=0", *settings)], check=True)
        tables = [
            np.genfromtxt(f"{folder}/{n}.csv", delimiter=",", names=True)
            for n in ("history", "final")
        ]
        return Run(json.loads(Path(folder, "summary.json").read_text()), *tables)


@dataclass
class Picture:
    colour: str  # a column of final.csv
    label: str
    curve: str  # a column of history.csv
    curve_label: str
    mirrors: str = ""  # the axes that the model is mirrored across


PICTURES = {
    "taylor_bar": Picture(
        "plastic_strain", "Plastic strain", "z_min_force_z", "Force on a quarter, N", "x"
    ),
    "hertz": Picture("von_mises", "Von Mises stress", "platen_force_y", "Force on a half", "x"),
    "incline": Picture("von_mises", "Von Mises stress, Pa", "centre_ux", "Travel, m"),
    "tube": Picture(
        "von_mises", "Von Mises stress, Pa", "bore_syy", "Hoop stress at the bore, Pa", "xy"
    ),
    "tank": Picture("plastic_strain", "Plastic strain", "kinetic_energy", "Kinetic energy, J/m"),
    "foam": Picture("plastic_strain", "Plastic strain", "platen_force_z", "Force on the platen, N"),
    "crushed_ring": Picture(
        "plastic_strain", "Plastic strain", "platen_force_y", "Force on a half", "x"
    ),
    "cutting": Picture("plastic_strain", "Plastic strain", "tool_force_x", "Force on the tool"),
    "necking_bar": Picture("plastic_strain", "Plastic strain", "grip_force_y", "Force, kN", "xy"),
    "plate_impact": Picture("syy", "Axial stress, Pa", "near_syy", "Axial stress, Pa", "x"),
    "seal": Picture("von_mises", "Von Mises stress, MPa", "lid_force_y", "Force on the lid, N"),
    "dam_break": Picture("Y", "Starting height, m", "x_max_force_x", "Force of the wall, N/m"),
    "upsetting": Picture(
        "plastic_strain", "Plastic strain", "die_force_y", "Force on a half, N/m", "xy"
    ),
    "indentation": Picture(
        "plastic_strain", "Plastic strain", "ball_force_z", "Force on a quarter, N", "x"
    ),
    "rubber_mount": Picture("J", "Volume over that at rest", "top_force_y", "Force, N", "x"),
    "press_fit": Picture("von_mises", "Von Mises stress", "hub_force_x", "Pressure", "xy"),
    "terrain_slide": Picture("vx", "Velocity along x, m/s", "kinetic_energy", "Kinetic energy, J"),
    "sand_column": Picture(
        "X", "Starting position, m", "kinetic_energy", "Kinetic energy, J/m", "x"
    ),
}


def draw_particles(axes: Axes, result: Run, picture: Picture) -> None:
    """In 3D, a slice two cells thick: at a symmetry wall, or else through the middle."""
    final, cell = result.final, result.summary["cell_size"]
    up = "z" if result.summary["dimension"] == 3 else "y"
    if up == "z":
        middle = 0 if picture.mirrors else np.median(final["y"])
        final = final[abs(final["y"] - middle) < cell]
    points = np.c_[final["x"], final[up], final[picture.colour], final["mass"]]
    for axis in picture.mirrors:
        points = np.r_[points, points * np.where(np.arange(4) == "xy".index(axis), -1, 1)]
    solid, outline = points[points[:, 3] > 0], points[points[:, 3] == 0]
    size = max(1.0, (230 * cell / np.ptp(points[:, :2], axis=0).max() * 0.75) ** 2)
    top = np.quantile(solid[:, 2], 0.998)
    dots = axes.scatter(
        solid[:, 0], solid[:, 1], size, solid[:, 2], cmap="turbo", linewidths=0, vmax=top
    )
    axes.scatter(outline[:, 0], outline[:, 1], 0.7, "0.25", linewidths=0)
    axes.set_aspect("equal", adjustable="datalim")
    plt.colorbar(dots, ax=axes, label=picture.label)


def draw(case: str) -> None:
    result, picture = run(case), PICTURES[case]
    figure, (left, right) = plt.subplots(
        1, 2, figsize=(10, 4), width_ratios=[3, 2], layout="constrained"
    )
    draw_particles(left, result, picture)
    right.plot(result.history["time"], result.history[picture.curve], linewidth=1)
    right.set(xlabel="Time", ylabel=picture.curve_label)
    right.ticklabel_format(scilimits=(-2, 4))
    figure.savefig(ROOT / "docs" / "figures" / f"{case}.png", dpi=90, metadata={"Software": None})
    plt.close(figure)


def main() -> None:
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(PICTURES):
        sys.exit(__doc__)
    for case in sys.argv[2:] or PICTURES:
        print(case, flush=True)
        draw(case)


if __name__ == "__main__":
    main()
