"""Is a second control module worth having, when four devices must all get their signal?"""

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


designs = {"Single control": control_system(1), "Dual control": control_system(2)}
values = {"module": 0.9, "channel": 0.8, "device": 0.95}
comparison = rn.compare(designs, values=values)
print(comparison)

titled = {f"{n}: R = {comparison.results[n].reliability:.3f}": net for n, net in designs.items()}
ax = rn.draw(titled, values=values, label="reliability", color="criticality")
ax.figure.savefig("single_or_dual_control.png")
