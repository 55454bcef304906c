import pytest

import relnet as rn
from tests.real_networks import REAL_NETWORKS

# The power cases need pandapower, which only the benchmarks install.
NAMES = [name for name in REAL_NETWORKS if not name.startswith("case")]


@pytest.mark.parametrize("every_node", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_monte_carlo_brackets_the_known_value(name, every_node):
    real = REAL_NETWORKS[name]
    net = real.network(every_node)
    result = rn.evaluate(net, method="monte_carlo", samples=500_000, seed=1, confidence=0.9999)
    assert result.interval[0] <= real.reliability(every_node) <= result.interval[1]
