import itertools
import json
import random
from fractions import Fraction

import pytest
import sympy

import relnet as rn
from relnet.analysis.proofs.assumptions import Relation, relations_in
from relnet.analysis.proofs.bernstein import prove_nonnegative
from relnet.analysis.proofs.dominance import dominance
from relnet.analysis.proofs.order import partial_order
from relnet.analysis.proofs.region import region_of
from relnet.engines.budget import Budget
from tests import oracle

pytestmark = pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")

a, b, c, m = sympy.symbols("a b c m")
S, P = rn.series, rn.parallel
_numbers = itertools.count()


def one(kind):
    net = rn.Network("s", "t")
    net.add_edge("s", "t", f"part {next(_numbers)}", kind)
    return net


def row(kinds):
    return S(*map(one, kinds))


def bank(kinds):
    return P(*map(one, kinds))


def vote():
    return rn.k_of_n(2, *map(one, "mmm"))


@pytest.mark.parametrize(
    ("first", "second", "assume", "verdict", "difference"),
    [
        (
            S(P(row("aa"), row("ab")), one("b")),
            S(P(row("bb"), row("ab")), one("a")),
            "a < b",
            "first",
            a**2 * b**2 * (b - a),
        ),
        (P(row("ab"), one("c")), P(row("ac"), one("b")), "c < b < a", "second", (c - b) * (1 - a)),
        (
            S(bank("mm"), bank("mm")),
            P(row("mm"), row("mm")),
            None,
            "first",
            2 * m**2 * (1 - m) ** 2,
        ),
        (vote(), one("m"), None, "depends", m * (1 - m) * (2 * m - 1)),
        (vote(), one("m"), "m >= 0.5", "first", m * (1 - m) * (2 * m - 1)),
        (vote(), one("m"), "m < 1e-3", "second", m * (1 - m) * (2 * m - 1)),
        (row("ab"), row("aa"), "a <= b and b <= a", "equal", 0),
        (row("ab"), row("cb"), ["a < b", "b < c"], "second", b * (a - c)),
        (row("ab"), row("cb"), "a < b; c < b", "depends", b * (a - c)),
        (one("a"), one("c"), "a <= 0.9 <= c", "second", a - c),
        (row("ab"), row("cc"), "c < a, c < b", "first", a * b - c**2),
        (one(0.9), one(0.8), None, "first", sympy.Rational(1, 10)),
    ],
)
def test_known_cases_get_their_verdicts(first, second, assume, verdict, difference):
    result = dominance(first, second, assume)
    assert result.verdict == verdict
    assert sympy.expand(result.difference - difference) == 0
    assert json.loads(json.dumps(result.to_dict()))["verdict"] == verdict
    assert "first - second" in repr(result)


def test_a_vote_beats_one_component_above_a_half():
    result = dominance(vote(), one("m"))
    assert result.changes == (0.5,)
    assert result.witnesses["second"]["m"] < 0.5 < result.witnesses["first"]["m"]


def either(first, second):
    """Each with a chance of a half."""
    net = P(S("coin", first), S(rn.failed("coin"), second))
    net.set_component("coin", 0.5)
    return net


def test_squares_that_touch_zero_are_proved():
    result = dominance(either(row("aa"), row("bb")), row("ab"))
    assert (result.verdict, result.difference) == ("first", (a - b) ** 2 / 2)
    assert dominance(either(row("aabb"), row("cc")), row("abc")).verdict == "first"
    result = dominance(either(row("mm"), one(0.25)), row([0.5, "m"]))
    assert (result.verdict, result.changes) == ("first", ())


def test_a_sliver_that_sampling_misses_is_found():
    result = dominance(row("ab"), one(0.8100000001), "0.9 <= a <= b")
    assert result.verdict == "depends"
    x, y = (Fraction(str(value)) for value in result.witnesses["second"].values())
    assert Fraction("0.9") < x < y and x * y < Fraction("0.8100000001")


def test_without_time_nothing_is_claimed():
    with pytest.raises(rn.TooLargeError):
        dominance(row("ab"), row("cc"), "c < a < b", time_limit=1e-9)


def test_a_value_stands_in_the_assumptions_too():
    assert dominance(one("b"), row("aa"), "a < b", values={"a": 0.9}).verdict == "first"


def test_names_may_hold_spaces_dots_and_separators():
    names = ["left.a", "nut and bolt", "x, y", "1"]
    found = list(relations_in("1e-3 < left.a <= nut and bolt and x, y > '1'", names))
    assert found == [(Fraction(1, 1000), "left.a", True), (*names[:2], False), ("1", "x, y", True)]


@pytest.mark.parametrize(
    ("assume", "message"),
    [
        ("old < neww", "Did you mean 'new'"),
        ("old < new < old", "contradict"),
        ("old < old", "contradict"),
        ("0.9 <= old <= new <= 0.8", "contradict"),
        ("old > 1", "contradict"),
        ("old < 90", "from 0 to 1"),
        ("old <", "cannot be read"),
        ("old", "cannot be read"),
        ("2 * old < new", "not a parameter"),
        (3, "Give text"),
    ],
)
def test_bad_assumptions_are_explained(assume, message):
    with pytest.raises(rn.ModelError, match=message):
        dominance(S("old"), S("new"), assume)


