import json
import math
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import relnet as rn
from tests import oracle
from tests.real_networks import REAL_NETWORKS

pytestmark = pytest.mark.filterwarnings("ignore:.*no path leads")

# Todinov 2016, figure 14.5, recomputed: the long run, and the mean over the first year.
ARRANGEMENTS = {
    "MNO MNO MNO": (0.6231580397, 0.6306273599),
    "MMO MNO NNO": (0.6251760485, 0.6325805695),
    "MMM NNO NOO": (0.6334690830, 0.6407497795),
    "MMN MNO NOO": (0.6372258050, 0.6444211039),
    "MMN MOO NNO": (0.6436986061, 0.6507124765),
    "MMO MNN NOO": (0.6456164731, 0.6525782368),
    "MNN MNO MOO": (0.6500712655, 0.6569163998),
    "MMO MOO NNN": (0.6613487309, 0.6678673390),
    "MMN MNN OOO": (0.6784278609, 0.6846964451),
    "MMM NNN OOO": (0.6839305955, 0.6900228502),
}
AGES = {
    age: rn.Repairable(life=rn.Exponential(rate=rate), repair=20 / 365)
    for age, rate in {"O": 8, "M": 2, "N": 0.1}.items()
}


def branches(arrangement):
    net = rn.Network()
    for b, ages in enumerate(arrangement.split()):
        joints = ["s", (b, 1), (b, 2), "t"]
        for u, v, age in zip(joints, joints[1:], ages, strict=False):
            net.add_edge(u, v, model=AGES[age], capacity=100)
    return net


def side_by_side(*capacities, model=0.9):
    net = rn.Network()
    for i, capacity in enumerate(capacities):
        net.add_edge("s", "t", f"p{i}", model, capacity=capacity)
    return net


def grid(size, model=0.9):
    net = rn.Network((0, 0), (size - 1, size - 1))
    for i, (u, v) in enumerate(nx.grid_2d_graph(size, size).edges):
        net.add_edge(u, v, model=model, capacity=1 + i % 3)
    return net


@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
def test_the_ten_arrangements_have_their_known_production_availability(arrangement):
    net = branches(arrangement)
    found = [rn.throughput(net, period=period).production_availability for period in (None, 1)]
    assert found == pytest.approx(ARRANGEMENTS[arrangement], abs=2e-9)


def test_a_sampled_first_year_covers_the_known_mean():
    how = {"method": "monte_carlo", "samples": 400_000, "seed": 1, "confidence": 0.999}
    low, high = rn.throughput(branches("MMM NNN OOO"), period=1, **how).interval
    assert 0.6839305955 < low < 0.6900228502 < high


