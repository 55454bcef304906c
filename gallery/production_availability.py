"""Three pipelines are built from old, medium and new sections. Which arrangement delivers most?"""

import matplotlib.pyplot as plt
import numpy as np

import relnet as rn

FAILURES_A_YEAR = {"old": 8, "medium": 2, "new": 0.1}


def pipelines(lines):
    net = rn.Network()
    for line, ages in enumerate(lines):
        joints = ["s", (line, 1), (line, 2), "t"]
        for i, age in enumerate(ages):
            section = rn.Repairable(life=rn.Exponential(rate=FAILURES_A_YEAR[age]), repair=20 / 365)
            net.add_edge(joints[i], joints[i + 1], model=section, capacity=100)
    return net


designs = {
    "mixed": pipelines([list(FAILURES_A_YEAR)] * 3),
    "like with like": pipelines([[age] * 3 for age in FAILURES_A_YEAR]),
}
figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for name, net in designs.items():
    result = rn.throughput(net, demand=200)
    print(
        f"{name}: {result.production_availability:.1%} of full output in the long run, "
        f"and at least 200 for {result.demand_met:.1%} of the time"
    )
    rn.plot(result, left, label=name)
    rn.plot(rn.throughput(net, np.linspace(0, 0.3, 200)), right, label=name)
right.set_xlabel("years")
figure.savefig("production_availability.png", dpi=120)
