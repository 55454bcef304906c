"""With only a few failures on record, how sure are we that three cheap pumps beat one good one?"""

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import relnet as rn

single = rn.series("pump", "valve")
single.set_component("pump", rn.Exponential(rate="good"))
voted = rn.series(rn.k_of_n(2, "pump 1", "pump 2", "pump 3"), "valve")
for number in (1, 2, 3):
    voted.set_component(f"pump {number}", rn.Exponential(rate="cheap"))
designs = {"one good pump": single, "2 of 3 cheap pumps": voted}

priors = {
    "good": stats.gamma(3, scale=1 / 600_000),  # 3 failures in 600,000 hours
    "cheap": stats.gamma(8, scale=1 / 400_000),
    "valve": rn.beta_posterior(passes=1999, trials=2000),
}
in_a_year = rn.uncertainty(designs, 8760, priors, confidence=0.9, seed=1)
print(in_a_year)

over_time = rn.uncertainty(designs, np.linspace(100, 20_000, 60), priors, confidence=0.9, seed=1)
figure, axes = plt.subplots(2, 2, figsize=(12, 7.5), layout="constrained")
rn.plot(over_time, axes[0, 0], quantity="unreliability")
rn.plot(over_time, axes[0, 1], quantity="probability_best")
rn.plot(in_a_year, axes[1, 0])
rn.plot(in_a_year.results["2 of 3 cheap pumps"], axes[1, 1], label="2 of 3")
figure.savefig("uncertain_parameters.png")
print("Wrote uncertain_parameters.png")
