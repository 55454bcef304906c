"""Textbook systems and traps, with answers from enumeration in exact fractions.

The first ten follow figures in M. Todinov, Reliability and Risk Models, 2nd edition (2016).
An edge is written "u v component", with > after the component if directed and ! if negated.
"""

from dataclasses import dataclass

import relnet as rn


@dataclass(frozen=True)
class System:
    edges: str
    failure: dict  # by component name, or by the name less its digits
    reliability: float
    unreliability: float
    terminals: str = "t"
    require: object = "all"

    def network(self, with_models=True):
        net = rn.Network("s", self.terminals.split(), self.require)
        for edge in self.edges.split(","):
            u, v, label = edge.split()
            name = label.rstrip(">!")
            failure = self.failure.get(name) or self.failure[name.rstrip("0123456789")]
            model = rn.Fixed(failure=failure) if with_models else None
            net.add_edge(u, v, name, model, directed=">" in label, negated="!" in label)
        return net


SYSTEMS = {
    "production line": System(
        "s a PB, a b CM1, a b CM2, b t EMD",
        {"CM": 0.2, "EMD": 0.1, "PB": 0.05},
        0.8208,
        0.1792,
    ),
    "seals": System(
        "s m O1, s a A1, a m B1, m t O2, m b A2, b t B2",
        {"A": 0.2, "B": 0.15, "O": 0.1},
        0.937024,
        0.062976,
    ),
    "valves closing": System(
        "s a V1, s a V2, a t V3, s b V4, s b V5, b t V6",
        {"V": 0.2},
        0.946176,
        0.053824,
    ),
    "comparator": System(
        "s p m1, p a d1, s q m3, q b d2, a b c, a t m2, b t m4",
        {"c": 0.3, "d": 0.2, "m": 0.1},
        0.9014976,
        0.0985024,
    ),
    "dual control": System(
        "s a CM1>, s b CM2>, a n1 K1>, b n1 K5>, n1 t1 D1>, a n2 K2>, b n2 K6>, n2 t2 D2>, "
        "a n3 K3>, b n3 K7>, n3 t3 D3>, a n4 K4>, b n4 K8>, n4 t4 D4>",
        {"CM": 0.1, "D": 0.05, "K": 0.2},
        0.62040836284416,
        0.37959163715584,
        terminals="t1 t2 t3 t4",
    ),
    "dual power supply": System(
        "s p PS, p a PC1, p b PC2, a n1 K1, b n1 K5, n1 t1 D1, a n2 K2, b n2 K6, n2 t2 D2, "
        "a n3 K3, b n3 K7, n3 t3 D3, a n4 K4, b n4 K8, n4 t4 D4",
        {"D": 0.05, "K": 0.2, "PC": 0.1, "PS": 0.01},
        0.6766044661702656,
        0.3233955338297344,
        terminals="t1 t2 t3 t4",
    ),
    "generators": System(
        "s p1 PU1, s p2 PU2, p1 g1 ECU1>, p1 g2 ECU2>, p2 g2 ECU3>, p2 g1 ECU4>, g1 x G1, "
        "g2 y G2, x y c, x t M1, y t M2",
        {"ECU": 0.3, "G": 0.15, "M": 0.2, "PU": 0.1, "c": 0.05},
        0.87919927956,
        0.12080072044,
    ),
    "struts": System(
        "s x A, x t B, s y A, s y B, y z C, z t D",
        {"A": 0.1, "B": 0.1, "C": 0.1, "D": 0.1},
        0.9558,
        0.0442,
    ),
    "toxic gas, pump cut-off": System(
        "s a O1, a t O2, s b TS1, s b TS2, b t CM, s c K1, c d K2, d t K3, s t P!",
        {"CM": 0.1, "K": 0.25, "O": 0.2, "P": 0.05, "TS": 0.3},
        0.96421290625,
        0.03578709375,
    ),
    "toxic gas, alarm": System(
        "s a O1, a t O2, s c K1, c d K2, d t K3, s e1 K1!, e1 f S1, s e2 K2!, e2 f S2, "
        "s e3 K3!, e3 f S3, f g CM, g t A",
        {"A": 0.05, "CM": 0.1, "K": 0.25, "O": 0.2, "S": 0.3},
        0.926840490625,
        0.073159509375,
    ),
    "bridge": System(
        "s x a, s y b, x y c, x t d, y t e",
        {"a": 0.1, "b": 0.1, "c": 0.1, "d": 0.1, "e": 0.1},
        0.97848,
        0.02152,
    ),
    "bridge, one-way tie": System(
        "s x a, s y b, x y c>, x t d, y t e",
        {"a": 0.1, "b": 0.1, "c": 0.1, "d": 0.1, "e": 0.1},
        0.97119,
        0.02881,
    ),
    "bridge, every node": System(
        "s x a, s y b, x y c, x t d, y t e",
        {"a": 0.1, "b": 0.1, "c": 0.1, "d": 0.1, "e": 0.1},
        0.97686,
        0.02314,
        terminals="x y t",
    ),
    "bridge, either terminal": System(
        "s x a, s y b, x y c, x t d, y t e",
        {"a": 0.1, "b": 0.1, "c": 0.1, "d": 0.1, "e": 0.1},
        0.9891,
        0.0109,
        terminals="x t",
        require=1,
    ),
    "bridge, stray edge": System(
        "s x a, s y b, x y c, x t d, y t e, u v f",
        {"a": 0.1, "b": 0.1, "c": 0.1, "d": 0.1, "e": 0.1, "f": 0.1},
        0.97848,
        0.02152,
    ),
    "repeated component": System(
        "s x a, x t b, s y a, y t c",
        {"a": 0.1, "b": 0.1, "c": 0.1},
        0.891,
        0.109,
    ),
    "either state": System(
        "s t a, s t a!",
        {"a": 0.1},
        1.0,
        0.0,
    ),
    "both states": System(
        "s x a, x t a!",
        {"a": 0.1},
        0.0,
        1.0,
    ),
    "changeover": System(
        "s x a, x t b, s y a!, y t c",
        {"a": 0.1, "b": 0.5, "c": 0.2},
        0.53,
        0.47,
    ),
    "tiny risk": System(
        "s x a, s y b, x y c, x t d, y t e",
        {"a": 1e-12, "b": 1e-12, "c": 1e-12, "d": 1e-12, "e": 1e-12},
        1.0,
        2.000000000002e-24,
    ),
}
