"""Edge lists: files as people save them, mistakes in them, and writing."""

import datetime
import re
import zipfile

import openpyxl
import pytest

import relnet as rn
from relnet.files.tables import read_table, write_table

CLEAN = "from,to,component,reliability,directed\ns,1,Süd,0.995,yes\n1,NA,B,0.001,\n"
EDGES = [("s", 1, "Süd", True), (1, "NA", "B", False)]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "net.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read


def workbook(folder, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(folder / "net.xlsx")
    return folder / "net.xlsx"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("0.995", "０．９９５"),
        "sep=;\r\n" + CLEAN.replace(",", ";").replace(".", ","),
        "From source to target\n\nSOURCE,Target,Part,Reliability,One-way\n"
        's ,1.0,"Süd" ,99.5\xa0%,x\n,,,,\n\xa01,NA,B,1E-03,FALSE,,\n',
        "from;to;component;Reliability (%);Type\ns;1;Süd;99,5;Directed\n1,0;NA;B;0,1%;Undirected",
    ],
)
def test_a_file_as_people_save_it_gives_the_clean_network(read, content):
    net = read(content)
    assert [edge[:4] for edge in net.edges] == EDGES
    assert net.components == {"Süd": 0.995, "B": 0.001}


@pytest.mark.parametrize(
    "text, message",
    [
        ("reliability\na,b,95", r"row 2, column C \('reliability'\).*write 95%"),
        ("reliability\na,b,", "row 2, column C.*empty"),
        ("reliability\na,b,O.9", "row 2, column C.*not a number"),
        ("reliability\na,b,n/a", "not a number"),
        ("reliability\na,b,{0.9}", "row 2, column C"),
        ("failure\na,b,1e-999", "beyond floating point"),
        ('mttf\na,b,"1,000"', "row 2, column C.*1.000 or 1000"),
        ("mttf\na,b,0", "row 2, column C"),
        ("rate (FIT)\na,b,3", "row 1, column C.*not be converted"),
        ("rate (1/h),mttf (years)\na,b,3", "column D.*not be converted"),
        ("relability\na,b,0.9", "Did you mean 'reliability'"),
        ("directd\na,b,x", "Did you mean 'directed'"),
        ("probability\na,b,0.1", "working or of failing"),
        ("source\na,b,c", "column C.*column A.*both"),
        ("directed\na,b,maybe", "neither yes nor no"),
        ("reliability\na,b,0,9", "row 2, column D.*more cells"),
        ("reliability,note\na,b,0,9,", "more cells"),
        ("reliability,rate\na,b,0.9,1", "column D.*column C"),
        ("component,reliability\na,b,P,0.9\nb,c,P,0.8", "row 3.*0.8.*0.9 in row 2"),
        ("component,reliability\na,b,P,", "row 2, column D.*'P'"),
        ("name\na,b,P\nb,c,P", "names repeat"),
        ('note\na,b,"open\nb,c,d', "row 2.*quotation mark"),
        ("note\na,02-Jan", "row 2, column B.*date"),
        ("note\na,,x", "row 2, column B.*empty"),
        ("note\n", "no edges"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_place(read, text, message):
    with pytest.raises(rn.FileFormatError, match=r"net\.csv.*" + message):
        read("from,to," + text)


def test_rows_may_use_different_models_and_a_component_needs_its_value_once(read):
    net = read(
        "from,to,component,reliability,failure,rate,mttf,km\n"
        "s,7,P\n7,007,P,,1e-18\ns,t,,,,{lam}\ns,t,s-t,,,,5e4\n007,t,,perfect,,,,2.5\n"
    )
    assert net.nodes == ("s", 7, "007", "t")
    assert net.components == {
        "P": rn.Fixed(failure=1e-18),
        "s-t#2": rn.Exponential(rate="lam"),
        "s-t": rn.Exponential(mttf=50_000),
    }
    assert (net.edges[-1].component, net.edges[-1].attributes) == (None, {"km": 2.5})


def test_a_code_page_is_assumed_only_with_a_warning(read):
    with pytest.warns(rn.RelnetWarning, match="Süd.*encoding="):
        assert "Süd" in read(CLEAN.encode("cp1252")).components
    assert read("from,to\ns,Łódź".encode("cp1250"), encoding="cp1250").nodes == ("s", "Łódź")
    with pytest.raises(rn.FileFormatError, match="line 3"):
        read("from,to\ns,Süd\n".encode() + "Süd,t".encode("cp1252"))


def test_many_nines_keep_the_digits_of_their_failure_probability(read):
    net = read("from,to,reliability\ns,t,99.9999999999999999%")
    assert rn.evaluate(net).unreliability == pytest.approx(1e-18, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    "cell, decimal, mttf",
    [("1,500", ".", 1500), ("1,500", ",", 1.5), ("1.500,5", None, 1500.5), ("1 500", None, 1500)],
)
def test_thousands_are_read_where_there_is_no_doubt(read, cell, decimal, mttf):
    net = read(f"from;to;mttf\ns;t;{cell}", decimal=decimal)
    assert net.components["s-t"] == rn.Exponential(mttf=mttf)


def test_reliability_is_one_model_or_a_column(read):
    text = "from,to,reliability,Winter\ns,a,0.9,0.5\na,t,perfect,"
    assert read(text, reliability=0.7).components == {"s-a": 0.7}
    assert read(text, reliability="winter").components == {"s-a": 0.5}
    with pytest.raises(rn.FileFormatError, match="Did you mean 'Winter'"):
        read(text, reliability="wintr")


@pytest.mark.parametrize("rows", ["s,Pump\npump,t", 's,a,"\na,b,\nb,t,"'])
def test_lookalike_names_and_swallowed_rows_give_a_warning(read, rows):
    with pytest.warns(rn.RelnetWarning, match="two nodes|further rows"):
        read("from,to,note\n" + rows)


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    def change(sheet):
        sheet["D3"].number_format = "0.0%"
        sheet["B4"].number_format = "000"
        sheet.merge_cells("C3:C4")
        sheet.parent.create_sheet("Notes", 0).append(["nothing"])

    rows = [["Plant"], ["from", "to", "component", "Reliability (%)"], ["s", 1.0, "P", 0.995]]
    net = read_table(workbook(tmp_path, [*rows, ["1", 7]], change))
    assert [edge[:3] for edge in net.edges] == [("s", 1, "P"), (1, "007", "P")]
    assert net.components == {"P": 0.995}


@pytest.mark.parametrize(
    "cell, message",
    [("=A1", "no saved result"), (datetime.date(2024, 1, 2), "date"), ("#REF!", "#REF!")],
)
def test_unusable_cells_of_a_workbook_are_refused(tmp_path, cell, message):
    with pytest.raises(rn.FileFormatError, match=f"sheet 'Sheet', row 2, column B.*{message}"):
        read_table(workbook(tmp_path, [["from", "to"], ["s", cell]]))


def test_one_of_several_plausible_sheets_must_be_named(tmp_path):
    path = workbook(tmp_path, [["from", "to"], ["s", "t"]], lambda s: s.parent.copy_worksheet(s))
    with pytest.raises(rn.FileFormatError, match="'Sheet', 'Sheet Copy'.*sheet="):
        read_table(path)
    assert read_table(path, sheet="sheet copy").nodes == ("s", "t")


@pytest.mark.parametrize(
    "content, message",
    [(b" " * 20_000_000, "when unpacked"), (b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "Entities")],
    ids=["bomb", "entities"],
)
def test_a_workbook_that_would_swell_is_refused(tmp_path, content, message):
    with (
        zipfile.ZipFile(workbook(tmp_path, [["from", "to"]])) as good,
        zipfile.ZipFile(tmp_path / "bad.xlsx", "w", zipfile.ZIP_DEFLATED) as bad,
    ):
        for name in good.namelist():
            bad.writestr(name, content if "sheet1" in name else good.read(name))
    with pytest.raises(rn.FileFormatError, match=message):
        read_table(tmp_path / "bad.xlsx")


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_what_is_written_reads_back(tmp_path, suffix):
    names = ["=1+1", "+a", "-3", "@b", "'=c", "'t Zandt", "1.0", "007", 'a,"b"\nc', "#N/A", "é"]
    models = [0.1 + 0.2, "p", rn.Fixed(failure=1e-18), rn.Exponential(mttf=1.234), None]
    net = rn.Network([5, "=1+1"], rn.ALL_NODES, 2, "Plant; north")
    for at, name in enumerate(names):
        data = {"note": name, "km": at / 7}
        net.add_edge(5, name, name, models[at % 5], negated=at == 2, capacity=at, attributes=data)
    net.add_edge(5, -8, directed=True)
    write_table(net, tmp_path / f"net{suffix}")
    back = read_table(tmp_path / f"net{suffix}")
    for part in ("edges", "components", "source", "terminals", "require", "name"):
        assert getattr(back, part) == getattr(net, part)


def test_names_are_never_written_as_formulas(tmp_path):
    net = rn.Network()
    net.add_edge("=A1", "@x", "+y", 0.9)
    write_table(net, tmp_path / "a.csv")
    write_table(net, tmp_path / "a.xlsx")
    assert (tmp_path / "a.csv").read_text().splitlines()[1] == "'=A1,'@x,'+y,0.9"
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=A1", "s")


@pytest.mark.parametrize(
    "change, named",
    [
        (lambda net: net.add_edge("s", "t", rn.series("x")), "nested"),
        (lambda net: net.set_node("s", "flange", 0.9), "failing nodes 's'"),
        (lambda net: net.add_node("alone"), "'alone'"),
        (lambda net: net.add_common_cause("fire", ["P"], 0.9), "'fire'"),
        (lambda net: net.set_component("P", rn.Weibull(2, 3, location=1)), "Weibull"),
        (lambda net: net.add_edge("s", (1, 2)), "(1, 2)"),
        (lambda net: net.add_edge("s", "t "), "'t '"),
        (lambda net: net.add_edge("s", "t", attributes={"rate": 3}), "'rate'"),
    ],
)
def test_what_a_table_cannot_hold_is_refused_and_the_old_file_stays(tmp_path, change, named):
    net = rn.Network()
    net.add_edge("s", "t", "P", 0.9)
    change(net)
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(rn.FileFormatError, match=re.escape(named)):
        write_table(net, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "old"
