"""A plain enumerator, and random systems for it. It shares no code with the package.

A system is described once, as a `Spec`; `build` turns that into a relnet network, and `works`
reads the same description by the definition of a network.
"""

import itertools
import math
import random
from dataclasses import dataclass, field
from fractions import Fraction

import relnet as rn


@dataclass(eq=False)
class Spec:
    nodes: list
    edges: list  # u, v, a name or a Spec or None, directed, negated
    sources: list
    terminals: list
    required: int
    failing: dict = field(default_factory=dict)  # node to component
    causes: dict = field(default_factory=dict)  # to their members; in the outermost Spec only


def works(spec, state):
    while struck := [
        m
        for cause, members in spec.causes.items()
        for m in members
        if state[m] and not state[cause]
    ]:
        state = {**state, **dict.fromkeys(struck, False)}

    def is_up(node):
        return node not in spec.failing or state[spec.failing[node]]

    arcs = []
    for u, v, component, directed, negated in spec.edges:
        if isinstance(component, Spec):
            is_working = works(component, state)
        else:
            is_working = component is None or state[component]
        if is_working != negated:
            arcs += [(u, v)] if directed else [(u, v), (v, u)]
    reached = {node for node in spec.sources if is_up(node)}
    while new := {v for u, v in arcs if u in reached and v not in reached and is_up(v)}:
        reached |= new
    return len(reached.intersection(spec.terminals)) >= spec.required


def components(spec):
    names = {*spec.failing.values(), *spec.causes}
    for _, _, component, _, _ in spec.edges:
        if isinstance(component, Spec):
            names.update(components(component))
        elif component is not None:
            names.add(component)
    return sorted(names)


def states(names):
    for bits in itertools.product((True, False), repeat=len(names)):
        yield dict(zip(names, bits, strict=True))


def chances(spec, failure, given=None):
    """Reliability and unreliability, in the arithmetic of the numbers in `failure`."""
    given = given or {}
    totals = {True: 0, False: 0}
    for state in states([name for name in components(spec) if name not in given]):
        weight = math.prod(1 - failure[n] if up else failure[n] for n, up in state.items())
        totals[works(spec, {**state, **given})] += weight
    return totals[True], totals[False]


def conditionals(spec, failure):
    """For each component, the reliability given that it works, and given that it is failed."""
    totals = {name: {True: 0, False: 0} for name in failure}
    for state in states(components(spec)):
        if works(spec, state):
            weight = math.prod(1 - failure[n] if up else failure[n] for n, up in state.items())
            for name, up in state.items():
                totals[name][up] += weight
    return {n: (t[True] / (1 - failure[n]), t[False] / failure[n]) for n, t in totals.items()}


def prime_implicants(spec, outcome):
    """The minimal partial states, as sets of (name, works), that force `works` to be `outcome`."""
    names = components(spec)
    forcing = {frozenset(state.items()) for state in states(names) if works(spec, state) == outcome}
    primes = set()
    while forcing:
        shorter = {
            term - {(n, up)}
            for term in forcing
            for n, up in term
            if term ^ {(n, up), (n, not up)} in forcing
        }
        primes |= {term for term in forcing if not any(term - {item} in shorter for item in term)}
        forcing = shorter
    return primes


def build(spec, built=None):
    built = {} if built is None else built
    if spec not in built:
        net = built[spec] = rn.Network(spec.sources, spec.terminals, spec.required)
        for node in spec.nodes:
            net.add_node(node)
        for u, v, component, directed, negated in spec.edges:
            inner = build(component, built) if isinstance(component, Spec) else component
            net.add_edge(u, v, inner, directed=directed, negated=negated)
        for node, name in spec.failing.items():
            net.set_node(node, name)
        for cause, members in spec.causes.items():
            net.add_common_cause(cause, members)
    return built[spec]


