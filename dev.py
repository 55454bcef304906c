"""Sets up .venv with relnet in it, then runs one task there. Needs only Python 3.11 or later.

python dev.py demo              rank three designs with `relnet compare`, and draw them
python dev.py test [ARGS]       run the tests
python dev.py lint              run ruff on all code and mypy on the package
python dev.py docs              remake the pictures, the gallery's index and the API reference
python dev.py benchmark NAME    run tests/benchmarks/NAME.py
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
DEMO_FILES = ("gallery/two_trains.csv", "gallery/cross_tied.csv", "gallery/three_pumps.toml")


def run(*arguments: str) -> None:
    if status := subprocess.call([PYTHON, *arguments], cwd=ROOT):
        sys.exit(status)


def install(extra: str = "") -> None:
    """Install the package, unless this extra is already there for this pyproject.toml."""
    project = (ROOT / "pyproject.toml").read_bytes()
    stamp = ENVIRONMENT / f"installed-{extra}"
    if stamp.exists() and stamp.read_bytes() == project:
        return
    if not list(ENVIRONMENT.glob("installed-*")):
        venv.create(ENVIRONMENT, with_pip=True)
    print("Installing into .venv; the first time takes a minute or two.", flush=True)
    target = f".[{extra}]" if extra else "."
    run("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)
    stamp.write_bytes(project)


def main(task: str = "", *arguments: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("relnet needs Python 3.11 or later.")
    if task == "demo":
        install()
        run("-m", "relnet", "compare", *DEMO_FILES, "--time", "8760", "--draw", "designs.png")
    elif task == "test":
        install("test")
        run("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments)
    elif task == "lint":
        install("lint")
        run("-m", "ruff", "check", ".")
        run("-m", "ruff", "format", "--check", ".")
        run("-m", "mypy", "relnet")
    elif task == "docs":
        install("test")
        run("docs/build.py")
    elif task == "benchmark" and arguments:
        install("benchmark")
        run("-m", f"tests.benchmarks.{arguments[0]}", *arguments[1:])
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
