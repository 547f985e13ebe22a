"""Which CPUs share a core or a cache, from hwloc."""

import itertools
import subprocess
from collections import Counter
from dataclasses import dataclass, field
from xml.etree import ElementTree

from bench.report.results import BadInput

SHARED_CACHE, DISTANT, SIBLINGS = "shared cache", "distant cores", "SMT siblings"


@dataclass
class Topology:
    # For each CPU, the type and number of every object that holds it.
    holders: dict[int, set[tuple[str, str]]] = field(default_factory=dict)
    caches: Counter[tuple[str, int]] = field(default_factory=Counter)

    def _shared(self, a: int, b: int) -> set[str]:
        return {kind for kind, _ in self.holders.get(a, set()) & self.holders.get(b, set())}

    def placement(self, a: int, b: int) -> str:
        shared = self._shared(a, b)
        if "Core" in shared:
            return SIBLINGS
        return SHARED_CACHE if any(kind.endswith("Cache") for kind in shared) else DISTANT

    def pairs(self, cpus: list[int]) -> dict[str, list[int]]:
        """A pair for each placement that `cpus` offer, the most usual first."""
        found: dict[str, list[int]] = {}
        # Pairs across packages go first, since they are the most distant.
        for a, b in sorted(itertools.combinations(cpus, 2),
                           key=lambda pair: "Package" in self._shared(*pair)):
            found.setdefault(self.placement(a, b), [a, b])
        return {name: found[name] for name in (SHARED_CACHE, DISTANT, SIBLINGS) if name in found}

    def spread(self, cpus: list[int]) -> list[int]:
        """The most usual pair, then one CPU of each other core, then their siblings.

        Those nearest to the pair go first, so that a few threads stay on one socket.
        """
        order = list(next(iter(self.pairs(cpus).values())))
        nearest = sorted(cpus, key=lambda cpu: -len(self._shared(order[0], cpu)))
        for cpu in nearest:
            if cpu not in order and all(self.placement(cpu, used) != SIBLINGS for used in order):
                order.append(cpu)
        return order + [cpu for cpu in nearest if cpu not in order]

    def describe_caches(self) -> str:
        return ", ".join(f"{count} × {name} {size // 1024} KiB"
                         for (name, size), count in sorted(self.caches.items())) or "unknown"


def read_topology(*lstopo_arguments: str) -> Topology:
    try:
        xml = subprocess.run(["lstopo-no-graphics", "--no-io", "--of", "xml", *lstopo_arguments],
                             check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise BadInput(f"cannot read the topology; install hwloc-nox ({error})") from error
    topology = Topology()

    def visit(element: ElementTree.Element, above: set[tuple[str, str]]) -> None:
        kind = element.get("type", "")
        if kind == "PU":
            topology.holders[int(element.attrib["os_index"])] = above
        if kind.endswith("Cache"):
            topology.caches[kind.removesuffix("Cache"), int(element.get("cache_size", 0))] += 1
        for child in element.findall("object"):
            visit(child, above | {(kind, element.get("gp_index", ""))})

    visit(ElementTree.fromstring(xml), set())
    return topology
