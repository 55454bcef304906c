import base64
import math
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import relnet as rn


class Page(HTMLParser):
    """A report's tags, its images, and its text by section."""

    def __init__(self, outcome):
        super().__init__()
        assert outcome.status == 0, outcome.err
        self.tags, self.images, self.links, self.text = set(), [], [], {"": ""}
        self.feed(Path("report.html").read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.add(tag)
        self.links += [attributes[name] for name in ("src", "href") if name in attributes]
        if tag == "section":
            self.text[attributes["id"]] = ""
        if tag == "img":
            svg = base64.b64decode(attributes["src"].partition(",")[2])
            self.images.append(ElementTree.fromstring(svg))

    def handle_data(self, data):
        self.text[list(self.text)[-1]] += f"{data}|"


def test_a_report_of_two_designs_has_every_part_and_needs_nothing_else(relnet):
    models = "--set 'a=Exponential(mttf=10)' --set 'b=Exponential(mttf=10)'"
    page = Page(relnet(f"report one.csv pair.csv {models} --time 1"))
    failure = -math.expm1(-0.1)
    assert "“pair” is the most reliable design at t = 1" in page.text["ranking"]
    assert f"|{failure**2:.6g}|reduction|exact|" in page.text["results"]
    assert "|2|a, b|" in page.text["smallest-cut-sets"]
    assert f"|a|{failure:.6g}|1|" in page.text["importance"]
    assert "while b works" in page.text["inputs"]
    assert len(page.images) == 6
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert "Not available" not in "".join(page.text.values())


def test_names_stay_text_in_the_page_and_its_pictures(relnet):
    name = '"><script>x</script> $\\x$'
    net = rn.Network(source=name, name=name)
    net.add_edge(name, "t", name, 0.9)
    rn.save(net, "odd.json")
    page = Page(relnet("report odd.json one.csv --set a=0.8 --title '</title><script>'"))
    assert "script" not in page.tags
    assert not any(part.tag.endswith("script") for svg in page.images for part in svg.iter())
    assert all(name in page.text[part] for part in ("ranking", "importance", "inputs"))


def test_a_part_out_of_reach_says_why_and_the_rest_is_there(relnet):
    page = Page(relnet("report bridge.csv pair.csv --reliability 0.9 --method reduction"))
    assert "Not available" in page.text["ranking"]
    assert "|pair|0.99|0.01|" in page.text["results"]
    assert "bridge: not available" in page.text["results"]
    assert "4 minimal cut sets" in page.text["smallest-cut-sets"]


def test_a_sampled_result_has_its_interval_and_seed(relnet):
    page = Page(relnet("report one.csv --set a=0.9 --method monte_carlo --samples 1e4 --seed 7"))
    assert "unreliability from" in page.text["results"]
    assert "10,000 trials, seed 7, 95% interval" in page.text["results"]


def test_a_held_state_is_told_before_the_results_and_may_concern_one_design(relnet):
    page = Page(relnet("report one.csv pair.csv --set a=0.9 --set b=0.8 --given b=failed"))
    assert "All results assume that 'b' is failed." in page.text[""]
    assert "neither is shown to be the better" in page.text["ranking"]
    assert "Not available" not in "".join(page.text.values())


def test_warnings_reach_both_the_reader_and_the_author(relnet):
    Path("apart.csv").write_text("from,to,reliability\ns,a,0.9\nb,t,0.9\n")
    outcome = relnet("report apart.csv")
    assert "Warning:" in Page(outcome).text[""]
    assert outcome.err.count("relnet: warning:") == 1


def test_assumptions_without_values_still_give_a_ranking(relnet):
    page = Page(relnet("report one.csv pair.csv --assume 'a < b'"))
    assert "pair" in page.text["ranking"]
    assert "Not available" not in page.text["ranking"]
    assert "no value" in page.text["results"]
