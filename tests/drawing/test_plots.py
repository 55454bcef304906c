import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import relnet as rn
from tests.networks import bridge, bridge_reliability

SAMPLED = {"method": "monte_carlo", "samples": 2000, "seed": 1}
CHANGEOVER = rn.parallel(rn.series("a", "b"), rn.series(rn.failed("a"), "c"))
VOTE = {"one": rn.series("a"), "vote": rn.k_of_n(2, "a", "b", "c")}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def texts(artists):
    return [artist.get_text() for artist in artists]


def rows(ax):
    return texts(ax.get_yticklabels())


def test_a_curve_follows_the_times_in_order():
    ax = rn.plot(rn.evaluate(bridge(rn.Exponential(rate=1)), [2, 0, 1]))
    x, y = ax.lines[0].get_data()
    assert list(x) == [0, 1, 2]
    assert y == pytest.approx(bridge_reliability(np.exp(-x)))
    assert (ax.get_ylabel(), ax.get_yscale()) == ("reliability", "linear")


def test_reliabilities_near_one_are_shown_as_unreliability_on_a_log_scale():
    q = np.array([1e-20, 1e-15, 1e-10])
    result = rn.evaluate(rn.parallel("a", "b"), values=dict.fromkeys("ab", rn.Fixed(failure=q)))
    ax = rn.plot(result, x={"q": q})
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()) == ("q", "unreliability", "log")
    assert ax.lines[0].get_ydata() / q**2 == pytest.approx(1)


def test_a_second_curve_has_the_same_quantity_and_another_style():
    ax = rn.plot(rn.evaluate(bridge(rn.Exponential(rate=1)), [1, 2]), label="poor")
    rn.plot(rn.evaluate(bridge(rn.Exponential(rate=1e-6)), [1, 2]), ax, label="_good")
    assert ax.lines[1].get_ydata() == pytest.approx([1, 1])
    assert ax.lines[0].get_linestyle() != ax.lines[1].get_linestyle()
    assert texts(ax.get_legend().get_texts()) == ["poor", "_good"]


def test_times_by_values_give_one_curve_for_each_value():
    net, t = rn.series("a"), np.array([[1.0], [2.0]])
    ax = rn.plot(rn.evaluate(net, t, values={"a": rn.Exponential(rate=[1, 3])}))
    assert np.array([line.get_ydata() for line in ax.lines]) == pytest.approx(
        np.exp([[-1, -2], [-3, -6]])
    )


def test_sampled_results_show_their_intervals():
    curve = rn.evaluate(bridge(rn.Exponential(rate=1)), [0.5, 1], **SAMPLED)
    band = rn.plot(curve).collections[0].get_paths()[0].vertices[:, 1]
    assert set(band) == set(np.ravel(curve.interval))
    point = rn.evaluate(bridge(), **SAMPLED)
    assert tuple(rn.plot(point).lines[0].get_xdata()) == point.unreliability_interval


def test_designs_at_one_time_are_listed_best_first():
    ax = rn.plot(rn.compare(VOTE, values=dict.fromkeys("abc", 0.99)))
    assert rows(ax) == ["vote", "one"]
    assert ax.lines[0].get_xdata() == pytest.approx([3e-4 - 2e-6, 0.01])


@pytest.mark.parametrize("quantity", ["reliability", "unreliability"])
def test_a_crossing_is_marked_where_the_curves_meet(quantity):
    found = rn.compare(
        VOTE, np.linspace(0, 2, 50), values=dict.fromkeys("abc", rn.Exponential(rate=1))
    )
    ring = rn.plot(found, quantity=quantity).lines[-1].get_xydata()[0]
    assert ring == pytest.approx([np.log(2), 0.5], abs=1e-3)


def test_importance_is_sorted_by_the_size_of_the_chosen_measure():
    found = rn.importance(CHANGEOVER, values={"a": 0.9, "b": 0.6, "c": 0.9})
    ax = rn.plot(found, quantity="birnbaum", top=2)
    assert rows(ax) == ["b", "a"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.9, -0.3])
    assert "top 2 of 3" in ax.get_title()


def test_an_infinite_importance_comes_first_and_says_so():
    found = rn.importance(rn.parallel("a", rn.series("b", "c")), values=dict.fromkeys("abc", 0.9))
    ax = rn.plot(found, quantity="rrw")
    assert (rows(ax)[0], texts(ax.texts)[0]) == ("a", "infinite")


def test_sampled_importance_has_error_bars():
    found = rn.importance(bridge(0.7), **SAMPLED)
    ax = rn.plot(found)
    widths = [np.ptp(segment[:, 0]) for segment in ax.collections[0].get_segments()]
    assert widths == pytest.approx([2 * found.std_error["criticality"][n] for n in rows(ax)])


def test_each_set_is_a_column_with_hollow_dots_for_the_opposite_state():
    ax = rn.plot(rn.path_sets(CHANGEOVER))
    columns = {}
    for dot in (line for line in ax.lines if line.get_marker() == "o"):
        column, row = dot.get_xydata()[0].astype(int)
        name = rows(ax)[row]
        columns.setdefault(column, []).append(name.upper() if dot.get_mfc() == "white" else name)
    assert {"".join(sorted(names)) for names in columns.values()} == {"ab", "Ac", "bc"}


