import itertools
import json
import math

import networkx as nx
import pytest

import relnet as rn
from tests import oracle
from tests.networks import bridge, grid
from tests.real_networks import REAL_NETWORKS
from tests.textbook import SYSTEMS

pytestmark = pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")


def test_the_bridge_has_its_textbook_sets():
    assert set(rn.cut_sets(bridge())) == set(map(frozenset, ["ab", "de", "ace", "bcd"]))
    assert set(rn.path_sets(bridge(), 2)) == set(map(frozenset, ["ad", "be"]))
    assert {"a", "c", "e"} in rn.cut_sets(bridge())
    assert {"a", "b", "c"} not in rn.cut_sets(bridge())


def test_a_changeover_has_a_consensus_term():
    net = SYSTEMS["changeover"].network(with_models=False)
    assert set(rn.path_sets(net)) == {
        frozenset("ab"),
        frozenset({rn.failed("a"), "c"}),
        frozenset("bc"),
    }
    assert set(rn.cut_sets(net)) == {
        frozenset("ac"),
        frozenset({rn.working("a"), "b"}),
        frozenset("bc"),
    }
    assert {"working": "a"} in itertools.chain(
        *json.loads(json.dumps(rn.cut_sets(net).to_dict()))["sets"]
    )


@pytest.mark.parametrize("make", [oracle.dense_case, lambda seed: oracle.random_case(seed, 6)])
def test_sets_are_the_prime_implicants_of_random_systems(make):
    for seed in range(40):
        case = make(seed)
        for find, outcome, opposite in (
            (rn.cut_sets, False, rn.working),
            (rn.path_sets, True, rn.failed),
        ):
            expected = [
                frozenset(name if up == outcome else opposite(name) for name, up in term)
                for term in oracle.prime_implicants(case.spec, outcome)
            ]
            for order in (None, 1, 2, 3):
                family = find(case.network(), order)
                wanted = [members for members in expected if len(members) <= (order or 99)]
                assert set(family) == set(wanted), (seed, outcome, order)
                assert [len(members) for members in family] == sorted(map(len, wanted))
                assert family.count() == len(wanted)


def test_huge_families_are_counted_without_listing():
    net = rn.parallel(
        *(
            rn.series(*(rn.parallel(*(f"{b}.{g}.{i}" for i in range(10))) for g in range(10)))
            for b in range(10)
        )
    )
    paths, cuts = rn.path_sets(net), rn.cut_sets(net)
    assert (paths.count(), cuts.count_by_order()) == (10**11, {100: 10**10})
    assert len(next(iter(paths))) == 10
    assert "100,000,000,000 minimal path sets" in str(paths)


def test_a_large_vote_has_every_combination():
    net = rn.k_of_n(100, *(f"c{i}" for i in range(200)))
    assert rn.cut_sets(net).count() == math.comb(200, 101)


def test_the_paths_of_a_grid_are_its_self_avoiding_walks():
    assert rn.path_sets(grid(5)).count() == 8512


def test_the_path_sets_for_all_nodes_are_the_spanning_trees():
    net = rn.from_networkx(nx.complete_graph(6), 0, rn.ALL_NODES)
    assert rn.path_sets(net).count_by_order() == {5: 6**4}


def test_the_small_cuts_of_a_real_network_are_those_found_by_trying_all():
    real = REAL_NETWORKS["Net3"]
    graph, net = real.graph(), real.network()
    ends = {edge.component: (edge.u, edge.v) for edge in net.edges}

    def is_cut(names):
        rest = nx.restricted_view(graph, [], [ends[name] for name in names])
        return not nx.has_path(rest, real.source, real.terminal)

    single = [name for name in ends if is_cut([name])]
    pairs = [pair for pair in itertools.combinations(ends.keys() - single, 2) if is_cut(pair)]
    assert set(rn.cut_sets(net, 2)) == {
        *(frozenset([name]) for name in single),
        *map(frozenset, pairs),
    }


def test_a_family_out_of_reach_is_refused_with_a_remedy():
    with pytest.raises(rn.TooLargeError, match="smaller max_order"):
        rn.cut_sets(grid(9), time_limit=0.5)
    with pytest.raises(rn.ModelError, match="max_order is 1.5"):
        rn.cut_sets(bridge(), 1.5)
