"""When should the spares of a pumping station be fitted, over five years without repairs?"""

import relnet as rn

station = rn.series("seal", "controller", "bearing", rn.parallel("belt A", "belt B"))
station.set_component("seal", rn.Weibull(shape=3.6, scale=6))
station.set_component("controller", rn.Weibull(shape=0.7, scale=400))  # a new one is riskier
station.set_component("bearing", rn.Weibull(shape=1.8, scale=14))
station.set_component("belt A", rn.Weibull(shape=2.5, scale=4))
station.set_component("belt B", rn.Weibull(shape=2.5, scale=4))

spares = {"seal": 2, "controller": 1, "bearing": 1, "belt A": 3, "belt B": 1}
plan = rn.best_replacements(station, period=5, spares=spares)
print(plan)

ax = rn.plot(plan)
ax.set_xlabel("years")
ax.figure.savefig("when_to_replace.png")
print("Wrote when_to_replace.png")
