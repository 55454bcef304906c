"""How would the reliability of a bridge, which is neither series nor parallel, be found by hand?"""

import matplotlib.pyplot as plt

import relnet as rn

bridge = rn.Network(name="A bridge, decomposed on its tie c")
for u, v, name, reliability in zip(
    "ssxxy", "xyytt", "abcde", (0.9, 0.8, 0.7, 0.95, 0.85), strict=True
):
    bridge.add_edge(u, v, name, reliability)

work = rn.explain(bridge, "c")
print(work)

figure, (top, bottom) = plt.subplots(
    2, figsize=(12, 7.5), height_ratios=(2, 4.6), layout="constrained"
)
rn.draw(bridge, top, label="reliability", legend=False)
rn.draw(work, bottom)
figure.savefig("explain_a_bridge.png")
