"""The speed with which the disk of cases/disk_impact.yaml leaves the floor, by finite elements.

It shares no code with the solver, and gives tests/accuracy.c its reference. It has linear
triangles, lumped masses, central differences, and a floor of stiff springs, which loses no energy.
"""

import numpy as np
from numpy.typing import NDArray

RADIUS, GAP, SPEED = 0.2, 0.1, 0.2
MODULUS, POISSON_RATIO, DENSITY = 1000.0, 0.3, 1000.0
LAMBDA = MODULUS * POISSON_RATIO / ((1 + POISSON_RATIO) * (1 - 2 * POISSON_RATIO))
MU = MODULUS / (2 * (1 + POISSON_RATIO))
END = 3.0


def mesh(rings: int) -> tuple[NDArray[np.complex128], NDArray[np.int64]]:
    """Ring r has 6 r nodes. Points are complex numbers, and triangles run anticlockwise."""

    def node(ring: int, index: int) -> int:
        return 1 + 3 * ring * (ring - 1) + index % (6 * ring) if ring else 0

    points = [0j]
    triangles = []
    for ring in range(1, rings + 1):
        points += list(
            RADIUS * ring / rings * np.exp(2j * np.pi * np.arange(6 * ring) / (6 * ring))
        )
        for outer in range(6 * ring):
            inner = outer - outer // ring
            triangles.append([node(ring, outer), node(ring, outer + 1), node(ring - 1, inner)])
            if outer % ring < ring - 1:
                triangles.append(
                    [node(ring - 1, inner), node(ring, outer + 1), node(ring - 1, inner + 1)]
                )
    return np.array(points), np.array(triangles).T


def rebound(rings: int) -> float:
    """The floor has no friction, so the motion along it is left out."""
    points, corners = mesh(rings)
    across = np.roll(points[corners], 1, 0) - np.roll(points[corners], -1, 0)
    area = (across[0].conj() * across[1]).imag / 2
    gradient = 1j * across / (2 * area)  # of each corner's shape function

    def assemble(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(np.bincount(corners.ravel(), values.ravel(), len(points)), np.float64)

    mass = assemble(np.tile(DENSITY * area / 3, (3, 1)))
    # It falls freely until it touches, so the run starts there.
    duration = END - GAP / SPEED
    steps = int(duration * 4 * rings / RADIUS * np.sqrt((LAMBDA + 2 * MU) / DENSITY))
    dt = duration / steps
    position, velocity = points + 1j * RADIUS, np.full(len(points), -1j * SPEED)
    for _ in range(steps):
        position += dt * velocity
        now = position[corners]
        along_x, along_y = (now * gradient.real).sum(0), (now * gradient.imag).sum(0)  # F's columns
        jacobian = (along_x.conj() * along_y).imag
        # P = mu F + (lambda ln J - mu) F^-T
        factor = (LAMBDA * np.log(jacobian) - MU) / jacobian
        piola_x, piola_y = (
            MU * along_x - 1j * factor * along_y,
            MU * along_y + 1j * factor * along_x,
        )
        force = -area * (piola_x * gradient.real + piola_y * gradient.imag)
        velocity += dt * (assemble(force.real) + 1j * assemble(force.imag)) / mass
        velocity -= 0.25j * np.minimum(position.imag, 0) / dt  # springs with a period of 4 pi steps
    return float(np.average(velocity.imag, weights=mass))


if __name__ == "__main__":
    for count in (8, 16, 32, 64):
        print(f"{count} rings: {rebound(count):.4f}")
