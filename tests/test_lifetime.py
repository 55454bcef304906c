import json
import math
import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import relnet as rn
from relnet.analysis.problem import problem_of
from relnet.engines.budget import Budget
from relnet.engines.simulation.first_failure import FirstFailure
from tests import oracle
from tests.networks import bridge, grid

pytestmark = pytest.mark.filterwarnings("ignore:.*no path leads")

UNIT = rn.Exponential(rate=1)


def close(expected, rel=1e-8):
    return pytest.approx(expected, rel=rel, abs=0)


def life_of(block, *models, **options):
    names = [f"c{i}" for i in range(len(models))]
    return rn.lifetime(block(*names), values=dict(zip(names, models, strict=True)), **options)


def test_the_bridge_has_its_known_mttf_and_prints_it():
    life = rn.lifetime(bridge(UNIT))
    assert life.exact
    assert life.mttf() == close(49 / 60)
    assert "0.816667" in str(life)
    assert json.loads(json.dumps(life.to_dict()))["mttf"] == close(49 / 60)
    assert pickle.loads(pickle.dumps(life)).sf(1) == life.sf(1)


@pytest.mark.parametrize("method", ["auto", "enumeration"])
def test_the_hazard_is_right_where_the_reliability_underflows(method):
    wear = rn.Weibull(2, 1)
    assert life_of(rn.parallel, wear, wear).hazard(30) == close(60)
    life = rn.lifetime(bridge(wear), method=method)
    assert life.hazard([0, 30, 1e4]) == close([0, 120, 4e4])
    assert life.logsf(30) == close(math.log(2) - 1800)
    vote = life_of(lambda *names: rn.k_of_n(3, *names), *[wear] * 5, method=method)
    assert (vote.hazard(30), vote.logsf(30)) == close((180, math.log(10) - 2700))


def test_a_hazard_that_cannot_be_known_is_refused():
    ended = life_of(rn.series, rn.Uniform(0, 1), UNIT)
    assert ended.quantile(1) == close(1)
    assert life_of(rn.series, UNIT).quantile(1) == math.inf
    hidden = life_of(rn.parallel, rn.Standby([UNIT, UNIT]), rn.Exponential(rate=2))
    for life in (ended, hidden):
        with pytest.raises(rn.RelnetError, match="survivors"):
            life.hazard(1000)


@pytest.mark.parametrize(("shape", "limit"), [(0.5, 1), (0.7, 0), (0.3, math.inf)])
def test_the_density_at_zero_is_its_limit(shape, limit):
    assert life_of(rn.parallel, *[rn.Weibull(shape, 1)] * 2).pdf(0) == close(limit)


@pytest.mark.parametrize(("a", "b"), [(1e-3, 1e-3), (1e9, 1e9), (1e-3, 1e9), (1e-40, 1e-40)])
def test_lives_of_any_scale_integrate_alike(a, b):
    models = rn.Exponential(mttf=a), rn.Exponential(mttf=b)
    assert life_of(rn.series, *models).mttf() == close(a * b / (a + b))
    assert life_of(rn.parallel, *models).mttf() == close(a + b - a * b / (a + b))


def test_fixed_probabilities_put_mass_at_zero_and_at_infinity():
    life = life_of(rn.series, 0.8, UNIT)
    assert (life.mttf(), life.quantile(0.1), life.quantile(0.6)) == close((0.8, 0, math.log(2)))
    assert life_of(rn.series, 0.0, UNIT).mttf() == 0
    assert life_of(rn.parallel, 1e-80, UNIT).mttf() == math.inf
    assert life_of(rn.parallel, 1e-9, UNIT, method="monte_carlo", samples=99).mttf() == math.inf
    assert life_of(rn.series, stats.pareto(0.9)).mttf() == math.inf
    assert life_of(rn.series, stats.pareto(1.5)).mttf() == close(3)


@pytest.mark.parametrize("every", [0.5, 0.003])
def test_renewals_with_jumps_are_integrated(every):
    life = life_of(rn.series, rn.Renewed(rn.CompetingModes([0.999, UNIT]), every), UNIT)
    kept = math.exp(-2 * every)
    assert life.mttf() == close(0.999 * (1 - kept) / 2 / (1 - 0.999 * kept))


@pytest.mark.parametrize(("method", "rel"), [("auto", 1e-8), ("monte_carlo", 0.1)])
def test_array_values_broadcast(method, rel):
    rates = np.array([1e-3, 1, 1e6])
    life = life_of(rn.series, rn.Exponential(rate=rates), UNIT, method=method, seed=1)
    assert life.mttf() == close(1 / (rates + 1), rel)
    assert life.quantile(0.5) == close(math.log(2) / (rates + 1), rel)
    assert life.hazard(0.5 / (rates + 1)) == close(rates + 1, rel)
    assert life.sf([[0], [1]]).shape == (2, 3)


