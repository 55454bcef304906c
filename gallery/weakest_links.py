"""Which links of a German backbone most threaten the connection from Bremerhaven to Kempten?

The network is germany50 from SNDlib (Orlowski et al. 2010), read through the topohub package.
The chance of a cut, 1e-4 for each kilometre, is only an illustration.
"""

import math

import matplotlib.pyplot as plt
import topohub

import relnet as rn

topology = topohub.get("sndlib/germany50")
city = {node["id"]: node["name"] for node in topology["nodes"]}
net = rn.Network(source="Bremerhaven", terminals="Kempten")
for link in topology["edges"]:
    u, v = city[link["source"]], city[link["target"]]
    net.add_edge(u, v, f"{u}-{v}", rn.Fixed(failure=1e-4 * link["dist"]))

found = rn.importance(net)
cuts = rn.cut_sets(net, max_order=3)
print(f"Unreliability: {found.unreliability:.3g}")
for name, share in list(found.criticality.items())[:5]:
    print(f"A perfect {name} would remove {share:.0%} of the risk.")
print(cuts)

# A degree of longitude is shorter than one of latitude.
shrink = math.cos(math.radians(51))
places = {node["name"]: (shrink * node["pos"][0], node["pos"][1]) for node in topology["nodes"]}
figure, axes = plt.subplot_mosaic("MI;MC", figsize=(15, 10.5), width_ratios=(3, 2), layout="tight")
rn.draw(net, axes["M"], pos=places, color=found)
rn.plot(found, axes["I"], top=10)
rn.plot(cuts, axes["C"], top=12)
figure.savefig("weakest_links.png")
