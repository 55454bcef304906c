"""Which parts of a process plant most threaten a month of production?

The failure rates, per hour, are only an illustration.
"""

import relnet as rn


def pump_train(tag):
    return rn.series(f"Suction strainer {tag}", f"Feed pump {tag}", f"Non-return valve {tag}")


def sensors(kind, tag):
    names = (f"{kind} transmitter {tag}-{number}" for number in (1, 2, 3))
    return rn.k_of_n(2, *names, name=f"{kind} voting")


power = rn.Network("grid", "board", name="Power supply")
power.add_edge("grid", "A", rn.series("Incomer A", "Transformer A"))
power.add_edge("grid", "B", rn.series("Incomer B", "Transformer B"))
power.add_edge("A", "B", "Bus tie breaker")
power.add_edge("A", "board", "Feeder A")
power.add_edge("B", "board", "Feeder B")
power.add_edge("grid", "board", rn.series("Diesel generator", "Transfer switch"))
power.set_node("board", "Motor control centre")

pumps = rn.parallel(*map(pump_train, ["P-101A", "P-101B", "P-101C"]), name="Feed pumps")
feed = rn.series("Feed tank outlet valve", pumps, "Flow control valve FV-110", name="Feed")
logic = rn.parallel(*(rn.series(f"Logic solver {x}", f"Output card {x}") for x in "AB"))
control = rn.series(
    sensors("Pressure", "PT"), sensors("Temperature", "TT"), logic, name="Control and protection"
)
fans = rn.k_of_n(3, *(f"Cooling tower fan {n}" for n in range(1, 5)), name="Cooling tower")
water = rn.parallel(*(rn.series(f"Cooling water pump {x}", f"Plate exchanger {x}") for x in "AB"))
cooling = rn.series(fans, water, name="Cooling")
dryers = rn.parallel("Air dryer A", "Air dryer B")
air = rn.series(rn.parallel("Air compressor A", "Air compressor B"), dryers, name="Instrument air")
seals = rn.parallel("Primary seal", "Backup seal")
reactor = rn.series(
    "Preheater E-201", "Agitator and gearbox", seals, "Relief valve", name="Reactor"
)
filters = rn.parallel(*(rn.series(f"Product filter {x}", f"Transfer pump {x}") for x in "AB"))
levels = rn.k_of_n(2, *(f"Level switch LS-{n}" for n in (1, 2, 3)), name="Level voting")
meters = rn.parallel("Custody meter A", "Custody meter B")
product = rn.series("Separator V-301", levels, filters, meters, name="Product")

plant = rn.series(power, air, feed, control, reactor, cooling, product, name="Process plant")
plant.add_common_cause("Pump house flood", [f"Feed pump P-101{x}" for x in "ABC"])
plant.add_common_cause("Software fault", ["Logic solver A", "Logic solver B"])
RATES = {"flood": 2e-6, "fault": 1e-6, "pump": 1e-4, "fan": 6e-5, "compressor": 2e-4, "gear": 3e-5}
for name in plant.parameters:
    rate = next((rate for word, rate in RATES.items() if word in name), 5e-6)
    plant.set_component(name, rn.Exponential(rate=rate))

found = rn.importance(plant, t=720)
print(f"{len(plant.components)} components; the month's reliability is {found.reliability:.3f}.")
for name, share in list(found.criticality.items())[:5]:
    print(f"A perfect {name} would remove {share:.0%} of the risk.")
rn.draw(plant, t=720, label="unreliability", color=found).figure.savefig("process_plant.png")
