import pytest

import relnet as rn
from relnet.files.atomic import replacing
from relnet.files.text import read_text
from tests.files.comparing import written


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_recognised(tmp_path, encoding):
    (tmp_path / "a").write_bytes("from,Köln\r\n".encode(encoding))
    assert read_text(tmp_path / "a") == "from,Köln\r\n"


def test_a_code_page_must_be_stated(tmp_path):
    (tmp_path / "a").write_bytes("a\nKöln".encode("cp1252"))
    assert read_text(tmp_path / "a", "cp1252") == "a\nKöln"
    with pytest.raises(rn.FileFormatError, match=r"line 2.*encoding"):
        read_text(tmp_path / "a")


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("relnet.files.text.MOST_BYTES", 3)
    with pytest.raises(rn.FileFormatError, match="limit"):
        read_text(written(tmp_path / "a", "four"))


def test_a_failed_write_leaves_only_the_old_file(tmp_path):
    with pytest.raises(KeyError), replacing(written(tmp_path / "a", "old")) as temporary:
        temporary.write_text("half")
        raise KeyError
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_writing_follows_a_link_and_keeps_permissions(tmp_path):
    real, link = written(tmp_path / "real", "old"), tmp_path / "link"
    real.chmod(0o640)
    link.symlink_to(real)
    with replacing(link) as temporary:
        temporary.write_text("new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o640,
    )


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("plnt.toml", {}, "Did you mean 'plant.toml'"),
        ("plant.yaml", {}, "no known format"),
        ("plant.dot", {}, "export only"),
        ("plant.toml", {"sheet": "A"}, "sheet does not apply"),
        ("plant.toml", {"reliability": 0.5}, "no effect"),
    ],
)
def test_a_wrong_request_is_explained(tmp_path, name, options, message):
    written(tmp_path / "plant.toml", "format=1\nseries=['a']\ncomponents.a=0.9")
    with pytest.raises(rn.FileFormatError, match=message):
        rn.load(tmp_path / name, **options)
