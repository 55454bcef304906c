import shlex
from collections import namedtuple
from pathlib import Path

import pytest

from relnet.cli.main import main

Outcome = namedtuple("Outcome", "status out err")
FILES = {
    "bridge.csv": "from,to,component\ns,x,a\ns,y,b\nx,y,c\nx,t,d\ny,t,e\n",
    "one.csv": "from,to,component\ns,t,a\n",
    "pair.csv": "from,to,component\ns,t,a\ns,t,b\n",
    "chain.csv": "from,to,component\ns,m,a\nm,t,b\n",
}


@pytest.fixture
def relnet(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds `FILES`."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def run(line):
        return Outcome(main(shlex.split(line)), *capsys.readouterr())

    return run