class Rated:
    """A random system of the oracle with capacities, and its flow by NetworkX."""

    def __init__(self, case, seed):
        self.case, self.rng = case, random.Random(seed)
        self.capacities, self.built = {}, {}
        self.net = self.build(case.spec, blank=0.05)

    def build(self, spec, blank):
        if spec not in self.built:
            net = self.built[spec] = rn.Network(spec.sources, spec.terminals, spec.required)
            draw = self.rng.choice
            own = [
                None if self.rng.random() < blank else draw((0, 1, 2, 3, 5, 8)) for _ in spec.edges
            ]
            self.capacities[spec] = own
            for node in spec.nodes:
                net.add_node(node)
            for (u, v, item, directed, negated), capacity in zip(spec.edges, own, strict=True):
                if isinstance(item, oracle.Spec):
                    item = self.build(item, draw((0, 0.3, 1)))
                net.add_edge(u, v, item, directed=directed, negated=negated, capacity=capacity)
            for node, name in spec.failing.items():
                net.set_node(node, name)
            for cause, members in spec.causes.items():
                net.add_common_cause(cause, members)
        return self.built[spec]

    def has_capacities(self, spec):
        inner = [edge[2] for edge in spec.edges if isinstance(edge[2], oracle.Spec)]
        own = any(capacity is not None for capacity in self.capacities[spec])
        return own or any(map(self.has_capacities, inner))

    def flow(self, spec, state):
        for _ in spec.causes:
            struck = [m for c, members in spec.causes.items() if not state[c] for m in members]
            state = {**state, **dict.fromkeys(struck, False)}
        if not oracle.works(spec, state):
            return 0
        arcs = Counter({("in", node): 10**9 for node in spec.sources})
        arcs.update({(node, "out"): 10**9 for node in spec.terminals if node not in spec.sources})
        down = {node for node, name in spec.failing.items() if not state[name]}
        for edge, capacity in zip(spec.edges, self.capacities[spec], strict=True):
            u, v, item, directed, negated = edge
            is_nested = isinstance(item, oracle.Spec)
            works = oracle.works(item, state) if is_nested else item is None or state[item]
            if works != negated and not down & {u, v} and u != v:
                amount = 10**9 if capacity is None else capacity
                if is_nested and not negated and self.has_capacities(item):
                    amount = min(amount, self.flow(item, state))
                arcs.update(dict.fromkeys([(u, v)] if directed else [(u, v), (v, u)], amount))
        graph = nx.DiGraph([(u, v, {"capacity": amount}) for (u, v), amount in arcs.items()])
        graph.add_node("out")
        return nx.maximum_flow_value(graph, "in", "out", flow_func=nx.flow.edmonds_karp)

    def distribution(self):
        failure, found = self.case.failure, Counter()
        for state in oracle.states(list(failure)):
            chance = math.prod(1 - failure[n] if up else failure[n] for n, up in state.items())
            found[self.flow(self.case.spec, state)] += chance
        return {flow: float(chance) for flow, chance in sorted(found.items())}


def rated_case(seed):
    """The first from this seed on with a full flow, and no path without a capacity."""
    for own in range(100 * seed + 1, 100 * seed + 100):
        case = oracle.dense_case(own) if seed % 6 == 0 else oracle.random_case(own, 6)
        rated = Rated(case, own)
        full = rated.flow(case.spec, dict.fromkeys(case.failure, True))
        if full == 0 or full >= 10**9:
            with pytest.raises(rn.ModelError, match="no flow|unlimited"):
                rn.throughput(rated.net, values=case.values)
        elif max(expected := rated.distribution()) < 10**9:
            return rated, full, expected
    raise AssertionError


@pytest.mark.parametrize("seed", range(60))
def test_random_networks_with_every_feature_agree_with_brute_force(seed):
    rated, full, expected = rated_case(seed)
    found = rn.throughput(rated.net, values=rated.case.values, demand=2, method="exact")
    assert found.full_flow == full
    assert found.flows.tolist() == list(expected)
    assert found.probabilities == pytest.approx(list(expected.values()), rel=1e-9, abs=0)
    mean = sum(flow * chance for flow, chance in expected.items())
    shortfall = sum(max(full - flow, 0) * chance for flow, chance in expected.items())
    missed = sum(chance for flow, chance in expected.items() if flow < 2)
    figures = found.production_availability, found.expected_shortfall, found.demand_missed
    assert figures == pytest.approx((mean / full, shortfall, missed), rel=1e-9, abs=0)

    how = {"method": "monte_carlo", "samples": 20_000, "seed": seed, "confidence": 0.99999}
    trials = rn.throughput(rated.net, values=rated.case.values, demand=2, **how)
    assert set(trials.flows) <= set(expected)
    for value, (low, high) in (
        (mean, trials.expected_flow_interval),
        (shortfall, trials.expected_shortfall_interval),
        (missed, trials.demand_missed_interval),
    ):
        assert low - 1e-12 <= value <= high + 1e-12


