from matplotlib.figure import Figure

import relnet as rn

NET = rn.series("a", rn.parallel("b", "$c^$"))
VALUES = {"a": rn.Weibull(2, 1), "b": 0.9, "$c^$": 0.5}


def plotted(result):
    ax = rn.plot(result, ax=Figure().add_subplot())
    ax.figure.draw_without_rendering()
    return ax


def test_chosen_options_are_marked_apart_from_the_rest():
    chosen, left = plotted(rn.allocate_budget({"x": (5, 2), "y": (1, 3)}, 4)).lines
    assert (chosen.get_xydata().tolist(), left.get_xydata().tolist()) == ([[2, 5]], [[3, 1]])


def test_upgrades_show_their_costs():
    plan = rn.best_upgrades(NET, [rn.Upgrade("$c^$", 0.9, 7)], 9, 1, values=VALUES)
    assert [bar.get_width() for bar in plotted(plan).patches] == [7]


def test_an_arrangement_shows_its_gain():
    before, after = plotted(rn.best_arrangement(NET, ["a", "b"], 1, values=VALUES)).patches
    assert after.get_width() < before.get_width()


def test_replacements_are_marked_at_their_times():
    ax = plotted(rn.best_replacements(NET, 3, {"a": 2}, values=VALUES))
    assert list(ax.lines[-1].get_xdata()) == [1, 2]