def test_two_lifetimes_under_one_name_are_not_called_equal():
    nets = [S("pump"), S("pump")]
    for rate, net in enumerate(nets, 1):
        net.set_component("pump", rn.Exponential(rate=rate))
    with pytest.raises(rn.ModelError, match="pump"):
        dominance(*nets)


ASSUMPTIONS = {
    "": lambda a, b, c: True,
    "a < b < c": lambda a, b, c: a < b < c,
    "a < b, a < c": lambda a, b, c: a < b and a < c,
    "0.5 < a < c, b < c < 0.9": lambda a, b, c: 0.5 < a < c and b < c < 0.9,
}


@pytest.mark.parametrize("seed", range(60))
def test_verdicts_and_witnesses_agree_with_enumeration(seed):
    rng = random.Random(seed)
    specs = [oracle.random_case(seed + k * (seed % 3), 5).spec for k in (0, 1000)]
    kinds = [{name: rng.choice("abc") for name in oracle.components(spec)} for spec in specs]
    nets = [oracle.build(spec) for spec in specs]
    for net, own in zip(nets, kinds, strict=True):
        for name, kind in own.items():
            net.set_component(name, kind)
    assume, fits = list(ASSUMPTIONS.items())[seed % 4]
    result = dominance(*(S(net, P(row("abc"), one(1.0))) for net in nets), assume)

    def gap(point):
        first, second = (
            oracle.chances(spec, {name: 1 - point[kind] for name, kind in own.items()})[0]
            for spec, own in zip(specs, kinds, strict=True)
        )
        return first - second

    sides = {"depends": {"first", "second"}, "equal": set()}.get(result.verdict, {result.verdict})
    assert set(result.witnesses) == sides
    for side, witness in result.witnesses.items():
        point = {name: Fraction(str(value)) for name, value in witness.items()}
        assert fits(**point)
        assert gap(point) > 0 if side == "first" else gap(point) < 0
    points = ({name: Fraction(rng.randint(1, 99), 100) for name in "abc"} for _ in range(999))
    for point in itertools.islice((point for point in points if fits(**point)), 6):
        exact = gap(point)
        assert result.difference.subs(point) == exact
        assert not exact or ("first" if exact > 0 else "second") in sides


@pytest.mark.parametrize("seed", range(40))
def test_the_prover_accepts_no_polynomial_that_dips_below_zero(seed):
    rng = random.Random(seed)
    stated = [("a", "b"), ("a", "c"), ("c", "b"), (Fraction(1, 3), "a"), ("c", Fraction(4, 5))]
    region, _ = region_of("abc", [Relation(*pair) for pair in rng.sample(stated, seed % 5)])
    point = region.sample(rng, near_edges=False)
    bowl = sum((x - point[x.name]) ** 2 for x in (a, b, c))
    for depth, upwards in itertools.product((1, -1), (True, False)):
        outcomes = []
        for spans in region.cells(upwards):
            lifted = bowl + sympy.Rational(depth, 1000)
            polynomial = sympy.Poly(lifted, *(sympy.Symbol(span.name) for span in spans))
            terms = {k: int(v) for k, v in polynomial.clear_denoms()[1].terms()}
            outcomes.append(prove_nonnegative(terms, spans, 2000, Budget()).is_proved)
        assert all(outcomes) == (depth > 0)


def test_many_designs_are_ranked_as_far_as_the_proofs_go():
    designs = {"row": row("mm"), "one": one("m"), "vote": vote(), "bank": bank("mm")}
    order = partial_order(designs, "m > 0.5")
    assert (order.ranking, order.is_total) == (["bank", "vote", "one", "row"], True)
    order = partial_order(designs)
    assert (order.ranking[0], order.ranking[-1], order.is_total) == ("bank", "row", False)
    assert order.pairs["one", "vote"].verdict == "depends"


def test_a_proof_that_is_out_of_reach_is_undecided_and_not_guessed(monkeypatch):
    monkeypatch.setattr("relnet.analysis.proofs.bernstein._MOST_COEFFICIENTS", 0)
    result = dominance(row("ab"), one(0.8), "0.9 <= a <= b")
    assert (result.verdict, list(result.witnesses)) == ("undecided", ["first"])


def test_the_rounding_of_a_computed_model_decides_no_proof():
    loaded = rn.CapacityDemand(rn.Normal(10, 1), rn.Normal(5, 1))
    for model in (rn.CompetingModes([0.9, 0.8]), loaded):
        with pytest.raises(rn.ModelError, match="rounding.*Give it a number"):
            rn.dominance(
                rn.series("a"), rn.series("b", "c"), values={"a": model, "b": 0.9, "c": 0.8}
            )
