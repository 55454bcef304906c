"""Which pipes most threaten the supply across a real water network of over a thousand pipes?

The network is ky4 from Kentucky (Jolly et al. 2014), read from the EPANET file in the wntr package.
Only connection counts, not pressure. The chance of a break, 1e-6 a foot, is only an illustration.
"""

import importlib.util
from pathlib import Path

import relnet as rn

path = Path(importlib.util.find_spec("wntr").origin).parent / "library/networks/ky4.inp"
net = rn.Network(source="R-1", terminals="J-190", name="ky4: from the reservoir to junction J-190")
positions, section = {}, ""
for line in path.read_text().splitlines():
    match line.split(";")[0].split():
        case [heading] if heading.startswith("["):
            section = heading
        case [name, u, v, feet, *_] if section == "[PIPES]":
            net.add_edge(u, v, name, rn.Fixed(failure=1e-6 * float(feet)))
        case [name, u, v, *_] if section == "[PUMPS]":
            net.add_edge(u, v, name, rn.Fixed(failure=0.01))
        case [node, x, y] if section == "[COORDINATES]":
            positions[node] = float(x), float(y)

found = rn.importance(net, method="exact")
print(f"{len(net.edges):,} pipes and pumps; the exact unreliability is {found.unreliability:.6g}.")
for name, share in list(found.criticality.items())[:5]:
    print(f"A perfect {name} would remove {share:.0%} of the risk.")
rn.draw(net, pos=positions, color=found).figure.savefig("water_network.png")