def test_decimal_capacities_add_up_to_one_level_that_meets_the_demand():
    found = rn.throughput(side_by_side(0.1, 0.2, 0.3, 0.1 + 0.2, model=0.5), demand=0.3)
    assert found.flows.tolist() == [tenths / 10 for tenths in range(10)]
    assert found.demand_missed == 3 / 16
    assert rn.throughput(side_by_side(0.7, 0.1), demand=0.8).demand_met == pytest.approx(0.81)


def test_thirds_make_a_whole():
    assert rn.throughput(side_by_side(1 / 3, 2 / 3, 1)).flows.tolist() == [n / 3 for n in range(7)]


def test_a_huge_capacity_does_not_blur_the_small_ones():
    net = rn.Network()
    net.add_edge("s", "t", side_by_side(1e-9, 2e-9), capacity=1e300)
    assert rn.throughput(net).flows.tolist() == [0, 1e-9, 2e-9, 3e-9]


def test_a_tiny_shortfall_keeps_its_digits():
    found = rn.throughput(side_by_side(5, 5, model=rn.Fixed(failure=1e-30)), demand=5)
    assert (found.expected_shortfall, found.demand_missed) == pytest.approx(
        (1e-29, 1e-60), rel=1e-12, abs=0
    )


def test_a_large_series_parallel_network_with_failing_nodes_and_a_common_cause_is_exact():
    net = rn.Network()
    for b in range(100):
        joints = ["s", *((b, i) for i in range(9)), "t"]
        for i in range(10):
            net.add_edge(joints[i], joints[i + 1], f"{b}.{i}", 0.99, capacity=2.5, directed=i == 4)
        net.set_node((b, 3), f"flange {b}", 0.9)
    net.add_common_cause("fire", [f"{b}.0" for b in range(100)], 0.95)
    found = rn.throughput(net)
    expected = 0.95 * stats.binom.pmf(range(101), 100, 0.99**10 * 0.9)
    expected[0] += 0.05
    assert found.exact
    assert found.probabilities == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_voting_block_carries_the_sum_of_its_items_up_to_the_outer_capacity():
    items = [side_by_side(10).prefixed(f"{i}.") for i in range(40)]
    net = rn.Network()
    net.add_edge("s", "t", rn.k_of_n(34, *items), capacity=380)
    up = np.arange(34, 41)
    expected = stats.binom.pmf(up, 40, 0.9) @ np.minimum(10 * up, 380)
    assert rn.throughput(net, method="exact").expected_flow == pytest.approx(expected)


def test_a_given_failure_lowers_the_flow_but_not_the_full_flow():
    found = rn.throughput(side_by_side(60, 40), given={"p0": False})
    assert (found.full_flow, found.production_availability) == pytest.approx((100, 0.36))


def test_a_larger_standby_exceeds_the_full_flow_and_says_so():
    net = side_by_side(10)
    net.add_edge("s", "t", "p0", negated=True, capacity=20)
    found = rn.throughput(net)
    assert (found.production_availability, found.expected_shortfall) == pytest.approx((1.1, 0))
    assert "above the full flow" in repr(found)


def test_lifetimes_work_at_several_times_and_over_a_long_period():
    net, times = side_by_side(1, 2, model=rn.Exponential(rate=2)), np.array([0, 0.5, 1])
    assert rn.throughput(net, times).expected_flow == pytest.approx(3 * np.exp(-2 * times))
    trials = rn.throughput(net, times, method="monte_carlo", samples=50_000, seed=0)
    assert trials.expected_flow == pytest.approx(3 * np.exp(-2 * times), abs=0.02)
    assert rn.throughput(net, period=1e4).demand_met == pytest.approx(1 / 4e4, rel=1e-8)


def test_sampling_is_the_same_on_any_workers():
    net, how = grid(4), {"method": "monte_carlo", "rtol": 0.01, "seed": 5}
    alone = rn.throughput(net, workers=1, **how).to_dict()
    assert rn.throughput(net, workers=3, **how).to_dict() == alone
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert rn.throughput(net, executor=pool, **how).to_dict() == alone
    assert json.loads(json.dumps(alone)) == alone


