"""Writes the synthetic scan that cases/foam.yaml reads: overlapping round pores in a cube."""

from pathlib import Path

import numpy as np
from PIL import Image

VOXELS = 48
PITCH = 16  # of the pores, which sit near a body-centred lattice
FOLDER = Path(__file__).resolve().parent.parent / "cases" / "data" / "foam"


def main() -> None:
    random = np.random.default_rng(5)
    corners = PITCH * np.indices((4, 4, 4)).reshape(3, -1).T
    voxels = np.moveaxis(np.indices((VOXELS,) * 3), 0, -1) + 0.5
    depth = np.full((VOXELS,) * 3, np.inf)  # into the metal, in voxels
    for site in [*corners, *(corners + PITCH / 2)]:
        distance = np.linalg.norm(voxels - site - random.uniform(-1.5, 1.5, 3), axis=-1)
        depth = np.minimum(depth, distance - random.uniform(6.4, 7.6))
    grey = np.clip(128 + 128 * depth, 0, 255).astype(np.uint8)
    FOLDER.mkdir(parents=True, exist_ok=True)
    for number, pixels in enumerate(grey, 1):
        Image.fromarray(pixels).save(FOLDER / f"slice_{number}.png", optimize=True)


if __name__ == "__main__":
    main()
