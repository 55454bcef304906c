"""Regenerates the pictures, the gallery's index and the API reference: `python dev.py docs`."""

import ast
import contextlib
import inspect
import io
import re
import runpy
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image

import relnet as rn

ROOT = Path(__file__).resolve().parent.parent
SCRIPTS = sorted(ROOT.glob("gallery/*.py"))
ILLUSTRATED_PAGES = [ROOT / "README.md", ROOT / "docs/tutorial.md"]
TOPICS = {
    "relnet.network": "Networks",
    "relnet.models": "Component models",
    "relnet.analysis": "Analyses",
    "relnet.design": "Design decisions",
    "relnet.drawing": "Pictures",
    "relnet.files": "Files",
    "relnet.errors": "Errors",
}


def gallery_index():
    parts = [
        "# Gallery\n\nEach script answers one question. Run it from any folder, and it prints the "
        "answer and saves its\npicture there. The real networks need `pip install topohub wntr`. "
        "`python3 dev.py docs` remakes this page."
    ]
    for script in SCRIPTS:
        question = ast.get_docstring(ast.parse(script.read_text("utf-8"))).split("\n\n")[0]
        parts.append(
            f"## {script.stem.replace('_', ' ').capitalize()}\n\n{question}\n"
            f"[{script.name}]({script.name})\n\n![](pictures/{script.stem}.png)"
        )
    return "\n\n".join(parts) + "\n"


def api_reference():
    parts = [
        "# API reference\n\nEvery public name, as `relnet.NAME`. `help(NAME)` gives the whole "
        "description, and `**options` are\nthose of `evaluate`. Results print as tables, and have "
        "`to_dict()`; those that are tables have\n`to_pandas()`. `python3 dev.py docs` remakes "
        "this page from the docstrings."
    ]
    for package, title in TOPICS.items():
        members = {n: x for n in rn.__all__ if (x := getattr(rn, n)).__module__.startswith(package)}
        rows = [
            row
            for name in sorted(members, key=lambda name: (_is_result(members[name]), name.lower()))
            for row in _rows(name, members[name])
        ]
        parts.append("\n".join([f"## {title}\n", "| name | what it is |", "|---|---|", *rows]))
    return "\n\n".join(parts) + "\n"


def _is_result(member):
    return hasattr(member, "to_dict")


def _rows(name, member):
    if member is rn.ALL_NODES:
        return [f"| `{name}` | As `terminals`: every node. |"]
    if _is_result(member):
        fields = {*getattr(member, "__dataclass_fields__", ()), *dir(member)}
        own = sorted(field for field in fields if not field.startswith(("_", "to_")))
        return [f"| `{name}` | A result, with {', '.join(f'`{field}`' for field in own)}. |"]
    rows = [f"| `{name}{_signature(member)}` | {_summary(member)} |"]
    if member is rn.Network:
        for own, part in vars(member).items():
            if not own.startswith("_"):
                rows.append(f"| `{name}.{own}{_signature(part)}` | {_summary(part)} |")
    return rows


def _signature(member):
    if not callable(member) or (inspect.isclass(member) and issubclass(member, Exception)):
        return ""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(member).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def _summary(member):
    return " ".join(inspect.getdoc(member).split("\n\n")[0].split()).replace("|", r"\|")


@contextlib.contextmanager
def _pictures_into(folder):
    """Keeps the pictures that are made meanwhile, in few colours so that they stay small."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        with contextlib.redirect_stdout(io.StringIO()):
            yield
        for picture in Path().glob("*.png"):
            with Image.open(picture) as image:
                small = image.convert("RGB").quantize(256, dither=Image.Dither.NONE)
                small.save(folder / picture.name, optimize=True)


def main():
    plt.switch_backend("Agg")
    with _pictures_into(ROOT / "gallery/pictures"):
        for script in SCRIPTS:
            runpy.run_path(str(script), run_name="__main__")
            plt.close("all")
    with _pictures_into(ROOT / "docs/pictures"):
        for page in ILLUSTRATED_PAGES:
            samples = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
            exec("\n".join(samples), {})
    (ROOT / "gallery/README.md").write_text(gallery_index(), "utf-8")
    (ROOT / "docs/api.md").write_text(api_reference(), "utf-8")


if __name__ == "__main__":
    main()
