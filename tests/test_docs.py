"""Every code sample in the README, the manual, the docstrings and the gallery runs."""

import doctest
import importlib
import pkgutil
import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import relnet

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("gallery/*.md")]
MODULES = [
    module.name
    for module in pkgutil.walk_packages(relnet.__path__, "relnet.")
    if ">>>" in Path(module.module_finder.find_spec(module.name).origin).read_text("utf-8")
]
# A sample, and the output that it must print if a text block follows at once.
SAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.S | re.M)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_pages_samples_run_and_its_links_lead_somewhere(page, capsys):
    text, namespace = page.read_text("utf-8"), {}
    for code, output in SAMPLE.findall(text):
        capsys.readouterr()
        exec(compile(code, page.name, "exec"), namespace)
        if output:
            assert capsys.readouterr().out.split() == output.split()
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text, flags=re.S)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_in_docstrings_hold(name):
    outcome = doctest.testmod(importlib.import_module(name), extraglobs={"rn": relnet})
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("script", sorted(ROOT.glob("gallery/*.py")), ids=lambda path: path.stem)
def test_a_gallery_script_prints_an_answer_and_saves_its_picture(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out
    assert Path(f"{script.stem}.png").stat().st_size > 5000
