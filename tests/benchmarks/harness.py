"""Timing, isolation and printing for the benchmarks."""

import argparse
import csv
import json
import multiprocessing
import resource
import time
from functools import partial
from pathlib import Path

from tests.real_networks import REAL_NETWORKS, RealNetwork

MEMORY_CAP = 8 * 2**30


def timed(function, repeats=3):
    """The shortest time of `function()`, and its value."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        value = function()
        times.append(time.perf_counter() - began)
    return min(times), value


def isolated(function, *arguments, timeout=600):
    """`function`'s value and peak memory in GB, from a new process under a memory cap.

    The value is a word for what went wrong, if it did.
    """
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_run_capped, args=(sender, function, arguments))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(timeout) else (f"over {timeout} s", None)
    except EOFError:
        return "crashed", None
    finally:
        process.kill()
        process.join()


def _run_capped(sender, function, arguments):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    try:
        value = function(*arguments)
    except MemoryError:
        value = "out of memory"
    status = Path("/proc/self/status").read_text()  # getrusage would count the parent's peak too
    sender.send((value, int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9))


def heading(title, *columns):
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)


def row(*cells):
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)


def command_line(description, sections):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(sections)}")
    parser.add_argument(
        "--cases",
        type=Path,
        help="a folder of further networks: networks.json with edge lists in networks/, mixed.json",
    )
    arguments = parser.parse_args()
    for name in arguments.sections or sections:
        sections[name](arguments.cases)


def real_networks(folder):
    """The packaged networks, and any others that `folder` lists."""
    found = dict(REAL_NETWORKS)
    for case in json.loads((folder / "networks.json").read_text()) if folder else ():
        known = [case[key] for key in ("source", "terminal", "two_terminal", "all_terminal")]
        edges = partial(_edge_list, folder / "networks" / case["file"])
        found.setdefault(Path(case["file"]).stem.split("_")[-1], RealNetwork(edges, *known))
    return found


def _edge_list(path):
    return list(csv.reader(path.read_text().splitlines()))[1:]