def test_a_lifetime_is_a_component_that_later_changes_do_not_touch():
    net = bridge(UNIT)
    life = rn.lifetime(net)
    net.add_edge("s", "t")
    assert life_of(rn.series, life, 0.5).mttf() == close(49 / 120)
    assert life != rn.lifetime(bridge(rn.Exponential(rate=2)))


def test_a_system_that_recovers_is_simulated_to_its_first_failure():
    net, values = rn.parallel("a", rn.failed("b")), {"a": UNIT, "b": UNIT}
    life, again = (rn.lifetime(net, values=values, seed=1, workers=n) for n in (1, 3))
    assert not life.exact
    assert "recover" in str(life)
    low, high = life.interval(1)
    assert low < 1 - (1 - math.exp(-2)) / 2 < high < low + 0.01
    low, high = life.quantile_interval(0.25)
    assert low < math.log(2) / 2 < high < low + 0.02
    assert life.mttf() == math.inf
    assert life.to_dict() == again.to_dict()
    with pytest.raises(rn.ModelError, match="recover"):
        rn.lifetime(net, values=values, method="exact")
    assert rn.lifetime(net, values={"a": UNIT, "b": 0.9}).exact


def test_a_network_too_wide_to_solve_is_simulated():
    life = rn.lifetime(grid(30, UNIT), seed=1, samples=1000, time_limit=4)
    assert "no exact method" in life.notes[0]
    low, high = life.interval(-math.log(0.9))
    assert low < 0.9756616 < high


def test_the_simulated_mttf_has_an_interval_that_covers_it():
    options = {"method": "monte_carlo", "samples": 500}
    bounds = [rn.lifetime(bridge(UNIT), seed=s, **options).mttf_interval() for s in range(200)]
    assert 180 <= sum(low < 49 / 60 < high for low, high in bounds) < 200


@pytest.mark.parametrize("seed", range(100))
def test_simulated_first_failures_match_a_walk_through_the_events(seed):
    case = oracle.random_case(seed, negated=0.3)
    system = problem_of(case.network(), case.values).system
    lives = np.random.default_rng(seed).choice(
        [0, *range(1, 9), np.inf], (len(system.components), 20)
    )

    def first_failure(own):
        for t in range(9):
            state = dict.fromkeys(case.failure, True) | dict(
                zip(system.components, own > t, strict=True)
            )
            if not oracle.works(case.spec, state):
                return t
        return math.inf

    found = FirstFailure(system, 0, Budget()).times(lives)
    assert found.tolist() == [first_failure(own) for own in lives.T]


@pytest.mark.parametrize("seed", range(1, 50))
def test_exact_lives_match_enumeration(seed):
    spec = oracle.random_case(seed, 7, negated=0).spec
    rates = {name: 1 + i % 3 for i, name in enumerate(oracle.components(spec))}
    life = rn.lifetime(
        oracle.build(spec), values={n: rn.Exponential(rate=r) for n, r in rates.items()}
    )
    terms = np.zeros(sum(rates.values()) + 1)  # of the polynomial in exp(-t)
    for state in oracle.states(list(rates)):
        if oracle.works(spec, state):
            product = np.ones(1)
            for name, up in state.items():
                factor = [not up, *[0] * (rates[name] - 1), 1 if up else -1]
                product = np.convolve(product, factor)
            terms += product
    if not terms.any() or terms[0]:
        assert life.mttf() == (math.inf if terms[0] else 0)
        return
    powers = np.arange(len(terms))
    assert life.mttf() == close((terms[1:] / powers[1:]).sum())
    assert life.pdf(0.7) == close((terms * powers) @ np.exp(-0.7 * powers))
    assert terms @ np.exp(-life.quantile(0.1) * powers) == close(0.9)
    slowest = np.flatnonzero(terms)[0]
    assert life.hazard(1000) == close(slowest)
    assert life.logsf(1000) == close(math.log(terms[slowest]) - 1000 * slowest)


def test_unlike_laws_match_plain_quadrature():
    laws = stats.lognorm(1.5, scale=3), stats.weibull_min(0.6), stats.uniform(1, 2)
    expected = integrate.quad(lambda t: math.prod(x.sf(t) for x in laws), 0, 3, points=[1])[0]
    assert life_of(rn.series, *laws).mttf() == close(expected, 1e-7)
