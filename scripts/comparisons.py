"""Reruns the studies of docs/verification.md that need FEM or MPFEM.

Usage: comparisons.py PROGRAM
"""

import matplotlib.pyplot as plt
import numpy as np
from gallery import ROOT, run
from markdown_tables import replace_section, table
from numpy.typing import NDArray

Values = NDArray[np.float64]


def round_hole(method: str, cells: int) -> tuple[Values, Values]:
    """Angles in degrees, and von Mises stresses in GPa."""
    final = run(
        "plate_with_hole", f"method={method}", f"parameters.n={cells}", "time.end=5.8e-4"
    ).final
    near = final[np.hypot(final["X"], final["Y"]) < 0.5 + 0.35 / cells]
    return np.degrees(np.arctan2(near["Y"], near["X"])), near["von_mises"] / 1e9


def hole() -> str:
    runs = {
        key: round_hole(*key)
        for key in [("fem", 96), ("fem", 192), ("fem", 48), ("wls", 48), ("gimp", 48)]
    }
    converged = 2 * runs["fem", 192][1].max() - runs["fem", 96][1].max()
    finest = [values[np.argsort(runs["fem", 192][0])] for values in runs["fem", 192]]
    rows = [["`fem`, converged", f"{converged:.1f}", "", ""]]
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    for (method, cells), (angle, stress) in runs.items():
        scatter = np.sqrt(np.mean((stress - np.interp(angle, finest[0], finest[1])) ** 2))
        peak = stress.max()
        rows.append(
            [
                f"`{method}`, {cells} cells",
                f"{peak:.1f}",
                f"{peak / converged - 1:+.1%}",
                f"{scatter:.2f}",
            ]
        )
        if cells != 96:
            axes.plot(
                angle,
                stress,
                ".",
                markersize=2 if cells == 192 else 5,
                label=f"{method}, {cells} cells",
            )
    axes.set(xlabel="Angle from the direction of the pull, degrees", ylabel="Von Mises stress, GPa")
    axes.legend()
    figure.savefig(ROOT / "docs" / "figures" / "hole.png", dpi=90, metadata={"Software": None})
    return table(["", "Peak, GPa", "From the converged one", "Scatter, GPa"], rows)


def beam_error(*settings: str) -> str:
    final = run("beam", *settings).final
    nodes = final[final["mass"] > 0]
    x, y, nu = nodes["X"], nodes["Y"], 0.4999 if "parameters.nu=0.4999" in settings else 0.3
    v = nu / (1 - nu)
    along = y * ((60 - 3 * x) * x + (2 + v) * (y**2 - 1))
    across = 3 * v * y**2 * (10 - x) + (4 + 5 * v) * x + (30 - x) * x**2
    size = (1 - nu**2) / 8000 * np.linalg.norm([along, across])
    return f"{np.linalg.norm(nodes['displacement_error']) / size:.2e}"


def beam() -> str:
    stiff, jitter, rough = "parameters.nu=0.4999", "parameters.jitter=0.2", "parameters.jitter=0.4"
    variants = {
        "`mpfem`": [],
        "`mpfem`, nu = 0.4999": [stiff],
        "`mpfem`, jitter 0.2": [jitter],
        "`mpfem`, jitter 0.2, nu = 0.4999": [jitter, stiff],
        "`search`, jitter 0.4": [rough, "mpfem.neighbours=search"],
        "`delaunay`, jitter 0.4": [rough, "mpfem.neighbours=delaunay"],
        "`three`": ["mpfem.neighbours=three"],
        "Quadrilaterals": ["method=fem"],
        "Quadrilaterals, nu = 0.4999": ["method=fem", stiff],
    }
    cells = [4, 8, 16, 32, 64]
    rows = [
        [name, *(beam_error(f"parameters.n={n}", *s) for n in cells)]
        for name, s in variants.items()
    ]
    return table(["Cells", *(f"{2 * n} x {n}" for n in cells)], rows)


def indentation() -> str:
    rows = []
    for method in ("mpfem", "gimp"):
        dent = run("indentation", f"method={method}").history["dent_uz"]
        final = run("indentation", f"method={method}", "parameters.v=500").final
        ball = final[final["body"] == 1][0]
        rows.append([f"`{method}`", f"{-1e3 * dent.min():.2f}", f"{-ball['vz']:.0f}"])
    return table(["", "Depth at 100 m/s, mm", "Speed left of 500 m/s"], rows)


if __name__ == "__main__":
    for study in (hole, beam, indentation):
        print(study.__name__, flush=True)
        replace_section(ROOT / "docs" / "verification.md", study.__name__, study())
