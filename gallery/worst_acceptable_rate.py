"""Two pumps back each other up. How high a failure rate may we accept from their supplier?"""

import matplotlib.pyplot as plt

import relnet as rn

station = rn.series("intake", rn.parallel("pump A", "pump B"))
pump = rn.Repairable(life=rn.Exponential(rate="failures a year"), repair=rn.Exponential(mttf=0.05))
intake = rn.Repairable(life=rn.Exponential(mttf=200), repair=rn.Exponential(mttf=0.02))

limit = rn.worst_acceptable(
    station,
    "failures a year",
    period=10,
    availability=0.9995,
    failure_free=(0.5, 0.98),  # half a year, even if no pump is repaired
    values={"pump A": pump, "pump B": pump, "intake": intake},
)
print(limit)

rn.plot(limit)
plt.savefig("worst_acceptable_rate.png", dpi=120)
