import json
import math
from pathlib import Path

import pytest

import relnet as rn

PUMP = "Repairable(life=Exponential(mttf=980), repair=20)"
BOTH = f"--set 'a={PUMP}' --set 'b={PUMP}'"


@pytest.fixture(autouse=True)
def plants(relnet):
    for name, capacities in {"halves": (50, 50), "spare": (100,)}.items():
        net = rn.Network(name=f"<{name}>")
        for component, capacity in zip("ab", capacities, strict=False):
            net.add_edge("s", "t", component, capacity=capacity)
            net.set_cost(component, capacity * 3 if component == "a" else 10)
        rn.save(net, f"{name}.toml")


def test_availability_takes_repairable_models(relnet):
    found = json.loads(relnet(f"availability pair.csv {BOTH} --json --plot a.svg").out)
    assert found["unavailability"] == pytest.approx(0.02**2)
    assert "<svg" in Path("a.svg").read_text()


def test_availability_is_at_times_or_over_a_period(relnet):
    line = (
        "availability one.csv --json --set 'a=Repairable(Exponential(rate=1), Exponential(rate=3))'"
    )
    at = json.loads(relnet(f"{line} --time 0 --time 0.5").out)["unavailability"]
    assert at == pytest.approx([0, -math.expm1(-2) / 4])
    mean = json.loads(relnet(f"{line} --period 0.5").out)["unavailability"]
    assert mean == pytest.approx((1 + math.expm1(-2) / 2) / 4)


def test_throughput_tells_how_often_a_demand_is_met(relnet):
    found = json.loads(relnet(f"throughput halves.toml {BOTH} --demand 50 --json --plot f.png").out)
    assert (found["expected_flow"], found["demand_missed"]) == pytest.approx((98, 0.0004))
    assert Path("f.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "best"),
    [
        ("chain.csv pair.csv --by mttf", "pair"),
        ("chain.csv pair.csv --by availability --period 5000", "pair"),
        ("spare.toml halves.toml --by expected-loss --period 5000", "<halves>"),
    ],
)
def test_compare_ranks_by_other_measures(relnet, line, best):
    assert (
        json.loads(relnet(f"compare {line} {BOTH} --json --plot c.svg").out)["ranking"][0] == best
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("availability one.csv --set 'a=Exponential(rate=1)'", "Repairable"),
        ("availability one.csv --set 'a=Repairable(Exponential(rate=1), -2)'", "repair time"),
        (f"availability pair.csv {BOTH} --period 0", "above 0"),
        (f"throughput pair.csv {BOTH}", "capacit"),
        (f"compare pair.csv chain.csv {BOTH} --by expected_loss", "Pass --period"),
        (f"compare pair.csv chain.csv {BOTH} --by mttf --time 3", "no use for --time"),
        (f"report pair.csv {BOTH} --demand 5", "capacit"),
        ("report one.csv --set a=0.9 --period 5", "--period"),
    ],
)
def test_mistakes_are_told_in_flags(relnet, line, message):
    status, out, err = relnet(line)
    assert (status, out) == (2, "")
    assert message in err


def test_a_report_on_repaired_designs_needs_no_time(relnet):
    assert relnet(f"report spare.toml halves.toml {BOTH} --demand 50").status == 0
    page = Path("report.html").read_text()
    assert 'id="availability"' in page and 'id="throughput"' in page
    assert "Designs by availability" in page and ">0.9996<" in page
    assert "Not available" not in page and "<halves>" not in page


def test_a_report_has_only_the_sections_that_its_data_allow(relnet):
    assert relnet("report halves.toml --set a=0.9 --set b=0.8").status == 0
    page = Path("report.html").read_text()
    assert 'id="throughput"' in page and ">0.85<" in page
    assert 'id="results"' in page and 'id="availability"' not in page


def test_a_design_that_is_only_partly_repaired_is_reported_at_its_time(relnet):
    models = "--set 'a=Repairable(Exponential(rate=1), 0)' --set 'b=Exponential(rate=1)'"
    assert relnet(f"report chain.csv {models} --time 1").status == 0
    assert ">0.367879<" in Path("report.html").read_text().partition('id="availability"')[2]
