import networkx as nx
import pytest

import relnet as rn
from tests.files.comparing import contents, reloaded, written

ZOO = """# parallel links without "multigraph 1", a repeated label, a loop and a lone node
graph [
  node [ id 0 label "s" Longitude 8.5 Latitude 53 ] node [ id 1 label "None" ]
  node [ id 2 label "None" ] node [ id 3 label "t" ] node [ id 4 label "K&ouml;ln [#]" ]
  edge [ source 0 target 1 p 0.5 ] edge [ source 0 target 1 p 0.5 ] edge [ source 1 target 2 p 1 ]
  edge [ source 2 target 2 p 1 ] edge [ source 2 target 3 p 1 ]
]"""
MIXED = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="r" for="edge" attr.name="reliability" attr.type="double"><default>0.9</default></key>
<graph edgedefault="undirected"><node id="1"/><node id="2"/><edge source="2" target="1"/>
<edge source="1" target="2" directed="true"><data key="r">0.5</data></edge></graph></graphml>"""


@pytest.fixture(params=["gml", "graphml"])
def path(request, tmp_path):
    return tmp_path / f"net.{request.param}"


@pytest.fixture
def zoo(tmp_path):
    return written(tmp_path / "zoo.GML", ZOO)


def test_every_node_and_link_of_an_untidy_file_is_kept(zoo):
    net = rn.load(zoo, source="s", terminals="t", reliability=0.9)
    assert net.nodes == ("s", "None (1)", "None (2)", "t", "Köln [#]")
    assert len(net.edges) == 5
    assert net.node_attributes("s")["pos"] == (8.5, 53)
    assert rn.evaluate(net).reliability == pytest.approx(0.99 * 0.81)


def test_a_shared_label_cannot_be_a_terminal(zoo):
    with pytest.raises(rn.ModelError, match=r"could be 'None \(1\)', 'None \(2\)'"):
        rn.load(zoo, terminals="None")


def test_ids_can_name_nodes_and_an_attribute_can_hold_models(zoo):
    net = rn.load(zoo, source="0", terminals=["3"], node_label=False, reliability="p")
    assert (net.source, net.terminals, rn.evaluate(net).reliability) == (0, [3], 0.75)


@pytest.mark.parametrize("suffix", [".toml", ".gml", ".graphml"])
def test_nodes_called_s_and_t_are_not_taken_for_the_ends(zoo, suffix):
    net = reloaded(rn.load(zoo, reliability=0.9), zoo.with_name("copy" + suffix))
    with pytest.raises(rn.ModelError, match="not stated in the file"):
        rn.evaluate(net)


def test_mixed_directions_and_defaults_are_kept(tmp_path):
    net = rn.load(written(tmp_path / "a.graphml", MIXED), source=1, terminals=2)
    assert rn.evaluate(reloaded(net, tmp_path / "b.graphml")).reliability == pytest.approx(0.95)
    assert rn.evaluate(rn.load(tmp_path / "b.graphml", source=2, terminals=1)).reliability == 0.9
    with pytest.raises(rn.FileFormatError, match="directed and undirected"):
        rn.save(net, tmp_path / "a.gml")


def test_a_flat_network_comes_back_and_networkx_reads_it(path):
    odd = ' "<é&amp;\\\r\n'
    net = rn.Network(1, [(0, 1), odd], "any", name=odd)
    net.add_edge(1, "1", model=1e-7, capacity=float("inf"), attributes={"km": 2})
    net.add_edge("1", (0, 1), odd, rn.Weibull(2, "scale"), negated=True)
    net.add_edge((0, 1), odd)
    net.add_edge(odd, 1, "free")
    net.add_node(1, attributes={"pos": (0.5, 2)})
    net.set_node("1", "flange", 0.99)
    net.add_common_cause("fire", ["flange", "free"], 0.999)
    assert contents(reloaded(net, path)) == contents(net)
    graph = nx.read_gml(path, label="id") if path.suffix == ".gml" else nx.read_graphml(path)
    assert [r for *_, r in graph.edges.data("reliability") if r] == [1e-7]


def test_what_a_graph_file_cannot_hold_is_refused(path):
    with pytest.raises(rn.FileFormatError, match="nested <Network 'Inner'"):
        rn.save(rn.series(rn.series("a", name="Inner")), path)
    net = rn.series("a")
    net.add_node("s", attributes={"tags": {1}})
    with pytest.raises(rn.FileFormatError, match="'tags'"):
        rn.save(net, path)
    assert not path.exists()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.gml", ZOO[:-1], "ends before"),
        ("a.gml", ZOO.replace("0.5", "0,5"), "line 5 has '0,5'"),
        ("a.gml", ZOO.replace("target 3", "target 9"), "No node has the id 9"),
        ("a.gml", ZOO.replace("id 4", "id 3"), "2 nodes have the id 3"),
        ("a.gml", "a [" * 500, "levels deep"),
        ("a.graphml", "<a>" * 500, "levels deep"),
        ("a.graphml", '<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entities"),
        ("a.graphml", MIXED.replace("</graph>", "<hyperedge/></graph>"), "hyperedge"),
        ("a.graphml", MIXED.replace("0.5", "half"), "reliability is 'half'"),
        ("a.graphml", "", "not valid XML"),
    ],
    ids=lambda value: value[:12],
)
def test_mistakes_are_named(tmp_path, name, text, message):
    with pytest.raises(rn.FileFormatError, match=message):
        rn.load(written(tmp_path / name, text))


def test_graphviz_shows_awkward_names_as_they_are(tmp_path):
    from xml.etree import ElementTree

    import pygraphviz

    names = ['a"]; x -> y', "b\\", "\\N &amp; <b>"]
    rn.save(rn.series(names[0], rn.parallel(*names[1:])), tmp_path / "a.dot")
    picture = pygraphviz.AGraph(str(tmp_path / "a.dot")).draw(format="svg", prog="dot")
    assert set(names) <= set(ElementTree.fromstring(picture).itertext())


def test_a_graph_with_no_ends_converts_to_an_edge_list(tmp_path):
    rn.save(rn.load(written(tmp_path / "a.graphml", MIXED)), tmp_path / "a.csv")
    net = rn.load(tmp_path / "a.csv", source="1", terminals="2")
    assert rn.evaluate(net).reliability == pytest.approx(0.95)


def test_a_node_that_repeats_its_id_as_data_converts_to_gml(tmp_path):
    text = MIXED.replace('<node id="1"/>', '<node id="1"><data key="id">1</data></node>')
    text = text.replace("<key ", '<key id="id"/><key ').replace(' directed="true"', "")
    net = rn.load(written(tmp_path / "a.graphml", text))
    assert reloaded(net, tmp_path / "a.gml").nodes == ("1", "2")
