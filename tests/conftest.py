import os
import signal

import pytest

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture
def ctrl_c():
    """A process started in the background inherits a setting that ignores Ctrl-C."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
