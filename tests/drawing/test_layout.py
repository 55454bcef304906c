import functools
import random
from collections import Counter

import networkx as nx
import pytest

import relnet as rn
from relnet.drawing.geometry import Arrow, Box, Dot, Frame, Label, Wire
from tests.drawing import reading, samples
from tests.drawing.reading import laid_out, pictured, texts
from tests.textbook import SYSTEMS

BUILDERS = {
    **{name: system.network for name, system in SYSTEMS.items()},
    **{f"tangle {n}": functools.partial(samples.tangle, n) for n in range(50)},
    **{f"blocks {n}": functools.partial(samples.blocks, n) for n in range(100, 115)},
    "grid": functools.partial(samples.grid, 3),
    **{f"long {n}": functools.partial(samples.long_series, n) for n in range(4)},
}
UNAVOIDABLE_CROSSINGS = {"dual control": 3, "dual power supply": 3, "generators": 1}


@functools.cache
def drawn(name):
    net = BUILDERS[name]()
    return net, laid_out(net)


def all_edges(net):
    for edge in net.edges:
        yield edge
        if isinstance(edge.component, rn.Network):
            yield from all_edges(edge.component)


def test_nothing_overlaps_and_every_label_fits_its_box():
    for name in BUILDERS:
        assert not reading.flaws(drawn(name)[1]), name


def test_every_edge_is_drawn_once_and_only_directed_ones_have_arrowheads():
    for name in BUILDERS:
        net, diagram = drawn(name)
        edges = list(all_edges(net))
        boxes = Counter((b.name, b.negated) for b in diagram.all(Box) if b.kind == "component")
        assert boxes == Counter(
            (e.component, e.negated) for e in edges if isinstance(e.component, str)
        )
        perfect = sum(wire.kind == "perfect" for wire in diagram.all(Wire))
        assert perfect == sum(edge.component is None for edge in edges), name
        assert len(diagram.all(Arrow)) == sum(edge.directed for edge in edges), name


def test_following_the_wires_reaches_the_terminals_that_the_network_reaches():
    rng = random.Random(0)
    for name in BUILDERS:
        net, diagram = drawn(name)
        if any(wire.kind == "bus" for wire in diagram.all(Wire)):
            continue
        circuit = reading.Circuit(diagram)
        for chance in (0.3, 0.5, 0.7, 0.9) * 3:
            state = {component: rng.random() < chance for component in net.components}
            assert circuit.reached(state) == reading.reached(net, state), (name, state)


def test_textbook_systems_have_only_the_crossings_that_they_need():
    for name in [*SYSTEMS, "grid"]:
        assert reading.hops(drawn(name)[1]) == UNAVOIDABLE_CROSSINGS.get(name, 0), name


def test_textbook_systems_flow_from_left_to_right():
    for name in SYSTEMS:
        diagram = drawn(name)[1]
        source = next(dot for dot in diagram.all(Dot) if dot.kind == "source")
        last = max(dot.x for dot in diagram.all(Dot) if dot.kind == "terminal")
        assert all(source.x < box.x < last for box in diagram.all(Box)), name
        assert all(arrow.heading[0] >= 0 for arrow in diagram.all(Arrow)), name


def test_the_tie_of_a_bridge_stands_between_its_two_sides():
    a, b, c, d, e = sorted(drawn("bridge")[1].all(Box), key=lambda box: box.name)
    assert a.y == d.y < c.y < b.y == e.y
    assert a.x == b.x < c.x < d.x == e.x


def test_a_self_loop_hangs_on_its_node_even_in_a_part_without_a_source():
    net = rn.Network()
    net.add_node("s")
    net.add_edge("t", "t", "loop")
    circuit = reading.Circuit(laid_out(net))
    (contacts,) = circuit.contacts.values()
    (terminal,) = circuit.marked("terminal")
    assert all(nx.has_path(circuit.graph, terminal, contact) for contact in contacts)


