"""Which upgrades should a budget of 10 buy for a cooling system with two trains?"""

import matplotlib.pyplot as plt

import relnet as rn

net = rn.Network("tank", "reactor", name="Cooling")
for train in "AB":
    net.add_edge("tank", train, f"pump {train}", 0.9)
    net.add_edge(train, "reactor", f"cooler {train}", 0.93)

offers = [
    *(rn.Upgrade(f"pump {train}", 0.96, cost=2) for train in "AB"),
    *(rn.Upgrade(f"pump {train}", 0.99, cost=5) for train in "AB"),
    *(rn.Upgrade(f"cooler {train}", 0.985, cost=3.5) for train in "AB"),
    rn.Upgrade("cross-tie", 0.98, cost=1.5, between=("A", "B")),
    rn.Upgrade("pump C", 0.9, cost=4, beside="pump A"),
]
plan = rn.best_upgrades(net, offers, budget=10)
print(plan)

budgets = [half / 2 for half in range(41)]
risks = [rn.best_upgrades(net, offers, budget).unreliability for budget in budgets]

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.8), layout="constrained")
left.step(budgets, risks, where="post")
left.plot(plan.budget, plan.unreliability, "o", color="0.2")
left.set(xlabel="budget", ylabel="least unreliability", yscale="log", title="What money can buy")
rn.plot(plan, ax=right)
figure.savefig("where_to_spend.png")
print("Wrote where_to_spend.png")
