"""Is a second control module worth having, when four devices must all get their signal?"""

import matplotlib.pyplot as plt

import relnet as rn

DEVICES = ["t1", "t2", "t3", "t4"]


def control_system(modules):
    net = rn.Network(source="s", terminals=DEVICES)
    for m in range(1, modules + 1):
        net.add_edge("s", f"out{m}", f"CM{m}", "module", directed=True)
        for d in range(1, 5):
            net.add_edge(f"out{m}", f"in{d}", f"K{m}{d}", "channel", directed=True)
    for d in range(1, 5):
        net.add_edge(f"in{d}", f"t{d}", f"D{d}", "device", directed=True)
    return net


designs = {"single control": control_system(1), "dual control": control_system(2)}
comparison = rn.compare(designs, values={"module": 0.9, "channel": 0.8, "device": 0.95})
print(comparison)

figure, axes = plt.subplots(1, 2, figsize=(12, 5), layout="constrained")
for ax, (name, net) in zip(axes, designs.items(), strict=True):
    rn.draw(net, ax)
    ax.set_title(f"{name}: R = {comparison.results[name].reliability:.3f}")
figure.savefig("single_or_dual_control.png")
print("Wrote single_or_dual_control.png")
