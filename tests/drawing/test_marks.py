"""Numbers, colours, highlights, failures, common causes and collapsed networks."""

import random

import pytest

import relnet as rn
from relnet.drawing.geometry import Box, Dot, Frame, Wire
from relnet.drawing.steps import picture_of_steps
from tests import oracle
from tests.drawing import reading, samples
from tests.drawing.reading import inside, laid_out, pictured, texts
from tests.textbook import SYSTEMS

pytestmark = pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")


def written(diagram):
    return {box.name: inside(box, diagram)[1:] for box in diagram.all(Box)}


def plant():
    pumps = rn.parallel("duty", "spare", name="Pumps")
    feed = rn.series(rn.parallel(pumps, "gravity"), "valve", name="Feed")
    return rn.series(feed, rn.k_of_n(2, "x", "y", "z", name="Sensors"))


def test_nothing_overlaps_whatever_the_options():
    for seed in range(30):
        rng = random.Random(seed)
        net = (samples.blocks, samples.tangle, samples.tangle)[seed % 3](seed)
        names = list(net.components)
        if not names:
            continue
        net.add_common_cause("a fire in the hall", rng.choices(names, k=2))
        diagram = laid_out(
            net,
            values={name: rn.Fixed(failure=10 ** -rng.uniform(0, 9)) for name in net.components},
            label="reliability",
            color="unreliability",
            given={rng.choice(names): False},
            highlight=[rng.choice(names), rn.working(rng.choice(names))],
            expand=rng.choice([True, False, 1]),
        )
        assert not reading.flaws(diagram), seed


def test_the_terminals_shown_as_reached_decide_the_system_as_the_enumerator_does():
    for seed in range(40):
        case, rng = oracle.random_case(seed), random.Random(seed)
        net = case.network()
        pos = {node: (node, node**2) for node in net.nodes}
        for chance in (0.5, 0.8):
            state = {name: rng.random() < chance for name in case.failure}
            given = {name: False for name, works in state.items() if not works}
            works = oracle.works(case.spec, state)
            blocks = pictured(net, given=given).diagram
            assert f"the system {'works' if works else 'fails'}." in " ".join(texts(blocks))
            dots = laid_out(net, given=given, pos=pos).all(Dot)
            for node, dot in zip(
                net.nodes, {(d.x, d.y): d for d in dots if d.kind != "cause"}.values(), strict=True
            ):
                alone = oracle.Spec(**{**vars(case.spec), "terminals": [node], "required": 1})
                assert dot.look.faded != oracle.works(alone, state), (seed, node)


def test_a_wire_is_faded_just_where_following_the_wires_does_not_reach():
    builders = [lambda seed=seed: samples.tangle(seed) for seed in range(100, 160)]
    builders += [system.network for system in SYSTEMS.values()]
    builders += [plant, lambda: samples.long_series(0)]
    rng, checked = random.Random(0), 0
    for net in (build() for build in builders):
        if net.node_components or any(e.directed and e.u == e.v for e in net.edges):
            continue
        state = {name: rng.random() < 0.7 for name in net.components}
        diagram = laid_out(net, given=state)
        circuit = reading.Circuit(diagram)
        live = circuit.live(state)
        arrows = [(arrow.x, arrow.y) * 2 for arrow in diagram.all(reading.Arrow)]
        for dot in diagram.all(Dot):
            assert dot.look.faded == (reading.rounded((dot.x, dot.y)) not in live)
        for wire in diagram.all(Wire):
            ends = wire.points[0], wire.points[-1]
            if not any(reading.overlap(reading.extent(*ends), a, by=-20) for a in arrows):
                assert wire.look.faded == (reading.rounded(ends[0]) not in live)
                checked += 1
    assert checked > 500


def test_a_block_behind_a_failure_is_not_reached_though_it_works():
    boxes = laid_out(plant(), given={"valve": False}).all(Box)
    assert {box.name for box in boxes if box.look.faded} == {"x", "y", "z", "2/3"}
    assert {box.name for box in boxes if box.look.failed} == {"valve"}


def test_a_tiny_unreliability_never_shows_as_a_reliability_of_one():
    values = {"a": rn.Fixed(failure=1e-18), "b": 0.9996, "c": 1.0, "d": 0.25}
    assert written(laid_out(rn.series(*values), values=values)) == {
        "a": ["R = 1 − 1e-18"],
        "b": ["R = 0.9996"],
        "c": ["R = 1"],
        "d": ["R = 0.25"],
    }


def test_numbers_are_those_at_the_time():
    values = {"a": rn.Exponential(rate=0.5)}
    diagram = laid_out(rn.series("a"), t=2, values=values, label="unreliability")
    assert written(diagram) == {"a": ["Q = 0.632"]}


def test_colours_follow_a_measure_a_result_or_the_users_numbers():
    net, values = rn.series("a", rn.parallel("b", "c")), {"a": 0.9, "b": 0.5, "c": 0.6}

    def levels(color):
        return [box.look.level for box in laid_out(net, values=values, color=color).all(Box)]

    assert levels("birnbaum") == pytest.approx([0.8, 0.36, 0.45])
    risks = [0.08 / 0.28, 0.18 / 0.28, 0.18 / 0.28]
    assert levels(rn.importance(net, values=values)) == pytest.approx(risks)
    assert levels({"a": 7, "c": float("nan")}) == [7, None, None]


