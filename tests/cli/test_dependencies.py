"""Dependencies point one way: between the host's folders, and between all its files."""

import re
import subprocess
from collections import defaultdict
from graphlib import TopologicalSorter

from conftest import BUILD, ROOT

HOST = ROOT / "src/host"


def calls():
    """For each source file, those that define a name which it uses."""
    owners, used = {}, defaultdict(set)
    for source in (path.relative_to(HOST) for path in [*HOST.rglob("*.c"), *HOST.rglob("*.cpp")]):
        compiled = (BUILD / "src/host" / source).with_suffix(".o")
        if "dimensional" in source.parts:  # which has an object for each dimension
            compiled = BUILD / "src/net-2.o"
        for line in subprocess.check_output(["nm", "-gP", compiled], text=True).splitlines():
            name, kind = line.split()[:2]
            if kind == "U":
                used[source].add(name)
            else:
                owners[name] = source
    return {source: {owners[n] for n in names if n in owners} for source, names in used.items()}


def test_no_folders_depend_on_each_other():
    graph = defaultdict(set)
    for source, others in calls().items():
        graph[source.parts[0]] |= {other.parts[0] for other in others}
    for path in HOST.rglob("*.[ch]"):
        included = re.findall(r'#include "host/(\w+)/', path.read_text())
        graph[path.relative_to(HOST).parts[0]] |= set(included)
    order = TopologicalSorter({name: others - {name} for name, others in graph.items()})
    order = list(order.static_order())  # which raises an error that names any circle
    assert (order[0], order[-1]) == ("support", "cli")


def test_no_files_depend_on_each_other():
    order = [source.name for source in TopologicalSorter(calls()).static_order()]

    assert order.index("queue.c") < order.index("step.c") < order.index("batches.c")
