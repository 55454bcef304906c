import networkx as nx
import pytest

import relnet as rn
from tests import oracle
from tests.networks import bridge


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graph_comes_back_with_its_class_keys_and_data(kind):
    graph = kind(name="plant", owner="ops")
    graph.add_node("alone", colour="red")
    for u, v, p in [(0, 1, 0.9), (1, 0, 0.7), (1, 2, 0.8), (2, 2, 0.1), (1, 2, 0.5)]:
        graph.add_edge(u, v, key=f"k{p}", p=p)
    net = rn.from_networkx(graph, 0, 2, "p")
    expected = {"Graph": 0.35, "DiGraph": 0.45, "MultiGraph": 0.97 * 0.9, "MultiDiGraph": 0.81}
    assert rn.evaluate(net).reliability == pytest.approx(expected[kind.__name__])
    back = rn.to_networkx(net)
    assert type(back) is kind
    assert graph.graph.items() <= back.graph.items()
    assert dict(back.nodes.data()) == dict(graph.nodes.data())
    assert set(back.edges) == set(graph.edges)
    assert all(graph.edges[edge].items() <= back.edges[edge].items() for edge in graph.edges)


@pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")
def test_any_network_survives_the_round_trip():
    for seed in range(6000, 6100):
        case = oracle.random_case(seed, 7)
        net = case.network()
        for name, model in case.values.items():
            net.set_component(name, model)
        back = rn.from_networkx(rn.to_networkx(net))
        assert (back.nodes, len(back.edges)) == (net.nodes, len(net.edges)), seed
        assert back.components == net.components
        assert rn.evaluate(back).unreliability == pytest.approx(case.chances()[1], rel=1e-12, abs=0)


def test_networkx_finds_paths_both_ways_along_an_undirected_edge_of_a_mixed_network():
    net = bridge()
    net.add_edge("t", "end", "f", directed=True)
    graph = rn.to_networkx(net)
    assert nx.has_path(graph, "t", "s")
    assert not nx.has_path(graph, "end", "s")


def test_edges_whose_ends_print_alike_stay_separate_components():
    graph = nx.Graph([(1, 2), (2, "1"), ("1", "2"), ("2", 3)])
    graph.add_edge(3, 4, component="1-2")
    assert rn.evaluate(rn.from_networkx(graph, 1, 4, 0.5)).reliability == 0.5**5


def test_a_name_that_no_edge_has_is_a_parameter():
    net = rn.from_networkx(nx.path_graph(3), 0, 2, "p")
    assert rn.evaluate(net, values={"p": 0.5}).reliability == 0.25


def test_a_missing_or_misspelt_attribute_is_an_error():
    graph = nx.path_graph(3)
    graph.edges[0, 1]["uptime"] = 0.9
    with pytest.raises(rn.ModelError, match="1-2 has no 'uptime'"):
        rn.from_networkx(graph, 0, 2, "uptime")
    with pytest.raises(rn.ModelError, match="Did you mean 'uptime'"):
        rn.from_networkx(graph, 0, 2, "uptme")
    with pytest.raises(rn.ModelError, match="Pass source="):
        rn.from_networkx(graph)


def test_attributes_that_would_change_the_meaning_are_refused():
    net = bridge()
    net.add_node("x", attributes={"reliability": 0.5})
    with pytest.raises(rn.ModelError, match="Node 'x'.*'reliability'.*Rename"):
        rn.to_networkx(net)


def test_the_two_arcs_of_an_undirected_edge_must_agree():
    net = bridge()
    net.add_edge("t", "end", "f", directed=True)
    graph = rn.to_networkx(net)
    graph["t"]["x"][0]["reliability"] = 0.1
    with pytest.raises(rn.ModelError, match="two opposite arcs"):
        rn.from_networkx(graph)
    graph.remove_edge("t", "x")
    with pytest.raises(rn.ModelError, match="two opposite arcs"):
        rn.from_networkx(graph)


def test_nodes_take_their_model_from_the_same_attribute():
    graph = nx.Graph([(0, 1, {"p": 0.9})])
    graph.nodes[1]["p"] = 0.5
    assert rn.evaluate(rn.from_networkx(graph, 0, 1, "p")).reliability == 0.45