@pytest.mark.parametrize(
    ("numbers", "ticks"),
    [
        ([2, 4, 6], ["2", "4", "6"]),
        ([-1, 0, 1], ["-1", "0", "1"]),
        ([0, 0.01, 10], ["≤ 0.01", "0.1", "1", "10"]),
        ([1, 3, float("inf")], ["1", "2", "≥ 3"]),
        ([5, 5, 5], ["5"]),
    ],
)
def test_the_colour_bar_spans_the_numbers(numbers, ticks):
    scale = pictured(rn.series(*"abc"), color=dict(zip("abc", numbers, strict=True))).scale
    assert [text for _, text in scale.ticks()] == ticks


def test_a_cut_set_is_highlighted_with_the_states_of_its_opposite_members():
    net = SYSTEMS["changeover"].network()
    cut = next(cut for cut in rn.cut_sets(net) if rn.working("a") in cut)
    diagram = laid_out(net, highlight=cut)
    assert sorted(box.name for box in diagram.all(Box) if box.look.highlighted) == ["a", "a", "b"]
    assert "while working" in written(diagram)["a"]
    assert written(diagram)["b"] == []


def test_a_common_cause_shows_on_all_that_it_fails_even_in_a_collapsed_network():
    net = plant()
    net.add_common_cause("flood", ["duty", "spare"])
    net.add_common_cause("storm", ["flood", "x"])
    lines = written(laid_out(net))
    assert lines["duty"] == lines["spare"] == ["◆ flood", "◆ storm"]
    assert (lines["x"], lines["y"]) == (["◆ storm"], [])
    assert written(laid_out(net, expand=False))["Feed"] == ["◆ flood", "◆ storm"]
    assert "Common cause. It fails duty, spare." in texts(pictured(net).diagram)


@pytest.mark.parametrize(
    ("expand", "frames", "collapsed"),
    [
        (True, 3, set()),
        (False, 0, {"Feed", "Sensors"}),
        (1, 2, {"Pumps"}),
        (2, 3, set()),
        ("Sensors", 1, {"Feed"}),
        (["Pumps"], 2, {"Sensors"}),
    ],
)
def test_sub_networks_are_expanded_by_depth_or_by_name(expand, frames, collapsed):
    diagram = laid_out(plant(), expand=expand)
    assert len(diagram.all(Frame)) == frames
    assert {box.name for box in diagram.all(Box) if box.kind == "network"} == collapsed


def test_a_collapsed_network_shows_its_reliability_with_the_common_causes_from_outside():
    net = rn.series(rn.parallel("a", "b", name="Pair"), "c")
    net.add_common_cause("fire", ["a", "b", "c"], 0.5)
    diagram = laid_out(net, values=dict.fromkeys("abc", 0.8), expand=False, highlight="a")
    assert written(diagram)["Pair"][0] == "R = 0.48"
    assert [box.name for box in diagram.all(Box) if box.look.highlighted] == ["Pair"]


def test_a_collapsed_network_has_the_unreliability_that_the_enumerator_finds():
    for seed in range(20):
        case = oracle.random_case(seed, most_components=5)
        net = oracle.build(oracle.Spec(**{**vars(case.spec), "causes": {}}))
        net.name = "Unit"
        outer = rn.series(net)
        for cause, members in case.spec.causes.items():
            outer.add_common_cause(cause, members)
        (box,) = laid_out(outer, values=case.values, color="unreliability", expand=False).all(Box)
        assert box.look.level == pytest.approx(case.chances()[1], rel=1e-9, abs=0), seed


def test_a_step_never_shows_a_tiny_reliability_as_zero():
    work = rn.explain(rn.series("a", "b"), values={"a": 1e-30, "b": 0.5})
    shown = texts(picture_of_steps(work).diagram)
    assert "R = 0" not in shown
    assert "R = 5e-31, Q = 1" in shown


def test_the_legend_has_only_the_symbols_that_are_used():
    assert sorted(texts(pictured(rn.series("a")).diagram)) == ["a", "s", "t"]
    key = set(texts(pictured(rn.series("a", rn.failed("b"))).diagram)) - {"a", "b", "s", "t"}
    assert key == {"Source", "Terminal", "Conducts while failed"}


def test_designs_stand_side_by_side_under_their_titles_with_one_colour_scale():
    designs = {"One": rn.series("a"), "Two": rn.parallel("a", "b")}
    diagram, scale = pictured(designs, values={"a": 0.9, "b": 0.5}, color="unreliability")
    one, two, _ = (box for box in diagram.all(Box) if box.name)
    assert (one.y, one.width, one.look) == (two.y, two.width, two.look)
    assert one.bounds.right < two.bounds.left
    assert {"One", "Two"} <= set(texts(diagram))
    assert scale.high == 0.5


def test_an_explanation_has_a_diagram_for_each_case_and_each_step():
    work = rn.explain(SYSTEMS["bridge"].network(), "c")
    diagram = picture_of_steps(work, with_legend=False).diagram
    assert sum(dot.kind == "source" for dot in diagram.all(Dot)) == 2 * (1 + 3)
    assert "R = 0.9 × 0.9801 + 0.1 × 0.9639 = 0.97848, Q = 0.02152" in texts(diagram)
    assert not reading.flaws(diagram)
    with pytest.raises(rn.ModelError, match="Leave color= out"):
        rn.draw(work, color="reliability")


def test_the_explanation_of_any_network_can_be_drawn():
    for seed in range(3):
        case = oracle.random_case(seed, most_components=6)
        work = rn.explain(case.network(), values=case.values)
        assert not reading.flaws(picture_of_steps(work, with_legend=False).diagram), seed
