import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcbench.config.yaml_file import read_yaml
from mcbench.formats import streams
from mcbench.formats.encoding import guess_encoding

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@given(st.text('ab12é°€=" ,;\t\n#-.', max_size=30), st.sampled_from(ENCODINGS))
def test_a_small_table_is_decoded_as_it_was_saved(text, encoding):
    raw = (text := f"id,x\n{text}\n").encode(encoding)
    assert raw.decode(guess_encoding(raw, "t")) == text


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("zeros", range(4))
def test_the_first_accent_may_come_late(tmp_path, monkeypatch, encoding, zeros):
    monkeypatch.setattr(streams, "LONGEST_LINE", 64)
    (tmp_path / "t").write_text(text := "1,2,3\n" * 20 + "0" * zeros + "1,é€é€é€,3\n", encoding)
    assert "".join(streams.text_blocks(streams.File(tmp_path / "t"))) == text


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_config(tmp_path, caplog, encoding):
    (tmp_path / "c.yaml").write_text("name: café\n", encoding)
    assert read_yaml(tmp_path / "c.yaml")[0] == {"name": "café"}
    assert caplog.text.count("Windows-1252") == (encoding == "cp1252")


def test_the_loader_names_windows_1252_or_takes_an_encoding(load, title, tmp_path, caplog):
    (tmp_path / "t.csv").write_text("user,item,rating\nИлья,a,1\n", "cp1251")
    title("table", path="t.csv")
    assert "t.csv as Windows-1252" in caplog.text
    assert load("table", path="t.csv").labels[0] == ["Èëüÿ"]
    assert load("table", path="t.csv", encoding="cp1251").labels[0] == ["Илья"]
