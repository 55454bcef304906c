"""Does a repair every 20 years keep a corroding member within its reliability and hazard limits?"""

import matplotlib.pyplot as plt
import numpy as np

import relnet as rn

LEAST_RELIABILITY, MOST_HAZARD = 0.95, 0.002

member = rn.CapacityDemand(
    rn.Normal(mean=20, sd=2), rn.Normal(mean=10, sd=3), ageing=lambda t: np.exp(-t / 150)
)
plans = {"no repair": member, "repair every 20 years": rn.Renewed(member, every=20)}
years = np.linspace(0, 100, 1001)

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.2), layout="constrained")
for (name, model), style in zip(plans.items(), ["--", "-"], strict=True):
    hazard = model.hazard(years)
    too_high = years[hazard > MOST_HAZARD]
    print(
        f"{name}: reliability holds for {model.quantile(1 - LEAST_RELIABILITY):.1f} years,",
        f"hazard for {too_high[0]:.0f}" if too_high.size else "hazard throughout",
    )
    left.plot(years, model.sf(years), style, label=name)
    right.plot(years, hazard, style, label=name)

left.axhline(LEAST_RELIABILITY, color="0.3", linestyle=":", label="limit")
right.axhline(MOST_HAZARD, color="0.3", linestyle=":", label="limit")
left.set(xlabel="years", ylabel="reliability", xlim=(0, 100), ylim=(0.85, 1))
right.set(xlabel="years", ylabel="hazard, per year", xlim=(0, 100), ylim=(0, 0.005))
left.legend()
figure.suptitle("A corroding member, with and without repair")
figure.savefig("maintenance.png")
print("Wrote maintenance.png")