def test_with_no_loss_seen_the_interval_still_has_width():
    net = side_by_side(10, model=1 - 1e-9)
    found = rn.throughput(net, method="monte_carlo", samples=1000, seed=0)
    assert found.expected_shortfall_interval == pytest.approx((0, 10 * (1 - 0.025**0.001)))
    assert found.interval[0] < 1 - 1e-9
    assert "No loss" in found.notes[0]


def test_a_precision_that_was_not_reached_is_reported():
    with pytest.warns(rn.RelnetWarning, match="short of rtol"):
        rn.throughput(grid(3), method="monte_carlo", samples=100, rtol=1e-3, seed=0)


def test_a_large_mesh_is_sampled_and_its_chance_of_any_flow_is_its_reliability():
    real = REAL_NETWORKS["Net3"]
    net = rn.Network(real.source, real.terminal)
    for u, v in real.graph().edges:
        net.add_edge(u, v, model=0.9, capacity=1)
    found = rn.throughput(net, demand=1, seed=0, confidence=0.999)
    assert found.method == "monte_carlo"
    assert found.demand_met_interval[0] < real.two_terminal < found.demand_met_interval[1]
    with pytest.raises(rn.TooLargeError, match="monte_carlo"):
        rn.throughput(net, method="exact", time_limit=0.05)


@pytest.mark.parametrize(
    ("net", "arguments", "message"),
    [
        (side_by_side(None), {}, "unlimited: edge 's'-'t' .'p0'"),
        (side_by_side(5, None), {}, "unlimited: edge 's'-'t' .'p1'"),
        (side_by_side(0), {}, "no flow"),
        (side_by_side(1), {"demand": -1}, "demand"),
        (side_by_side(1), {"demand": [1, 2]}, "one finite number"),
        (side_by_side(1), {"period": 0}, "period"),
        (side_by_side(1), {"period": 1, "t": 1}, "Both"),
        (side_by_side(1), {"method": "rare_event"}, "no method"),
        (side_by_side(1, model="r"), {"period": 1, "values": {"r": [0.5, 0.6]}}, "one number"),
        (side_by_side(1, model=rn.Exponential(rate=1)), {}, "Pass a time"),
    ],
)
def test_bad_input_is_refused_by_name(net, arguments, message):
    with pytest.raises(rn.ModelError, match=message):
        rn.throughput(net, **arguments)


def test_bridges_in_a_row_are_solved_one_by_one():
    net, p = rn.Network(0, 30), 0.99
    for i in range(30):
        a, b = (i, "a"), (i, "b")
        for u, v in ((i, a), (i, b), (a, b), (a, i + 1), (b, i + 1)):
            net.add_edge(u, v, model=p, capacity=1)
    some, both = (2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5) ** 30, p ** (4 * 30)
    found = rn.throughput(net)
    assert found.exact
    assert found.probabilities == pytest.approx([1 - some, some - both, both])
    how = {"method": "monte_carlo", "samples": 50_000, "seed": 0, "confidence": 0.999}
    low, high = rn.throughput(net, **how).expected_flow_interval
    assert low < some + both < high


def test_a_failure_rarer_than_sixteen_random_bits_is_sampled_at_its_rate():
    net = side_by_side(1, model=rn.Fixed(failure=5e-6))
    found = rn.throughput(net, method="monte_carlo", samples=2e7, seed=0)
    assert found.demand_missed == pytest.approx(5e-6, rel=0.35)


def test_the_plot_shows_the_chance_of_each_flow_or_more():
    ax = rn.plot(rn.throughput(side_by_side(60, 40)), Figure().add_subplot())
    assert ax.lines[0].get_ydata()[1:-1] == pytest.approx([1, 0.99, 0.9, 0.81])
