"""How reliable are the classic systems that are not simply series and parallel?

They follow figures in M. Todinov, Reliability and Risk Models, 2nd edition (2016). An edge is
written "u v component", with > after the component if it is directed and ! if it is negated.
"""

import relnet as rn

SYSTEMS = {  # the edges, and the chance of failure of each type of component
    "Production line": ("s a PB, a b CM1, a b CM2, b t EMD", {"PB": 0.05, "CM": 0.2, "EMD": 0.1}),
    "Seals": ("s m O1, s a A1, a m B1, m t O2, m b A2, b t B2", {"O": 0.1, "A": 0.2, "B": 0.15}),
    "Valves closing": ("s a V1, s a V2, a t V3, s b V4, s b V5, b t V6", {"V": 0.2}),
    "Struts": ("s x A, x t B, s y A, s y B, y z C, z t D", dict.fromkeys("ABCD", 0.1)),
    "Comparator": (
        "s p m1, p a d1, s q m3, q b d2, a b c, a t m2, b t m4",
        {"m": 0.1, "d": 0.2, "c": 0.3},
    ),
    "Generators": (
        "s p1 PU1, s p2 PU2, p1 g1 ECU1>, p1 g2 ECU2>, p2 g2 ECU3>, p2 g1 ECU4>, g1 x G1, "
        "g2 y G2, x y c, x t M1, y t M2",
        {"PU": 0.1, "ECU": 0.3, "G": 0.15, "c": 0.05, "M": 0.2},
    ),
    "Toxic gas, pump cut-off": (
        "s a O1, a t O2, s b TS1, s b TS2, b t CM, s c K1, c d K2, d t K3, s t P!",
        {"O": 0.2, "TS": 0.3, "CM": 0.1, "K": 0.25, "P": 0.05},
    ),
    "Toxic gas, alarm": (
        "s a O1, a t O2, s c K1, c d K2, d t K3, s e1 K1!, e1 f S1, s e2 K2!, e2 f S2, "
        "s e3 K3!, e3 f S3, f g CM, g t A",
        {"O": 0.2, "K": 0.25, "S": 0.3, "CM": 0.1, "A": 0.05},
    ),
    "Dual power supply": (
        "s p PS, p a PC1, p b PC2, "
        + ", ".join(f"a n{i} K{i}, b n{i} K{i + 4}, n{i} t{i} D{i}" for i in range(1, 5)),
        {"PS": 0.01, "PC": 0.1, "K": 0.2, "D": 0.05},
    ),
}

designs = {}
for title, (edges, failure) in SYSTEMS.items():
    net = rn.Network()
    for u, v, text in map(str.split, edges.split(",")):
        name = text.rstrip(">!")
        model = rn.Fixed(failure=failure[name.rstrip("0123456789")])
        net.add_edge(u, v, name, model, directed=">" in text, negated="!" in text)
    net.terminals = [node for node in net.nodes if node.startswith("t")]
    reliability = rn.evaluate(net).reliability
    print(f"{title}: {reliability:.6f}")
    designs[f"{title}: R = {reliability:.4f}"] = net

rn.draw(designs).figure.savefig("textbook_systems.png")
