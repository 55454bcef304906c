import io
import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

import relnet as rn
from tests.drawing import reading
from tests.textbook import SYSTEMS


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def run(code, **environment):
    options = {"env": os.environ | environment, "cwd": Path(__file__).parents[2]}
    return subprocess.check_output([sys.executable, "-c", code], text=True, **options)


def test_a_new_figure_keeps_names_at_their_full_size():
    ax = rn.draw(rn.series(*(f"stage {number}" for number in range(15))))
    ax.figure.savefig(io.BytesIO())
    assert [text.get_fontsize() for text in ax.texts] == pytest.approx([10] * 17)


def test_names_stay_in_their_boxes_when_a_given_axes_shrinks():
    figure = Figure(figsize=(12, 6))
    ax = figure.subplots(1, 2)[0]
    assert rn.draw(rn.series("feed pump", "heat exchanger", "relief valve"), ax) is ax
    figure.set_size_inches(6, 3)
    figure.savefig(io.BytesIO())
    boxes = [patch.get_window_extent().extents for patch in ax.patches]
    names = [text.get_window_extent().extents for text in ax.texts if len(text.get_text()) > 1]
    assert len(names) == 3
    assert all(any(reading.contains(box, name) for box in boxes) for name in names)
    assert all(reading.contains(ax.get_window_extent().extents, box) for box in boxes)


@pytest.mark.parametrize("file_format", ["png", "svg", "pdf"])
def test_names_are_never_taken_for_markup(file_format):
    names = ["$x^$", "_a", 'say "hi"', r"$\nothing$", "<b>&"]
    ax = rn.draw(rn.parallel(*names, name="$50_$"))
    ax.figure.savefig(io.BytesIO(), format=file_format)
    assert {*names, "$50_$"} <= {text.get_text() for text in ax.texts}


def test_boxes_of_one_component_have_one_colour_of_their_own():
    colours = [patch.get_facecolor() for patch in rn.draw(rn.series(*"abcab")).patches]
    assert colours[:2] == colours[3:]
    assert len(set(colours)) == 3


def test_drawing_changes_no_setting():
    plt.figure()  # Matplotlib chooses its backend with the first figure
    before = dict(matplotlib.rcParams)
    rn.draw(SYSTEMS["toxic gas, alarm"].network()).figure.savefig(io.BytesIO())
    assert dict(matplotlib.rcParams) == before


def test_the_picture_does_not_depend_on_the_hash_seed():
    code = (
        "from relnet.drawing.layout import lay_out; from tests.drawing.samples import *\n"
        "for net in [grid(8), blocks(1), *map(tangle, range(6))]: print(lay_out(net))"
    )
    assert run(code, PYTHONHASHSEED="1") == run(code, PYTHONHASHSEED="2")


def test_importing_relnet_loads_no_drawing_library():
    loaded = run("import relnet, sys; print(*sys.modules)").split()
    assert not {"matplotlib", "pygraphviz", "networkx"} & set(loaded)


def test_bad_input_is_named_and_leaves_no_figure_behind():
    misspelt = rn.series("a")
    misspelt.terminals = "tt"
    with pytest.raises(rn.ModelError, match="'tt'.*Did you mean 't'"):
        rn.draw(rn.series("b", misspelt))
    with pytest.raises(rn.ModelError, match="Expected a relnet Network"):
        rn.draw("pump")
    with pytest.raises(rn.ModelError, match="ax is of type Figure"):
        rn.draw(rn.series("a"), Figure())
    assert not plt.get_fignums()
