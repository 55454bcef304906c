"""A new valve is better than an old one, and no more is known. Where should the new one go?"""

import matplotlib.pyplot as plt
import numpy as np
import sympy

import relnet as rn

first = rn.parallel(rn.series("pump", "old"), "new")
second = rn.parallel(rn.series("pump", "new"), "old")
result = rn.dominance(first, second, assume="old < new")
print(result)

figure, axes = plt.subplot_mosaic("AC;BC", figsize=(11, 5), layout="constrained")
rn.draw(first, axes["A"]).set_title("First: the new valve on the bypass")
rn.draw(second, axes["B"]).set_title("Second: the new valve behind the pump")

old, new = np.meshgrid(*[np.linspace(0, 1, 201)] * 2)
gain = sympy.lambdify(sympy.symbols("old new pump"), result.difference)(old, new, 0.8)
shades = axes["C"].contourf(old, new, np.ma.masked_where(old > new, gain), 10, cmap="Blues")
axes["C"].text(0.7, 0.3, "ruled out by\nold < new", ha="center")
axes["C"].set(xlabel="old valve's reliability", ylabel="new valve's reliability")
axes["C"].set_title("The first never loses (shown for a pump of 0.8)")
figure.colorbar(shades, label="first minus second")
figure.savefig("comparison_without_data.png", dpi=120)
