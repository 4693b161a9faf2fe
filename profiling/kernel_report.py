"""What can be known of the CUDA kernels without a GPU. docs/performance.md explains it."""

import argparse
import csv
import json
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from markdown_tables import replace_section, table

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs" / "performance.md"
BITS = {"double": 64, "single": 32}
CELLS = {2: 64, 3: 16}  # smaller than the benchmark, for the interpreter's sake
MODEL = "neo_hookean"  # the benchmark's; a model's kernels end in its name
THREADS = 128
SECTOR = 32
BY_FAMILY = {
    "gimp": ["gimp_clear", "gimp_scatter", "gimp_update_node", "gimp_gather"],
    "wls": [
        "wls_clear",
        "wls_scatter",
        "surface_scatter",
        "adjoint_weigh",
        "adjoint_fit",
        "adjoint_full_cells",
        "adjoint_cut_cells",
        "adjoint_assemble",
        "adjoint_update_node",
        "adjoint_spread_force",
        "adjoint_unpool_force",
        "adjoint_clear_momentum",
        "momentum_scatter",
        "adjoint_fit_velocity",
        "adjoint_move_node",
        "adjoint_fit_strain",
        "adjoint_unpool_strain",
        "adjoint_gather",
    ],
}
# For each multiprocessor: warps, and bytes of shared memory. All have 65,536 registers.
ARCHITECTURES = {80: (64, 164 * 1024), 89: (48, 100 * 1024), 90: (64, 228 * 1024)}
# From NVIDIA's specifications: bytes a second, and instructions a second in FP64 and of any kind.
CARDS = {"A100": (1555e9, 4.85e12, 19.5e12), "RTX 4090": (1008e9, 0.645e12, 41.3e12)}

Counters = dict[str, float]


def kernel_name(mangled: str) -> str:
    match = re.match(r"_Z(?:N8in_\dd_\d\d)?(\d+)", mangled)  # a model's are in a namespace
    name = mangled[match.end() :][: int(match[1])] if match else mangled
    return name.removesuffix("_kernel").removesuffix(f"_{MODEL}")