def test_sets_too_many_to_list_are_counted():
    net = rn.series(*(rn.parallel(*(f"{i}.{j}" for j in range(10))) for i in range(12)))
    assert texts(rn.plot(rn.path_sets(net), quantity="count").texts) == ["1e12"]


def test_the_cases_of_an_explanation_add_up_to_the_unreliability():
    ax = rn.plot(rn.explain(bridge(), "c"))
    assert sum(bar.get_width() for bar in ax.patches) == pytest.approx(1 - bridge_reliability(0.9))


@pytest.mark.parametrize("quantity", ["sf", "cdf", "pdf", "hazard"])
@pytest.mark.parametrize("scale", [1e-3, 1e9])
def test_a_life_is_drawn_over_its_own_span(quantity, scale):
    x, y = rn.plot(rn.Weibull(2, scale), quantity=quantity).lines[0].get_data()
    law = stats.weibull_min(2, scale=scale)
    expected = 2 * x / scale**2 if quantity == "hazard" else getattr(law, quantity)(x)
    assert y == pytest.approx(expected, rel=1e-9, abs=0)
    assert 0.98 < law.cdf(x[-1]) < 0.999


def test_a_system_life_is_drawn_with_a_band_only_if_simulated():
    net = bridge(rn.Exponential(rate=1))
    ax = rn.plot(rn.lifetime(net))
    x, y = ax.lines[0].get_data()
    assert y == pytest.approx(bridge_reliability(np.exp(-x)))
    assert not ax.collections
    assert rn.plot(rn.lifetime(net, **SAMPLED)).collections


def test_uncertainty_is_a_histogram_of_all_draws_or_a_band():
    rates = np.linspace(1, 3, 101)
    arguments = {"priors": {"lam": rates}, "values": {"a": rn.Exponential(rate="lam")}}
    ax = rn.plot(rn.uncertainty(rn.series("a"), 1, **arguments))
    assert ax.patches[0].get_data().values.sum() == 101
    assert ax.lines[0].get_xdata()[0] == pytest.approx(np.exp(-2))
    ax = rn.plot(rn.uncertainty(rn.series("a"), [1, 2], **arguments))
    assert ax.lines[0].get_ydata() == pytest.approx(np.exp([-2, -4]))


def test_uncertain_designs_show_their_chance_of_being_best():
    p = [0.2, 0.7, 0.8, 0.9]
    ax = rn.plot(rn.uncertainty(VOTE, priors=dict.fromkeys("abc", p)))
    assert dict(zip(rows(ax), texts(ax.texts), strict=True))["vote"] == "best in 75.0%"


def test_names_stay_text_and_no_setting_changes():
    names, before = ["$\\nonsense{$", "_a", "$x$"], dict(mpl.rcParams)
    designs = {name: rn.series(name) for name in names}
    values = {name: rn.Exponential(rate=i + 1) for i, name in enumerate(names)}
    curves = rn.plot(rn.compare(designs, [0, 1], values=values))
    assert texts(curves.get_legend().get_texts()) == names
    others = [rn.compare(designs, 1, values=values), rn.cut_sets(rn.series(*names))]
    for ax in (curves, *map(rn.plot, others)):
        ax.figure.savefig(io.BytesIO(), format="svg")  # mathtext would raise
    assert dict(mpl.rcParams) == before


@pytest.mark.parametrize(
    ("thing", "options", "message"),
    [
        (0.9, {}, "no plot of a float"),
        (bridge(), {}, "draw"),
        (rn.Weibull(2, "s"), {}, "no value for 's'"),
        (rn.Fixed(0.9), {}, "t="),
        (rn.Weibull(2, 1), {"t": 1}, "several"),
        (rn.Weibull(2, 1), {"quantity": "hazzard"}, "Did you mean 'hazard'"),
        (rn.Weibull(2, 1), {"top": 3}, "no option 'top'"),
        (rn.Weibull(2, 1), {"ax": "left"}, "ax is of type str"),
        (rn.importance(bridge()), {"top": 0}, "top is 0"),
        (rn.evaluate(bridge([0.1, 0.2])), {"x": [1, 2, 3]}, "x="),
    ],
)
def test_what_cannot_be_plotted_is_refused_and_leaves_no_figure(thing, options, message):
    with pytest.raises(rn.ModelError, match=message):
        rn.plot(thing, **options)
    assert not plt.get_fignums()


def test_the_hazard_of_a_bounded_life_is_drawn_while_there_are_survivors():
    life = rn.lifetime(rn.series("a"), values={"a": rn.Uniform(1, 2)})
    x, y = rn.plot(life, quantity="hazard").lines[0].get_data()
    inside = (x > 1) & (x < 2)
    assert inside.sum() > 50
    assert y[inside] == pytest.approx(1 / (2 - x[inside]))


def test_tied_components_are_drawn_in_the_order_of_the_table():
    names = [f"c{i}" for i in range(30)]
    values = {name: 0.3 + 0.021 * i for i, name in enumerate(names)}
    found = rn.importance(rn.parallel(*names), values=values)  # every criticality is 1
    assert texts(rn.plot(found, top=5).get_yticklabels()) == list(found.criticality)[:5]