def test_a_failing_node_that_a_wire_must_cross_becomes_a_bus():
    net = SYSTEMS["dual control"].network()
    net.set_node("a", "bus A")
    net.set_node("b", "bus B")
    diagram = laid_out(net)
    assert sum(wire.kind == "bus" for wire in diagram.all(Wire)) == 1
    assert {box.name for box in diagram.all(Box) if box.kind == "node"} == {"bus A", "bus B"}
    assert not reading.flaws(diagram)


def test_only_shared_components_have_tags_and_they_agree_across_nested_networks():
    twice = rn.parallel("c", "d")
    net = rn.series("a", rn.parallel(rn.failed("a"), "b", name="inner"), twice, twice, "e")
    net.set_node("s", "e")
    tags = {(box.name, box.look.tag) for box in laid_out(net).all(Box)}
    assert tags == {("a", 1), ("b", None), ("e", 2), ("c", 3), ("d", 4)}


def test_a_negated_component_and_a_negated_network_have_barred_names():
    diagram = laid_out(rn.series("a", rn.failed("b"), rn.failed(rn.series("c", name="Trip"))))
    assert {label.text for label in diagram.all(Label) if label.barred} == {"b", "Trip"}
    assert [frame.negated for frame in diagram.all(Frame)] == [True]


def test_a_named_network_has_a_titled_frame_around_its_own_boxes():
    diagram = laid_out(rn.series("a", rn.parallel("b", "c", name="Pumps"), rn.parallel("d", "e")))
    (frame,) = diagram.all(Frame)
    inside = [s.text for s in diagram.all(Label) if reading.contains(frame.bounds, s.bounds)]
    assert sorted(inside) == ["Pumps", "b", "c"]


def test_a_voting_block_says_how_many_of_how_many():
    assert sorted(texts(laid_out(rn.k_of_n(2, "a", "b", "c")))) == ["2/3", "a", "b", "c", "s"]


@pytest.mark.parametrize(("require", "note"), [("any", "Any one of the 3"), (2, "At least 2 of")])
def test_terminals_are_named_and_their_requirement_is_noted(require, note):
    net = SYSTEMS["bridge, every node"].network()
    net.require = require
    written = texts(pictured(net).diagram)
    assert {"s", "x", "y", "t"} <= set(written)
    assert any(text.startswith(note) for text in written)


@pytest.mark.parametrize("count", [20, 60, 300])
def test_a_long_series_is_wrapped_into_rows_that_read_from_left_to_right(count):
    names = [f"stage {number}" for number in range(count)]
    diagram = laid_out(rn.series(*names))
    assert [box.name for box in sorted(diagram.all(Box), key=lambda b: (b.y, b.x))] == names
    width, height = diagram.size
    assert height < width < max(1100, 3 * height)


def test_deep_nesting_is_cut_off_at_a_collapsed_box():
    net = rn.series("core")
    for depth in range(3000):
        net = (rn.series, rn.parallel)[depth % 2](f"c{depth}", net)
    assert sum(box.kind == "network" for box in laid_out(net).all(Box)) == 1


def test_nesting_that_doubles_at_each_level_does_not_unfold_for_ever():
    net = rn.series("core")
    for _ in range(60):
        net = rn.parallel(net, net)
    assert len(laid_out(net).all(Box)) <= 400


@pytest.mark.parametrize("side", [8, 13])
def test_a_large_network_is_one_thin_line_an_edge(side):
    net = samples.grid(side)
    net.add_edge((0, 0), (0, 1), "twin", directed=True)
    diagram = laid_out(net)
    assert not diagram.all(Box)
    assert len({wire.points for wire in diagram.all(Wire)}) == len(net.edges)
    assert len(diagram.all(Arrow)) == 1
    ends = {dot.kind: dot.x for dot in diagram.all(Dot)}
    assert ends["source"] < ends["terminal"]