def random_spec(
    rng, names, *, nodes=7, edges=12, depth=2, directed=0.3, negated=0.15, failing=0.12
):
    """Every feature at once. The rates vary between systems, so that pure kinds come up too."""
    rates = {"directed": directed, "negated": negated, "failing": failing}
    directed, negated, failing = (rate * rng.choice((0, 1, 2)) for rate in rates.values())
    points = list(range(rng.randint(2, nodes)))
    unused = rng.sample(names, len(names))

    def name():
        return unused.pop() if unused and rng.random() < 0.9 else rng.choice(names)

    ends = [(rng.randrange(v), v) for v in points[1:] if rng.random() < 0.95]
    ends += [rng.choices(points, k=2) for _ in range(rng.randint(1, max(1, edges - len(ends))))]
    links, inner = [], None
    for u, v in ends:
        kind, is_negated = rng.random(), False
        if depth and kind < 0.12:
            inner = inner if inner and rng.random() < 0.3 else _inner(rng, name, depth, rates)
            component = inner
        elif kind < 0.18:
            component = None
        else:
            component, is_negated = name(), rng.random() < negated
        links.append((u, v, component, rng.random() < directed, is_negated))
    count = min(rng.choice((1, 1, 2, 3, 4, nodes)), len(points))
    terminals = rng.sample(
        points if count == len(points) or rng.random() < 0.1 else points[1:], count
    )
    sources = [0] if rng.random() < 0.8 else list({0, rng.choice(points)})
    required = rng.choice((count, rng.randint(1, count)))
    weak = {node: name() for node in points if rng.random() < failing}
    return Spec(points, links, sources, terminals, required, weak)


def _inner(rng, name, depth, rates):
    own = [name() for _ in range(rng.randint(2, 4))]
    if rng.random() < 0.6:
        return random_spec(rng, own, nodes=4, edges=5, depth=depth - 1, **rates)
    tips = list(range(1, len(own) + 1))
    spokes = [(0, tip, own[tip - 1], False, False) for tip in tips]
    return Spec([0, *tips], spokes, [0], tips, rng.randint(1, len(own)))


@dataclass
class Case:
    spec: Spec
    failure: dict

    @property
    def values(self):
        return {name: rn.Fixed(failure=float(q)) for name, q in self.failure.items()}

    def network(self):
        return build(self.spec)

    def chances(self, given=None):
        failure = {name: float(q) for name, q in self.failure.items()}
        return chances(self.spec, failure, given)


def random_case(seed, most_components=9, **features):
    """A system that is neither always working nor always failed, but for one seed in ten."""
    rng = random.Random(seed)
    names = [f"c{i}" for i in range(most_components)]
    while True:
        spec = random_spec(rng, names, **features)
        while components(spec) and rng.random() < 0.2:
            cause = rng.choice(("fire", "flood", *components(spec)[:1]))
            if members := set(rng.choices(components(spec), k=3)) - {cause}:
                spec.causes[cause] = sorted(members)
        if rng.random() < 0.15 and features.get("negated", 1):
            apart = random_spec(rng, ["x", "y"], nodes=3, edges=3, depth=0)
            spec.edges.append((*rng.sample(spec.nodes, 2), apart, rng.random() < 0.3, True))
        used = components(spec)
        trials = ({name: rng.random() < 0.6 for name in used} for _ in range(30))
        if seed % 10 == 0 or len({works(spec, state) for state in trials}) == 2:
            break
    scale = Fraction(1, 10**9) if rng.random() < 0.2 else 1
    return Case(spec, {name: Fraction(rng.randint(1, 70), 100) * scale for name in used})


def dense_case(seed):
    """A system that reduction leaves much of. One in two is undirected and needs all terminals."""
    rng = random.Random(seed)
    is_plain = seed % 2
    nodes = list(range(rng.randint(4, 7)))
    pairs = rng.sample(list(itertools.combinations(nodes, 2)), min(2 * len(nodes) - 2, 11))
    names = [f"c{i}" for i in range(9)]
    rates = (0, 0.3, 1)[rng.randrange(3)] * (not is_plain), rng.choice((0, 0.2))
    edges = [
        (
            u,
            v,
            names[i] if i < 9 else rng.choice(names),
            rng.random() < rates[0],
            rng.random() < rates[1],
        )
        for i, (u, v) in enumerate(pair[:: rng.choice((1, 1, -1))] for pair in pairs)
    ]
    terminals = rng.sample(nodes[1:], rng.choice((1, 2, 3, len(nodes) - 1)))
    required = len(terminals) if is_plain else rng.randint(1, len(terminals))
    failing = {node: rng.choice(names) for node in nodes if rng.random() < 0.1}
    spec = Spec(nodes, edges, [0], terminals, required, failing)
    scale = Fraction(1, 10**9) if seed % 5 == 0 else 1
    return Case(spec, {n: Fraction(rng.randint(1, 60), 100) * scale for n in components(spec)})
