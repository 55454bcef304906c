"""Repairs, Weibull laws, units, and data that must not pass unnoticed."""

import re
import warnings

import pytest

import relnet as rn

pytestmark = pytest.mark.filterwarnings("error::relnet.errors.RelnetWarning")
LIFE = rn.Exponential(mttf=990)
EDGE = 'format = 1\nedges = [{{ from = "s", to = "t", component = "a", {} }}]'


@pytest.fixture
def load(tmp_path):
    def load(text, suffix="csv", **options):
        (path := tmp_path / f"net.{suffix}").write_text(text, "utf-8")
        return rn.load(path, **options)

    return load


@pytest.fixture
def row(load):
    return lambda titles, cells, **options: load(f"from,to,part,{titles}\ns,t,a,{cells}", **options)


@pytest.mark.parametrize(
    "titles, cells, model",
    [
        ("MTBF (h),MTTR (hours)", "990,10", rn.Repairable(LIFE, rn.Exponential(mttf=10))),
        ("mtbf_h,Repair time hrs", "990,{r}", rn.Repairable(LIFE, rn.Exponential(mttf="r"))),
        ("mttf (h),repair rate (1/h)", "990,0.1", rn.Repairable(LIFE, rn.Exponential(rate=0.1))),
        ("mttf,fixed repair time", "990,10", rn.Repairable(LIFE, 10)),
        (
            "mttf\uff08h\uff09,repair rate (h⁻¹)",
            "990,2",
            rn.Repairable(LIFE, rn.Exponential(rate=2)),
        ),
        ("mttf,unused reliability", "990,0.9", LIFE),
        ("mttf,mttr", "990,0", rn.Repairable(LIFE, 0)),
        ("mttf,mttr", "990,", LIFE),
        ("Shape,Scale (years)", "2,30", rn.Weibull(2, 30)),
        ("beta,eta,mdt", "2,30,1", rn.Repairable(rn.Weibull(2, 30), rn.Exponential(mttf=1))),
    ],
)
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "toml"])
def test_lives_and_repairs_are_read_and_come_back(row, tmp_path, titles, cells, model, suffix):
    net = row(titles, cells)
    assert net.components["a"] == model
    rn.save(net, tmp_path / f"again.{suffix}")
    again = rn.load(tmp_path / f"again.{suffix}")
    assert (again.components["a"], again.attributes) == (model, net.attributes)


@pytest.mark.parametrize(
    "titles, cells, said",
    [
        ("MTBF (years),MTTR (h)", "5,10", "one plain unit"),
        ("mttf (h),mttr (1/h)", "5,10", "one plain unit"),
        ("reliability,mttf,mttr", "0.9,,10", "needs a lifetime"),
        ("mttf,mttr", "5,1\ns,t,a,5,2", "mttr 2 here, but mttf 5 and mttr 1"),
        ("mttf,mttr", "5,\ns,t,a,,2", "no lifetime"),
        ("mttf,mttr,repair rate", "5,1,1", "Keep one"),
        ("shape,scale", ",3", "no shape"),
        ("mttf,shape,scale", "5,2,", "no scale"),
        ("mttf,two-way", "5,", "empty"),
        ("mttf,two-way,directed", "5,yes,yes", "contradicts"),
        ("mttf,bidirectonal", "5,yes", "mean 'bidirectional'"),
        ("mttf,undirected link", "5,yes", "mean 'bidirectional'"),
    ],
)
def test_rows_that_leave_doubt_are_refused(row, titles, cells, said):
    with pytest.raises(rn.FileFormatError, match=said):
        row(titles, cells)


@pytest.mark.parametrize("title", ["Availability", "unavailability", "beta", "shape", "Cost ($)"])
def test_unused_model_data_is_named(row, title):
    with pytest.warns(rn.RelnetWarning, match=re.escape(repr(title))):
        row(f"mttf,{title}", "5,0.5")
    assert row(f"mttf,unused {title},length", "5,0.5,3").components["a"] == rn.Exponential(mttf=5)


def test_repairs_with_no_life_missing_models_and_missing_units_give_warnings(row):
    with pytest.warns(rn.RelnetWarning, match="'MTTR'"):
        row("reliability,MTTR", "0.9,3")
    with pytest.warns(rn.RelnetWarning, match="'MTTR'"):
        row("mttf,MTTR", "9,3", reliability=0.5)
    with pytest.warns(rn.RelnetWarning, match="no models.*'Ausfall', 'length'"):
        row("Ausfall,length", "0.9,3")
    with pytest.warns(rn.RelnetWarning, match="'mttr'.*year"):
        assert row("mttf (yrs),mttr", "9,3").attributes == {"time_unit": "year"}


@pytest.mark.parametrize("title", ["Bidirectional", "two-way", "is undirected"])
def test_two_way_is_the_opposite_of_directed(row, title):
    assert [edge.directed for edge in row(title, "yes\ns,t,b,no").edges] == [False, True]


@pytest.mark.parametrize(
    "text, said",
    [
        ('model = "Weibull(shape=2, scale=3000)"', '{ type = "Weibull", shape = 2, scale = 3000 }'),
        ('model = "Exponential(1000)"', "Write a table, such as"),
        ("reliability = 0.9", "goes in 'model'"),
        ("zzz = 1", "'capacity', 'attributes'."),
        ('directed = "no"', "true or false"),
        ("bidirectional = true", "two-way unless"),
        ("model = { mttf = 100 }", '{ type = "Exponential", mttf = 100 }'),
    ],
)
def test_slips_in_toml_get_the_right_spelling(load, text, said):
    with pytest.raises(rn.FileFormatError, match=re.escape(said)):
        load(EDGE.format(text), "toml")


def test_a_parameter_may_have_brackets_and_a_unit_any_spelling(load):
    net = load(EDGE.format('model = "pump (old)"') + '\nattributes.time_unit = "Hrs"', "toml")
    assert (net.components["a"], net.attributes) == ("pump (old)", {"time_unit": "hour"})


def test_swapped_arguments_are_named():
    with pytest.raises(rn.ModelError, match="swapped"):
        rn.save("x.toml", rn.series("a"))


@pytest.mark.parametrize("suffix", ["toml", "json", "graphml", "gml"])
@pytest.mark.parametrize("what", ["nodes", "components"])
def test_two_unicode_forms_of_a_name_give_a_warning(tmp_path, suffix, what):
    net = rn.Network()
    with warnings.catch_warnings(action="ignore"):
        for end, name in zip("st", ("\xe9", "e\u0301"), strict=True):
            net.add_edge(*((end, name, end) if what == "nodes" else ("s", "t", name)), 0.9)
        rn.save(net, tmp_path / f"a.{suffix}")
    with pytest.warns(rn.RelnetWarning, match=f"Unicode forms.*two {what}"):
        rn.load(tmp_path / f"a.{suffix}")


def test_two_unicode_forms_are_one_name_in_a_table_and_in_the_goal(load):
    net = load("from,to\ns,\xe9\ne\u0301,t", terminals="e\u0301")
    assert (len(net.nodes), net.terminals) == (3, "\xe9")


def test_model_data_in_a_graph_file_is_named(load):
    with pytest.warns(rn.RelnetWarning, match="'mttr'"):
        load("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 mttr 4 ] ]", "gml")
