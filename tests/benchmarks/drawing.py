"""How long a diagram takes, from the network to a PNG. Run: python -m tests.benchmarks.drawing"""

import io
from functools import partial

import matplotlib.pyplot as plt
import networkx as nx

import relnet as rn
from tests.benchmarks.harness import command_line, heading, row, timed
from tests.real_networks import REAL_NETWORKS, _package_file


def coordinates(name):
    text = _package_file("wntr", f"library/networks/{name}.inp").read_text()
    lines = text.split("[COORDINATES]")[1].split("[")[0].splitlines()
    rows = filter(None, (line.split(";")[0].split() for line in lines))
    return {node: (float(x), float(y)) for node, x, y in rows}


def saved(paint):
    paint()
    plt.savefig(io.BytesIO(), format="png")
    plt.close("all")


def maps(_):
    """Without positions, NetworkX finds them by its default, the spring layout."""
    heading(
        f"Seconds to a PNG, beside NetworkX {nx.__version__}",
        "network",
        "positions",
        "relnet",
        "NetworkX",
        "ratio",
    )
    for name, is_placed in [
        ("germany50", False),
        ("ky4", False),
        ("ky4", True),
        ("Net6", False),
        ("Net6", True),
    ]:
        case, pos = REAL_NETWORKS[name], coordinates(name) if is_placed else None
        ours, _ = timed(partial(saved, partial(rn.draw, case.network(), pos=pos)), repeats=2)
        peer = partial(nx.draw, case.graph(), pos, node_size=2)
        theirs, _ = timed(partial(saved, peer), repeats=1)
        row(name, "given" if is_placed else "found", ours, theirs, ours / theirs)


if __name__ == "__main__":
    command_line(__doc__, {"maps": maps})
