"""Does the more reliable of two designs also lose less money?"""

import matplotlib.pyplot as plt

import relnet as rn

COSTS = {"power supply": 2500, "controller": 1500, "subsea valve": 230_000}
RATES = {"Design A": (0.2, 0.3, 0.21), "Design B": (0.1, 0.1, 0.26)}  # a year

_, axes = plt.subplots(2, sharex=True, figsize=(7, 4.5), layout="constrained")
for ax, (name, rates) in zip(axes, RATES.items(), strict=True):
    net = rn.series(*COSTS)
    for (part, cost), rate in zip(COSTS.items(), rates, strict=True):
        net.set_component(part, rn.Repairable(life=rn.Exponential(rate=rate), repair=0))
        net.set_cost(part, cost)
    reliability, loss = rn.evaluate(net, t=2).reliability, rn.expected_loss(net, period=2)
    verdict = f"{name}: reliability {reliability:.2f}, expected loss {loss.expected_loss:,.0f}"
    print(verdict)
    rn.plot(loss, ax).set_title(f"{verdict} in two years")
plt.savefig("reliable_but_costly.png", dpi=150)
