"""Networks drawn as a line an edge."""

import itertools
import math
import random

import networkx as nx
import pytest
import topohub

import relnet as rn
from relnet.drawing.geometry import Arrow, Box, Dot, Label, Wire
from tests.drawing import reading, samples
from tests.drawing.reading import laid_out, texts
from tests.real_networks import REAL_NETWORKS


def collisions(diagram):
    labels = [label.bounds for label in diagram.all(Label)]
    names = [label.bounds for label in diagram.all(Label) if label.role != "end"]
    dots = [(dot.x - 1, dot.y - 1, dot.x + 1, dot.y + 1) for dot in diagram.all(Dot)]
    pairs = [*itertools.combinations(labels, 2), *itertools.product(names, dots)]
    return [pair for pair in pairs if reading.overlap(*pair)]


def test_every_city_of_a_backbone_is_named_and_north_is_up():
    net = REAL_NETWORKS["germany50"].network()
    for node in topohub.get("sndlib/germany50")["nodes"]:
        net.add_node(node["name"], attributes={"pos": node["pos"]})
    diagram = laid_out(net, pos="pos")
    assert sorted(texts(diagram)) == sorted(net.nodes)
    assert not collisions(diagram)
    at = {label.text: label for label in diagram.all(Label)}
    assert at["Flensburg"].y < at["Kassel"].y < at["Kempten"].y
    assert at["Aachen"].x < at["Kassel"].x < at["Dresden"].x


@pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")
def test_a_map_has_one_line_an_edge_and_no_text_on_other_text():
    for seed in range(30):
        net, rng = samples.tangle(seed), random.Random(seed)
        pos = {node: (rng.random(), rng.random()) for node in net.nodes}
        diagram = laid_out(net, pos=pos, values=dict.fromkeys(net.components, 0.9))
        assert len({wire.points for wire in diagram.all(Wire)}) == len(net.edges)
        assert len(diagram.all(Arrow)) == sum(edge.directed for edge in net.edges)
        assert not collisions(diagram), seed


@pytest.mark.parametrize("shape", [(4, 4), (5, 5), (4, 9), (10, 10), (14, 14)])
def test_a_grid_is_a_square_lattice(shape):
    net = rn.from_networkx(nx.grid_2d_graph(*shape), (0, 0), (shape[0] - 1, shape[1] - 1), 0.9)
    diagram = laid_out(net)
    lines = reading.segments(diagram)
    assert not diagram.all(Box)
    assert all(reading.is_straight(*line) for line in lines)
    assert len({round(math.dist(*line), 3) for line in lines}) == 1
    assert not collisions(diagram)


def test_a_mid_sized_mesh_keeps_the_names_of_its_nodes():
    net = REAL_NETWORKS["giul39"].network()
    diagram = laid_out(net)
    assert sorted(texts(diagram)) == sorted(net.nodes)
    assert not collisions(diagram)


def test_a_map_says_how_many_labels_found_no_room():
    net = samples.grid(13)
    diagram = laid_out(net, label=dict.fromkeys(net.components, 1))
    assert "Labels left out for lack of room: 312." in texts(diagram)


def test_lines_carry_colours_highlights_failures_and_common_causes():
    net = samples.grid(8)
    net.add_common_cause("digger", ["h0.0", "v0.0"])
    diagram = laid_out(net, color={"h3.3": 2}, highlight="h5.5", given={"digger": False})
    looks = {e.component: wire.look for e, wire in zip(net.edges, diagram.all(Wire), strict=True)}
    assert [name for name, look in looks.items() if look.level] == ["h3.3"]
    assert [name for name, look in looks.items() if look.highlighted] == ["h5.5"]
    assert [name for name, look in looks.items() if look.failed] == ["h0.0", "v0.0"]
    assert all(look.faded for look in looks.values())
    assert sum(dot.kind == "cause" for dot in diagram.all(Dot)) == 2