@dataclass
class Resources:
    registers: int
    spilled: int
    shared: int

    def occupancy(self, architecture: int) -> float:
        warps, shared = ARCHITECTURES[architecture]
        warp_registers = -(-self.registers // 8) * 256
        by_registers = 4 * (16384 // warp_registers) // (THREADS // 32)
        blocks = min(by_registers, shared // (self.shared + 1024), warps * 32 // THREADS)
        return blocks * THREADS / 32 / warps


def assemble(ptxas: str, ptx: Path, architecture: int) -> dict[str, Resources]:
    with tempfile.NamedTemporaryFile() as output:
        command = [ptxas, "-v", f"-arch=sm_{architecture}", str(ptx), "-o", output.name]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stderr

    def figure(pattern: str, text: str) -> int:
        match = re.search(pattern, text)
        return int(match[1]) if match else 0

    return {
        kernel_name(text): Resources(
            figure(r"Used (\d+) registers", text),
            figure(r"(\d+) bytes spill stores", text),
            figure(r"(\d+) bytes smem", text),
        )
        for text in log.split("Compiling entry function '")[1:]
    }


@dataclass
class Step:
    """Counts for one particle-step."""

    kernels: dict[str, Counters]
    calls: dict[str, int]

    def total(self, name: str) -> float:
        return sum(counters[name] for counters in self.kernels.values())


def count(build: Path, dim: int, method: str, precision: str, *more: str) -> Step:
    with tempfile.NamedTemporaryFile("r") as file:
        command = [str(build / "gpusim/count-steps"), str(HERE / f"block_{dim}d.yaml"), *more]
        command += [f"parameters.n={CELLS[dim]}", f"method={method}", f"precision={precision}"]
        output = subprocess.check_output(command, env={**os.environ, "GPUSIM_COUNTERS": file.name})
        calls = json.loads(output)
        work = calls["particles"] * calls["steps"]
        kernels = {
            kernel_name(row.pop("kernel")): {name: int(value) / work for name, value in row.items()}
            for row in csv.DictReader(file)
        }
    return Step(kernels, calls)


def compulsory_bytes(dim: int, method: str, precision: str) -> float:
    """Each particle read once and written once, and each node's sums and motion likewise."""
    real = BITS[precision] // 8
    changing = 4 * dim + real * (2 * dim + dim * dim)  # node; offset, velocity and F
    constant = 8 + real  # tag and home block; volume
    fields = 3 * dim + 1 + 3 + dim * (dim - 1) // 2
    sums = (1 + dim) * fields + 3 + (1 + dim) if method == "wls" else 1 + 2 * dim
    return float(2 * changing + constant + 2 * real * (sums + 2 * dim) / 2**dim)


def sector_efficiency(used: float, sectors: float) -> str:
    return f"{used / (SECTOR * sectors):.0%}" if sectors else ""


def kernel_rows(
    step: Step, method: str, resources: dict[int, dict[str, Resources]]
) -> list[list[str]]:
    rows = []
    for name in BY_FAMILY[method]:
        c = step.kernels[name]
        each = [resources[architecture][name] for architecture in ARCHITECTURES]
        rows.append(
            [
                f"`{name}`",
                " / ".join(str(r.registers) for r in each),
                " / ".join(str(r.spilled) for r in each),
                str(each[0].shared),
                " / ".join(
                    f"{r.occupancy(a):.0%}" for r, a in zip(each, ARCHITECTURES, strict=True)
                ),
                f"{SECTOR * c['unique_sectors']:.0f}",
                sector_efficiency(c["watched_bytes"], c["watched_sectors"]),
                f"{c['global_atomics']:.2g}",
                f"{c['fp64_instructions']:.0f}",
                f"{c['thread_instructions'] / c['warp_instructions']:.0f}",
            ]
        )
    return rows


def roofline(step: Step, card: str) -> str:
    """Each kernel takes as long as its scarcest resource. Idle lanes take issue slots too."""
    seconds = 0.0
    for c in step.kernels.values():
        slots = 32 * c["warp_instructions"]
        fp64_slots = slots * c["fp64_instructions"] / c["thread_instructions"]
        demands = (SECTOR * c["unique_sectors"], fp64_slots, slots)
        seconds += max(demand / supply for demand, supply in zip(demands, CARDS[card], strict=True))
    return f"{1e-6 / seconds:.0f}"


def step_row(step: Step, ordered: Step, dim: int, method: str, precision: str) -> list[str]:
    traffic = SECTOR * step.total("unique_sectors")
    hot_fp64 = sum(step.kernels[name]["fp64_instructions"] for name in BY_FAMILY[method])
    return [
        f"{dim}D `{method}` {precision}",
        f"{traffic:.0f}",
        f"{traffic / compulsory_bytes(dim, method, precision):.2f}",
        sector_efficiency(step.total("watched_bytes"), step.total("watched_sectors")),
        f"{step.total('global_atomics'):.1f}",
        f"{hot_fp64:.0f}",
        f"{ordered.total('unique_sectors') / step.total('unique_sectors'):.2f}",
        *(roofline(step, card) for card in CARDS),
    ]


KERNEL_HEADING = ["Kernel", "Registers", "Spilled bytes", "Shared bytes", "Occupancy"]
KERNEL_HEADING += ["Global bytes", "Sector efficiency", "Atomics", "FP64", "Active lanes"]
STEP_HEADING = ["", "Global bytes", "Over compulsory", "Sector efficiency", "Atomics", "FP64"]
STEP_HEADING += ["Deterministic traffic", *(f"Model: {card}" for card in CARDS)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("ptxas")
    parser.add_argument("--write", action="store_true", help="put the tables in the manual")
    options = parser.parse_args()
    cases = list(product(CELLS, BY_FAMILY, BITS))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        counted = {
            (*case, more): pool.submit(count, options.build, *case, *more)
            for case in cases
            for more in ((), ("--deterministic",))
        }
        assembled = {
            (dim, precision, architecture): [
                pool.submit(
                    assemble,
                    options.ptxas,
                    options.build / f"profiling/{source}-{dim}-{BITS[precision]}.ptx",
                    architecture,
                )
                for source in ("stages", "material")
            ]
            for dim, precision, architecture in product(CELLS, BITS, ARCHITECTURES)
        }
    print("Resources are for sm_80 / sm_89 / sm_90; counts are for one particle-step.\n")
    steps, largest = [], []
    for dim, method, precision in cases:
        step = counted[dim, method, precision, ()].result()
        resources = {
            a: {
                name: found
                for part in assembled[dim, precision, a]
                for name, found in part.result().items()
            }
            for a in ARCHITECTURES
        }
        rows = kernel_rows(step, method, resources)
        print(f"{dim}D {method}, {precision}: the host made {step.calls}\n")
        print(table(KERNEL_HEADING, rows))
        largest += rows if (dim, precision) == (3, "double") else []
        ordered = counted[dim, method, precision, ("--deterministic",)].result()
        steps.append(step_row(step, ordered, dim, method, precision))
    print(
        "Whole steps. The model is a bound in million particle-steps a second, not a measurement.\n"
    )
    print(table(STEP_HEADING, steps))
    if options.write:
        replace_section(PAGE, "kernels", table(KERNEL_HEADING, largest))
        replace_section(PAGE, "steps", table(STEP_HEADING, steps))


if __name__ == "__main__":
    main()
