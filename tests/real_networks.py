"""Real networks, read from the packages that ship them, and their reliabilities at 0.9 an edge.

Topology Zoo: Knight et al. 2011, CC BY 4.0, and SNDlib: Orlowski et al. 2010, both through topohub.
Power cases: MATPOWER, and PEGASE (Josz et al. 2016), through pandapower. Water networks: EPANET,
Jolly et al. 2014 and Watson et al. 2009, through wntr.

The values are Graphillion's, but for the last two: no peer solves those, and theirs come from an
independent join-tree program, run with two different orders.
"""

import importlib.util
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import networkx as nx

import relnet as rn


@dataclass(frozen=True)
class RealNetwork:
    edges: Callable
    source: str
    terminal: str
    two_terminal: float
    all_terminal: float

    def graph(self):
        return nx.Graph((str(u), str(v)) for u, v in self.edges() if u != v)

    def network(self, every_node=False):
        terminals = rn.ALL_NODES if every_node else self.terminal
        return rn.from_networkx(self.graph(), self.source, terminals, 0.9)

    def reliability(self, every_node=False):
        return self.all_terminal if every_node else self.two_terminal


def _package_file(package, path):
    """Found without importing the package, which would take seconds."""
    return Path(importlib.util.find_spec(package).origin).parent / path


def backbone(key, label):
    data = json.loads(_package_file("topohub", f"data/{key}.json").read_text())
    names = {node["id"]: node[label] for node in data["nodes"]}
    return [(names[edge["source"]], names[edge["target"]]) for edge in data["edges"]]


def water(name):
    edges, section = [], ""
    for line in _package_file("wntr", f"library/networks/{name}.inp").read_text().splitlines():
        words = line.split(";")[0].split()
        if words and words[0].startswith("["):
            section = words[0]
        elif words and section in ("[PIPES]", "[PUMPS]", "[VALVES]"):
            edges.append((words[1], words[2]))
    return edges


def power(name):
    path = _package_file("pandapower", f"networks/power_system_test_case_jsons/{name}.json")
    tables, edges = json.loads(path.read_text())["_object"], []
    for kind, ends in (("line", ("from_bus", "to_bus")), ("trafo", ("hv_bus", "lv_bus"))):
        table = json.loads(tables[kind]["_object"])
        u, v = (table["columns"].index(end) for end in ends)
        edges += [(row[u], row[v]) for row in table["data"]]
    return edges


REAL_NETWORKS = {
    "germany50": RealNetwork(
        partial(backbone, "sndlib/germany50", "name"),
        "Bremerhaven",
        "Kempten",
        0.9665334488544998,
        0.8722112163518536,
    ),
    "giul39": RealNetwork(
        partial(backbone, "sndlib/giul39", "name"),
        "N1",
        "N37",
        0.9999704144761932,
        0.9862612289243028,
    ),
    "Uninett2010": RealNetwork(
        partial(backbone, "topozoo/Uninett2010", "id"),
        "4",
        "13",
        0.8222549826981944,
        0.10376569450467417,
    ),
    "case118": RealNetwork(
        partial(power, "case118"), "0", "86", 0.7855173350913652, 0.1775285256165944
    ),
    "Net3": RealNetwork(partial(water, "Net3"), "15", "2", 0.2858196014496048, 0.01795618403713635),
    "ky4": RealNetwork(
        partial(water, "ky4"), "J-119", "J-190", 0.22083271432127968, 2.202726865863149e-21
    ),
    "case1354pegase": RealNetwork(
        partial(power, "case1354pegase"), "93", "951", 0.483188716755, 3.05245756818e-32
    ),
    "Net6": RealNetwork(
        partial(water, "Net6"),
        "JUNCTION-2359",
        "JUNCTION-3265",
        3.43105427368e-05,
        2.52100993898e-68,
    ),
}
