from fractions import Fraction

import pytest
import sympy

import relnet as rn
from relnet.analysis.formula import formula
from tests import oracle
from tests.networks import bridge, grid
from tests.textbook import SYSTEMS

pytestmark = pytest.mark.filterwarnings("ignore::relnet.RelnetWarning")

p, q = sympy.symbols("p q")


def test_the_bridge_has_its_textbook_polynomial():
    assert formula(bridge("p")) == 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


@pytest.mark.parametrize("seed", range(60))
def test_formulas_equal_enumeration_in_fractions(seed):
    case = oracle.random_case(seed, 7) if seed % 4 else oracle.dense_case(seed // 4)
    kept = list(case.failure)[: 2 if seed % 3 else None]
    values = {name: model for name, model in case.values.items() if name not in kept}
    point = {sympy.Symbol(name): sympy.Rational(1 - case.failure[name]) for name in kept}
    found = formula(case.network(), values=values).xreplace(point)
    assert found == oracle.chances(case.spec, case.failure)[0]


def test_the_grid_polynomial_counts_shortest_paths():
    polynomial = sympy.Poly(formula(grid(5, "p")), p)
    assert polynomial.terms()[-1] == ((8,), 70)
    assert polynomial.eval(1) == 1


def test_any_name_is_a_plain_symbol():
    names = ["E", "S", "lambda", "left.a", "a b, c"]
    assert formula(rn.series(*names)) == sympy.Mul(*map(sympy.Symbol, names))


def test_numbers_are_the_decimals_that_were_written():
    values = {"a": 0.1, "b": rn.Fixed(failure=1e-18), "c": rn.Fixed(failure="q")}
    found = formula(rn.series(*"abcd"), values=values, given={"d": True})
    assert found == sympy.expand((1 - q) * (1 - Fraction(1, 10**18)) / 10)


def test_a_lifetime_becomes_the_symbol_of_its_reliability():
    assert formula(rn.series("p", "q"), values={"p": rn.Exponential(rate=2)}) == p * q


def test_a_beta_factor_shares_out_the_failures():
    net = rn.parallel("A", "B")
    net.add_common_cause("both", ["A", "B"], rn.BetaFactor(0.1))
    found = formula(net, values=dict.fromkeys("AB", rn.Fixed(failure="q")))
    assert sympy.cancel(1 - found - q / 10 - (9 * q / 10) ** 2 / (1 - q / 10)) == 0
    with pytest.raises(rn.ModelError, match="both"):
        formula(net, values=dict.fromkeys("AB", rn.Exponential(rate=1)))


def test_series_parallel_systems_keep_their_brackets():
    net = rn.series(*(rn.parallel(f"a{i}", f"b{i}") for i in range(300)))
    assert sympy.count_ops(formula(net)) < 1600


def ladder(depth):
    net = rn.series("x")
    for i in range(depth):
        net = (rn.series if i % 2 else rn.parallel)(net, f"x{i}")
    return net


def test_the_deepest_formula_allowed_can_be_printed():
    assert "x49" in str(formula(ladder(50)))


@pytest.mark.parametrize(
    "make", [lambda: ladder(300), lambda: rn.k_of_n(13, *"abcdefghijklmnopqrstuvwxyz")]
)
def test_an_enormous_formula_is_refused(make):
    with pytest.raises(rn.TooLargeError, match="share a parameter"):
        formula(make())


def test_an_array_is_refused():
    with pytest.raises(rn.ModelError, match="array"):
        formula(rn.series("a"), values={"a": [0.1, 0.2]})


@pytest.mark.parametrize(
    ("name", "known"),
    [
        ("comparator", "c*m**2*d*(2-m*d)*(2-m) + (1-c)*d*m**2*(2-d*m**2)"),
        ("dual control", "CM**2*D**4*(1-(1-K)**2)**4 + 2*CM*(1-CM)*K**4*D**4"),
    ],
)
def test_the_textbook_formulas_are_matched(name, known):
    net = SYSTEMS[name].network(with_models=False)
    for component in net.parameters:
        net.set_component(component, component.rstrip("0123456789"))
    symbols = {parameter: sympy.Symbol(parameter) for parameter in net.parameters}
    assert sympy.expand(rn.formula(net) - sympy.sympify(known, symbols)) == 0
