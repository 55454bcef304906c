import io
import json
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import relnet as rn

ROOT = Path(__file__).parents[2]
TWENTY_NINES = "0." + "9" * 20


def parsed(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("bridge.csv --reliability 90%", 2 * 0.9**2 + 2 * 0.9**3 - 5 * 0.9**4 + 2 * 0.9**5),
        ("bridge.csv --reliability 0.9 --given c=failed", 1 - (1 - 0.81) ** 2),
        ("bridge.csv --reliability 0.5 --all-terminals", (8 + 5 + 1) / 32),
        ("chain.csv --set a=0.9 --set b=80% --terminal m --terminal t --require any", 0.9),
        ("chain.csv --set a=0.9 --set b=80% --source m", 0.8),
        ("one.csv --set 'a=Weibull(shape=2, scale=1000)' --time 500", math.exp(-0.25)),
        ("one.csv --reliability 'Exponential(rate=lam)' --set lam=1e-3 --time 1e3", math.exp(-1)),
        ("one.csv --set 'a=Exponential(rate=1)' --time 0:0.3:0.2", [1, math.e**-0.2, math.e**-0.3]),
    ],
)
def test_options_reach_the_calculation(relnet, options, expected):
    assert parsed(relnet(f"evaluate {options} --json"))["reliability"] == pytest.approx(expected)


def test_a_table_has_every_time_and_shows_an_unreliability_too_small_for_the_reliability(relnet):
    lines = relnet(f"evaluate pair.csv --reliability {TWENTY_NINES} --time 1:99:1").out.splitlines()
    assert [line.split() for line in lines[2:]] == [[str(t), "1", "1e-40"] for t in range(1, 100)]


def test_all_terminals_need_a_source_only_where_it_matters(relnet):
    Path("line.csv").write_text("from,to,directed\n1,2,no\n2,3,no\n")
    Path("arrows.csv").write_text("from,to,directed\n1,2,yes\n2,3,no\n")
    options = "--all-terminals --reliability 0.9 --json"
    assert parsed(relnet(f"evaluate line.csv {options}"))["reliability"] == pytest.approx(0.81)
    assert "Give --source" in relnet(f"evaluate arrows.csv {options}").err
    assert "Give --source" in relnet(f"evaluate line.csv {options} --require 2").err


def test_infinity_and_nan_are_strings_in_json(relnet):
    assert parsed(relnet("importance one.csv --set a=0.9 --json"))["rrw"] == {"a": "Infinity"}
    assert parsed(relnet("importance one.csv --set a=1 --json"))["criticality"] == {"a": "NaN"}


def test_compare_ranks_and_tells_files_of_one_name_apart(relnet):
    Path("old").mkdir()
    shutil.copy("one.csv", "old/pair.csv")
    found = parsed(relnet("compare old/pair.csv pair.csv --reliability 0.9 --json --draw d.png"))
    assert found["ranking"] == ["pair.csv", str(Path("old/pair.csv"))]
    assert Path("d.png").read_bytes().startswith(b"\x89PNG")


def test_assumptions_decide_between_designs_with_no_values(relnet):
    Path("other.csv").write_text("from,to,component\ns,t,b\n")
    line = "compare one.csv other.csv --assume"
    assert relnet(f"{line} 'a < b'").out.splitlines()[2].split() == ["other", "one"]
    assert relnet(f"{line} 'b < a'").out.splitlines()[2].split() == ["one", "other"]


