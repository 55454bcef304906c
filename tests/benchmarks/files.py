"""Loading long edge lists, beside a plain loop of csv and NetworkX that checks nothing."""

import csv
import random
import tempfile
from pathlib import Path

import networkx as nx

from relnet.files.tables import read_table
from tests.benchmarks.harness import command_line, heading, row, timed


def plain_loop(path):
    graph = nx.MultiGraph()
    with path.open(newline="") as file:
        for edge in csv.DictReader(file):
            reliability = float(edge["reliability"])
            graph.add_edge(edge["from"], edge["to"], edge["component"], reliability=reliability)
    return graph


def measure(path, count):
    chance = random.Random(0)
    lines = (f"n{i // 2},n{i // 2 + 1},c{i},{chance.uniform(0.9, 1):.4f}\n" for i in range(count))
    path.write_text("from,to,component,reliability\n" + "".join(lines))
    ours, _ = timed(lambda: len(read_table(path).edges), 1)
    theirs, _ = timed(lambda: len(plain_loop(path)), 1)
    row(f"{count:,}", ours, 1e6 * ours / count, theirs, ours / theirs)


def edge_lists(_cases):
    heading("Loading a CSV file", "rows", "relnet, s", "µs a row", "csv + NetworkX, s", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        for count in (100_000, 1_000_000):
            measure(Path(folder) / "edges.csv", count)


if __name__ == "__main__":
    command_line(__doc__, {"edge_lists": edge_lists})
