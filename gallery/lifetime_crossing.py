"""Two-out-of-three voting has a shorter MTTF than one sensor. For which missions is it better?"""

import matplotlib.pyplot as plt
import numpy as np

import relnet as rn

designs = {"2 of 3": rn.k_of_n(2, "a", "b", "c"), "single": rn.series("a")}
values = dict.fromkeys("abc", rn.Exponential(mttf=10))
print(rn.compare(designs, t=2, values=values))

years = np.linspace(0, 20, 101)
curves = rn.compare(designs, years, values=values)
(crossing,) = curves.crossings

_, ax = plt.subplots(figsize=(6, 4), layout="constrained")
for (name, result), style in zip(curves.results.items(), ("-", "--"), strict=True):
    ax.plot(years, result.reliability, style, label=f"{name}: MTTF {curves.mttf[name]:.1f} years")
ax.axvline(crossing.t, color="grey", linewidth=0.8)
ax.text(crossing.t + 0.3, 0.6, f"{crossing.leader} leads after {crossing.t:.1f} years")
ax.set(xlabel="years", ylabel="reliability", xlim=(0, 20), ylim=(0, 1))
ax.legend()
plt.savefig("lifetime_crossing.png", dpi=120)