def test_cut_sets_and_path_sets_need_no_models(relnet):
    cuts = parsed(relnet("cut-sets bridge.csv --max-order 2 --json"))["sets"]
    paths = parsed(relnet("cut-sets bridge.csv --max-order 2 --json --paths"))["sets"]
    assert (sorted(cuts), sorted(paths)) == ([["a", "b"], ["d", "e"]], [["a", "d"], ["b", "e"]])


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("chain.csv --reliability 0.9 --at-least 0.81", 0, "is met"),
        ("chain.csv --reliability 0.9 --at-least 0.810001", 1, "NOT met"),
        ("one.csv --set a=0.999999 --at-least 99.9999%", 0, "is met"),
        (f"one.csv --set 'a=Fixed(failure=9e-21)' --at-least {TWENTY_NINES}", 0, "is met"),
        (f"one.csv --set 'a=Fixed(failure=2e-20)' --at-least {TWENTY_NINES}", 1, "NOT met"),
        ("one.csv --set a=2e-30 --at-least 1e-30", 0, "is met"),
        ("one.csv --set a=2e-30 --at-least 3e-30", 1, "NOT met"),
        ("one.csv --set 'a=Exponential(rate=1)' --time 2 --time 0 --at-least 0.5", 1, "t = 2"),
        (
            "one.csv --set a=.99999 --method monte_carlo --samples 9 --seed 1 --at-least .9",
            1,
            "NOT shown",
        ),
        ("one.csv --set a=0.99 --method monte_carlo --seed 1 --at-least 0.98", 0, "is met"),
    ],
)
def test_a_requirement_must_be_shown_to_be_met(relnet, options, status, words):
    outcome = relnet(f"evaluate {options}")
    assert outcome.status == status
    assert words in outcome.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("evaluate absent.csv", "absent.csv"),
        ("evalute one.csv", "evalute"),
        ("evaluate one.csv", "--set 'a=VALUE'"),
        ("evaluate one.csv --set 'a=Exponential(rate=1)'", "--time"),
        ("evaluate one.csv --set a=95", "--set 'a' is 95"),
        ("evaluate one.csv --set a=0.9 --given z=failed", "--given names 'z'"),
        ("evaluate one.csv --set a=0,9", "not a number"),
        ("evaluate one.csv --set a=0.9 --set a=0.8", "twice"),
        ("evaluate one.csv --set 'a=Weibul(shape=2)'", "Did you mean 'Weibull'"),
        ("evaluate one.csv --set 'a=Weibull(shap=2)'", "shap"),
        ("""evaluate one.csv --set "a=Fixed(open('made', 'w'))" """, "no model 'open'"),
        ("evaluate one.csv --set 'a=Fixed(1 - 0.1)'", "may only be numbers"),
        ("evaluate one.csv --set a=0.9 --time 1,000", "no commas"),
        ("evaluate one.csv --set a=0.9 --time 0:1e30:1", "longer step"),
        ("evaluate one.csv --set a=0.9 --at-least 99.9", "95%"),
        ("evaluate one.csv --set a=0.9 --samples 0", "--samples is 0"),
        ("evaluate one.csv --set a=0.9 --time-limit 0", "--time-limit is 0"),
        ("evaluate one.csv --set a=0.9 --given a=broken", "NAME=failed"),
        ("evaluate one.csv --set a=0.9 --source nowhere", "nowhere"),
        ("evaluate one.csv --set a=0.9 -o absent/out.txt", "no folder"),
        ("evaluate one.csv --set a=0.9 -o one.csv", "also an input"),
        ("evaluate bridge.csv --reliability 0.9 --method reduction", "--method 'exact'"),
        ("convert one.csv -o ./one.csv", "also an input"),
        ("compare one.csv pair.csv --reliability 0.9 -o ranking.png", "--plot"),
        ("draw one.csv -o one.doc", ".svg"),
        ("report one.csv --set a=0.9 --set typo=0.9", "typo"),
    ],
)
def test_a_mistake_gets_one_message_and_changes_no_file(relnet, line, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = relnet(line)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert words in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_warnings_stay_out_of_the_json(relnet):
    Path("apart.csv").write_text("from,to,reliability\ns,a,0.9\nb,t,0.9\n")
    outcome = relnet("evaluate apart.csv --json")
    assert parsed(outcome)["reliability"] == 0
    assert outcome.err.count("relnet: warning:") == 1


def test_names_stay_text_on_a_terminal_that_lacks_their_characters(relnet, monkeypatch):
    rn.save(rn.series("[red]泵\x1b[2J"), "odd.json")
    terminal = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", terminal)
    assert relnet("cut-sets odd.json").status == 0
    assert rb"[red]\u6cf5\x1b[2J" in terminal.buffer.getvalue()


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, 130), (ZeroDivisionError, 3)])
def test_ctrl_c_is_quiet_and_a_fault_is_not_a_missed_requirement(
    relnet, monkeypatch, error, status
):
    def stop(*_, **__):
        raise error

    monkeypatch.setattr(rn, "evaluate", stop)
    outcome = relnet("evaluate one.csv --at-least 0.9")
    assert (outcome.status, bool(outcome.err)) == (status, status == 3)


def test_help_loads_nothing_heavy():
    line = [sys.executable, "-X", "importtime", "-m", "relnet", "report", "--help"]
    done = subprocess.run(line, capture_output=True, text=True, check=True, cwd=ROOT)
    assert "--all-terminals" in done.stdout
    assert not re.search(r"\| +(scipy|numba|matplotlib|sympy|networkx|pandas)$", done.stderr, re.M)


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe in another way")
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    line = [sys.executable, "-m", "relnet", "cut-sets", "gallery/cross_tied.csv"]
    done = subprocess.run(line, stdout=writer, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(
    "line", re.findall(r"^relnet (.*)", (ROOT / "docs/command.md").read_text("utf-8"), re.M)
)
def test_the_manuals_command_lines_work(relnet, line):
    shutil.copytree(ROOT / "gallery", "gallery")
    outcome = relnet(line)
    assert outcome.status == 0, outcome.err
    written = re.findall(r"(?:-o|--draw|--plot) (\S+)", line)
    assert outcome.out or written
    assert all(Path(name).stat().st_size for name in written)
