"""The command on tables with lives, repairs and units."""

import json
import re
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def tables(relnet):
    Path("h.csv").write_text("from,to,part,MTBF (h),MTTR (h)\ns,t,a,990,10\n")
    Path("two.csv").write_text("from,to,part,MTBF (h),MTTR (h)\ns,t,a,990,10\ns,t,b,90,10\n")
    Path("y.csv").write_text("from,to,MTBF (years)\ns,t,5\n")


def sections():
    page = Path("report.html").read_text("utf-8")
    return dict(re.findall(r'<section id="(.*?)">(.*?)</section>', page, re.S))


@pytest.mark.parametrize("line", ["compare {} --by mttf", "report {} --time 1"])
def test_files_in_different_units_are_refused(relnet, line):
    outcome = relnet(line.format("y.csv h.csv"))
    assert outcome.status == 2 and "'year' in 'y.csv', and 'hour' in 'h.csv'" in outcome.err


@pytest.mark.parametrize(
    "options, status",
    [("99%", 0), ("99.1%", 1), ("0.1", 0), ("99.9% --time 0", 0), ("99.9% --period 1e4", 1)],
)
def test_a_required_availability_sets_the_status(relnet, options, status):
    outcome = relnet(f"availability h.csv --at-least {options}")
    assert outcome.status == status and "availability is" in outcome.err


def test_a_sampled_availability_must_have_its_whole_interval_above(relnet):
    outcome = relnet(
        "availability h.csv --at-least 99% --method monte_carlo --samples 999 --seed 1"
    )
    assert outcome.status == 1 and "NOT shown" in outcome.err


def test_lifetime_gives_the_mean_and_says_that_it_ignores_repairs(relnet):
    outcome = relnet("lifetime h.csv --plot life.png")
    assert "990" in outcome.out and outcome.out.count("Repairs are ignored") == 1
    assert Path("life.png").stat().st_size
    found = json.loads(relnet("lifetime two.csv --json").out)
    assert found["mttf"] == pytest.approx(990 + 90 - 1 / (1 / 990 + 1 / 90))


def test_importance_by_availability_uses_the_repairs(relnet):
    found = json.loads(relnet("importance two.csv --by availability --json").out)
    assert found["birnbaum"] == pytest.approx({"a": 0.1, "b": 0.01})


@pytest.mark.parametrize("files", ["h.csv", "h.csv two.csv"])
def test_each_section_that_ignores_repairs_says_so_once(relnet, files):
    assert relnet(f"report {files} --time 100").status == 0
    said = {name: body.count("Repairs are ignored") for name, body in sections().items()}
    assert said["results"] == said["over-time"] == said.get("ranking", 1) == 1
    assert (said["importance"], said["availability"]) == (len(files.split()), 0)


def test_a_report_with_no_time_ranks_components_by_availability(relnet):
    assert relnet("report two.csv").status == 0
    body = sections()["importance"]
    assert ">0.01<" in body and "Repairs are ignored" not in body
