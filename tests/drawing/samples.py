"""Seeded random networks to draw."""

import random

import relnet as rn

NAMES = [*"abcdefghijkl", "feed pump", "a non-return valve with a long name"]


def tangle(seed, nested=()):
    """Every feature at once. Each of the `nested` networks stands on one more edge."""
    rng = random.Random(seed)
    nodes = [f"n{number}" for number in range(rng.randint(2, 8))]
    terminals = rng.choice([rng.sample(nodes, 1), rng.sample(nodes, 2), nodes])
    sources = rng.sample(nodes, rng.choice([1, 1, 2]))
    net = rn.Network(sources, terminals, rng.choice(["all", "any"]))
    for node in nodes:
        net.add_node(node)
        if rng.random() < 0.12:
            net.set_node(node, rng.choice(NAMES))
    for _ in range(rng.randint(1, 2 * len(nodes))):
        name = rng.choice(NAMES) if rng.random() < 0.9 else None
        negated = bool(name) and rng.random() < 0.15
        net.add_edge(*rng.choices(nodes, k=2), name, directed=rng.random() < 0.3, negated=negated)
    for inner in nested:
        net.add_edge(*rng.sample(nodes, 2), inner)
    return net


def blocks(seed):
    """Series, parallel and voting blocks within each other, with a tangle among them."""
    rng = random.Random(seed)
    items = [*rng.choices(NAMES, k=8), rn.failed("a"), tangle(seed)]
    while len(items) > 1:
        rng.shuffle(items)
        group, items = items[:3], items[3:]
        name = rng.choice([None, None, "Unit", "A cooling train with a long title"])
        block = rng.choice([rn.series, rn.parallel, lambda *a, name: rn.k_of_n(2, *a, name=name)])
        items.append(block(*group, name=name))
    return rn.series(items[0])


def long_series(seed):
    """Series that must wrap: outermost, in a frame, in a branch and between failing nodes."""
    rng = random.Random(seed)
    framed, branch, outer = (rng.choices(NAMES, k=18) for _ in range(3))
    net = rn.series(rn.series(*framed, name="Line"), *outer, rn.parallel(rn.series(*branch), "a"))
    if seed % 2:
        net.set_node("s", "b")
    return net


def grid(side):
    net = rn.Network((0, 0), (side - 1, side - 1))
    for row in range(side):
        for step in range(side - 1):
            net.add_edge((row, step), (row, step + 1), f"h{row}.{step}")
            net.add_edge((step, row), (step + 1, row), f"v{step}.{row}")
    return net
