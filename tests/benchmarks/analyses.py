"""What importance and cut sets cost, beside one evaluation."""

import relnet as rn
from tests.benchmarks.exact import warm_up
from tests.benchmarks.harness import command_line, heading, real_networks, row, timed


def fresh(function, net, repeats=3):
    """The time of `function` on a copy of `net`, which has no plan yet."""
    copies = [net.copy() for _ in range(repeats)]
    return timed(lambda: function(copies.pop()), repeats)


def importance(folder):
    heading(
        "Importance of all components",
        "network",
        "evaluate, s",
        "importance, s",
        "ratio",
        "Fussell-Vesely, s more",
    )
    warm_up()
    for name, real in real_networks(folder).items():
        once = fresh(rn.evaluate, real.network())[0]
        seconds, found = fresh(rn.importance, real.network())
        row(name, once, seconds, seconds / once, timed(found.to_dict, 1)[0])


def cut_sets(folder):
    heading("Cut sets up to order 3", "network", "terminals", "sets", "seconds")
    warm_up()
    for name, real in real_networks(folder).items():
        for every_node in (False, True):
            seconds, sets = fresh(
                lambda net: list(rn.cut_sets(net, 3)), real.network(every_node), 1
            )
            row(name, "all" if every_node else "two", len(sets), seconds)


if __name__ == "__main__":
    command_line(__doc__, {section.__name__: section for section in (importance, cut_sets)})
