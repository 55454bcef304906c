"""The package as a whole: the order of its imports, and the pages that are made from it."""

import ast
from pathlib import Path

import relnet as rn
from docs import build

ROOT = Path(__file__).parent.parent
ORDER = ["models", "network", "engines", "analysis", "design", "drawing", "files", "cli"]
# Jupyter asks the network itself for its picture, so that one call goes the other way.
EXCEPTIONS = {("network/network.py", "drawing")}


def test_each_folder_imports_only_from_those_above_it():
    wrong = set()
    for rank, folder in enumerate(ORDER):
        for path in (ROOT / "relnet" / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ImportFrom):
                    package, _, rest = node.module.partition(".")
                    if (
                        package == "relnet"
                        and (target := rest.partition(".")[0]) in ORDER[rank + 1 :]
                    ):
                        wrong.add((path.relative_to(ROOT / "relnet").as_posix(), target))
    assert wrong <= EXCEPTIONS


def test_the_generated_pages_are_up_to_date():
    """If not, run `python dev.py docs`."""
    reference = (ROOT / "docs/api.md").read_text("utf-8")
    assert reference == build.api_reference()
    assert all(f"| `{name}" in reference for name in rn.__all__)
    assert (ROOT / "gallery/README.md").read_text("utf-8") == build.gallery_index()


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []
