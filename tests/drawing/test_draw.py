import io
import os
import subprocess
import sys
import warnings
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

import relnet as rn
from tests.drawing import reading, samples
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
    patches = rn.draw(rn.series(*"abcab"), legend=False).patches
    colours = [patch.get_facecolor() for patch in patches]
    assert colours[:2] == colours[3:]
    assert len(set(colours)) == 3


@pytest.mark.parametrize("file_format", ["png", "svg", "pdf"])
@pytest.mark.parametrize("pos", [None, {"s": (0, 0), "x": (1, 1), "y": (1, -1), "t": (2, 0)}])
def test_every_option_at_once_is_painted(file_format, pos):
    net = SYSTEMS["bridge, one-way tie"].network()
    net.set_node("x", "$hub$", 0.99)
    net.add_common_cause("$fire^$", ["a", "$hub$"], 0.999)
    options = {"label": "reliability", "color": "raw", "highlight": ["a"], "given": {"b": False}}
    ax, content = rn.draw(net, pos=pos, **options), io.BytesIO()
    ax.figure.savefig(content, format=file_format)
    assert len(content.getvalue()) > 5000
    assert {"◆ $fire^$", "Risk achievement worth"} <= {text.get_text() for text in ax.texts}


def test_a_less_reliable_box_is_darker_in_grey_too():
    values = {"a": 0.999, "b": 0.99, "c": 0.9, "d": 0.5}
    boxes = rn.draw(rn.series(*values), values=values, color="reliability").patches[:4]
    greys = [np.dot(box.get_facecolor()[:3], (0.299, 0.587, 0.114)) for box in boxes]
    assert (np.diff(greys) < -0.03).all()


def test_a_glyph_that_the_bundled_font_lacks_comes_from_another_font():
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # Matplotlib warns of each missing glyph
        ax = rn.draw(rn.series("pump \N{CIRCLED LATIN CAPITAL LETTER A}"))
        ax.figure.savefig(io.BytesIO())
    assert max(len(text.get_fontfamily()) for text in ax.texts) == 2


def test_a_notebook_shows_a_network_as_its_diagram_unless_it_is_unfinished_or_huge():
    assert rn.series("a", "b")._repr_png_().startswith(b"\x89PNG")
    assert rn.Network()._repr_png_() is None
    assert samples.grid(40)._repr_png_() is None
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"color": "birnbam"}, "Did you mean 'birnbaum'"),
        ({"color": {"pmp": 1}}, "color names 'pmp'.*'pump'"),
        ({"label": {"pump": "high"}}, "Give one number"),
        ({"label": True}, "label is of type bool"),
        ({"label": "reliability"}, "no value for 'pump'"),
        ({"values": {"pump": [0.1, 0.2]}}, "array"),
        ({"values": {"pump": rn.Exponential(rate=1)}}, "t="),
        ({"given": {"pmp": False}}, "given names 'pmp'"),
        ({"highlight": "pmp"}, "highlight names 'pmp'"),
        ({"highlight": [{"pump"}]}, "one set"),
        ({"expand": "Unti"}, "Did you mean 'Unit'"),
        ({"expand": -1}, "expand is -1"),
        ({"pos": "pos"}, "no position for 's', 't'"),
        ({"pos": {"s": (0, 0), "t": (1, np.nan)}}, "position of 't'"),
        ({"pos": [1, 2]}, "pos is of type list"),
        ({"legend": "no"}, "True or False"),
    ],
)
def test_a_bad_option_is_named_with_its_remedy(options, message):
    with pytest.raises(rn.ModelError, match=message):
        rn.draw(rn.series(rn.series("pump", name="Unit")), **options)
    assert not plt.get_fignums()


def test_drawing_changes_no_setting():
    plt.figure()  # Matplotlib chooses its backend with the first figure
    before = dict(matplotlib.rcParams)
    rn.draw(SYSTEMS["toxic gas, alarm"].network()).figure.savefig(io.BytesIO())
    assert dict(matplotlib.rcParams) == before


def test_the_picture_does_not_depend_on_the_hash_seed():
    code = (
        "from tests.drawing.reading import *; from tests.drawing.samples import *\n"
        "for net in [grid(8), blocks(1), *map(tangle, range(6))]:\n"
        "    names = list(net.components)[:3]\n"
        "    net.add_common_cause('fire', set(names))\n"
        "    print(pictured(net, highlight=set(names), given={'fire': False}))"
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
