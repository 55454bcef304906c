"""Which keeps a pumping station up for more of the time: faster repairs, or a second pump?"""

import matplotlib.pyplot as plt
import numpy as np

import relnet as rn


def station(pumps, repair_hours):
    net = rn.parallel(*pumps)
    repair = rn.Lognormal(mean=repair_hours, cov=0.5)
    for pump in pumps:
        net.set_component(pump, rn.Repairable(life=rn.Weibull(2.5, 2000), repair=repair))
    return net


designs = {
    "one pump, 120 h repairs": station("A", 120),
    "one pump, 24 h repairs": station("A", 24),
    "two pumps, 120 h repairs": station("AB", 120),
}
ax = None
for name, net in designs.items():
    found = rn.availability(net)
    year = rn.simulate_repairs(net, period=8760, samples=20_000, seed=1)
    print(
        f"{name}: up {found.availability:.2%}, an outage of {found.mean_down_time:.0f} h every "
        f"{1 / found.failure_frequency:,.0f} h; over 100 h down in the first year with a chance "
        f"of {year.downtime.sf(100):.0%}"
    )
    over_time = rn.availability(net, np.linspace(0, 8760, 150))
    ax = rn.plot(over_time, ax, quantity="availability", label=name)
ax.set_xlabel("hours")
plt.savefig("repair_or_redundancy.png", dpi=150)
