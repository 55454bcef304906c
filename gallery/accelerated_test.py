"""A switched power supply must feed four devices for four years. How hot may it run?"""

import matplotlib.pyplot as plt
import numpy as np

import relnet as rn

electrical = rn.Weibull(shape=2.3, scale=rn.Arrhenius(b=461, c=2, stress="temperature"))

net = rn.Network(source="mains", terminals=[f"load {i}" for i in range(4)])
net.add_edge("mains", "board", "supply", electrical)
for bus in "AB":
    net.add_edge("board", bus, f"cable {bus}", electrical)
    for i in range(4):
        net.add_edge(bus, f"feeder {i}", f"switch {bus}{i}", electrical)
for i in range(4):
    net.add_edge(f"feeder {i}", f"load {i}", f"device {i}", rn.Exponential(mttf=60))

kelvin = np.array([293, 353, 423, 523])
years = np.linspace(0, 8, 161)
curves = rn.evaluate(net, years[:, None], values={"temperature": kelvin}).reliability
sweep = np.arange(273, 524)
after_four = rn.evaluate(net, 4, values={"temperature": sweep}).reliability

for temperature in kelvin:
    print(f"{temperature} K: reliability {after_four[sweep == temperature][0]:.4f} after 4 years")
print(f"For an even chance of lasting, stay at or below {sweep[after_four >= 0.5].max()} K.")

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
for curve, temperature, style in zip(curves.T, kelvin, ["-", "--", "-.", ":"], strict=True):
    left.plot(years, curve, style, label=f"{temperature} K")
left.set(xlabel="Time (years)", ylabel="System reliability", ylim=(0, 1), title="Life under heat")
left.legend()
right.plot(sweep, after_four, color="black")
right.axhline(0.5, color="grey", linestyle=":")
right.set(xlabel="Temperature (K)", title="After four years")
figure.savefig("accelerated_test.png", dpi=150)
