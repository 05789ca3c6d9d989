import json
import re
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from PIL import Image

from mcbench import progress

TEXT = {"dtype": str, "keep_default_na": False}


@pytest.fixture
def wide(run, low_rank):
    truth, holed = low_rank((40, 8))
    frame = pd.DataFrame(holed.round(3), columns=list("abcdefgh"))
    frame.insert(0, "id", [f"{row:03}" for row in range(40)])
    frame.assign(note="=1+1").to_csv("wide.csv", index=False, float_format="%.4f")
    return truth, frame


@pytest.fixture
def long(run, low_rank):
    truth, holed = low_rank((40, 15))
    frame = pd.DataFrame(holed).add_prefix("i").rename_axis(index="user", columns="item").stack().dropna()
    (frame := frame.rename("rating").reset_index()).to_csv("long.csv", index=False)
    return truth, frame


def test_a_wide_table_comes_back_as_it_was(run, wide):
    before = Path("wide.csv").read_text().replace(",", ";").replace(".", ",")
    Path("wide.csv").write_text(f"Survey\n# a comment\n\n{before}")
    said = run("complete wide.csv -o out.csv")
    assert re.search(r"(?s)wide table of 40 rows.*'id'.*'note'.*The model is.*Expected error.*column means", said)
    lines = Path("out.csv").read_text().splitlines()
    assert lines[:3] == ["Survey", "# a comment", ""]
    for old, new in zip(before.splitlines(), lines[3:], strict=True):
        for given, cell in zip(old.split(";"), new.split(";"), strict=True):
            assert cell == given.replace("=", "'=") or (not given and re.fullmatch(r"-?\d+,\d+", cell))
    filled = pd.read_csv("out.csv", sep=";", decimal=",", skiprows=3).iloc[:, 1:9]
    assert np.sqrt(np.mean((filled - wide[0]).to_numpy()[wide[1].iloc[:, 1:].isna()] ** 2)) < 0.4 * wide[0].std()


def test_output_formats_agree_and_text_stays_text(run, wide):
    for name in "out.csv.gz", "out.xlsx", "out.parquet":
        run(f"complete wide.csv -o {name}")
    cell = openpyxl.load_workbook("out.xlsx").active["J2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    tables = pd.read_csv("out.csv.gz", dtype={"id": str}), pd.read_excel("out.xlsx", dtype={"id": str})
    for table in tables:
        pd.testing.assert_frame_equal(table.iloc[:, :9], pd.read_parquet("out.parquet").iloc[:, :9])


def test_new_rows_of_a_wide_table(run, wide):
    run("complete wide.csv -o out.csv --save model")
    wide[1].iloc[:5, ::-1].to_csv("new.csv", index=False)
    wide[1].iloc[[3]].assign(note="x").to_csv("bare.csv", index=False, header=False)
    run("predict model new.csv -o new-out.csv")
    run("predict model bare.csv -o bare-out.csv")
    fitted, folded = (pd.read_csv(name)[list("abcdefgh")] for name in ("out.csv", "new-out.csv"))
    np.testing.assert_allclose(folded, fitted[:5], atol=0.05)
    np.testing.assert_allclose(pd.read_csv("bare-out.csv", header=None).iloc[0, 1:9].astype(float), folded.iloc[3])


def test_pairs_top_and_every_cell_agree(run, long):
    Path("pairs.csv").write_text("Wanted\nitem,user,why\ni3,39,@a\nnew,2,b\ni0,007,c\ni0,7,d\ni3,39,e\nnew,new,f\n")
    assert "6 pairs; 3 with an unknown id" in run("complete long.csv --pairs pairs.csv -o out.csv --save model")
    run("predict model pairs.csv -o again.csv")
    assert Path("again.csv").read_text() == Path("out.csv").read_text()
    out = pd.read_csv("out.csv", **TEXT)
    assert list(out) == ["item", "user", "why", "prediction"]
    assert list(out["why"]) == ["'@a", *"bcdef"]
    assert float(out["prediction"][0]) == pytest.approx(long[0][39, 3], abs=0.4)
    assert float(out["prediction"][5]) == pytest.approx(long[1]["rating"].mean(), abs=0.05 * long[0].std())

    run("complete long.csv -o all.csv")
    run("complete long.csv --top 2 --rank-by rating -o top.csv")
    whole = pd.read_csv("all.csv").merge(long[1], "left", ["user", "item"], suffixes=("", "_given"))
    given = whole.dropna()
    assert len(whole) == 600
    np.testing.assert_allclose(given["rating"], given["rating_given"], rtol=1e-12)
    unseen = whole[whole["rating_given"].isna()].sort_values(["user", "rating"], ascending=[True, False])
    top = pd.read_csv("top.csv")
    np.testing.assert_array_equal(top[["user", "prediction"]], unseen.groupby("user").head(2)[["user", "rating"]])


def test_new_rows_of_a_long_table(run, long):
    truth, frame = long
    frame[frame["user"] < 39].to_csv("old.csv", index=False)
    frame[frame["user"] == 39].to_csv("new.csv", index=False)
    Path("pairs.csv").write_text("".join(f"39 i{item}\n" for item in range(15)))
    run("complete old.csv --save model --rank-by rating")
    assert "15 with an unknown id" in run("predict model pairs.csv -o out.csv")
    assert "15 pairs." in run("predict model pairs.csv --fold-in new.csv -o out.csv")
    out = pd.read_csv("out.csv")
    np.testing.assert_allclose(out["prediction"], truth[39], atol=0.3)
    run("predict model new.csv --top 1 -o top.csv")
    unseen = out[~out["item"].isin(frame["item"][frame["user"] == 39])]
    assert list(pd.read_csv("top.csv")["item"]) == [unseen["item"][unseen["prediction"].idxmax()]]


def test_a_picture_and_an_array(run):
    rng = np.random.default_rng(0)
    picture = (np.einsum("i,j,k", np.linspace(0.2, 1, 24), np.linspace(1, 0.3, 20), [250, 180, 90])).astype(np.uint8)
    seen = rng.random((24, 20)) < 0.6
    Image.fromarray(picture * seen[..., None]).save("in.png")
    Image.fromarray(seen).save("mask.png")
    run("complete in.png --mask mask.png --holes black -o out.png")
    out = np.asarray(Image.open("out.png"))
    np.testing.assert_array_equal(out[seen], picture[seen])
    assert np.abs(out.astype(int) - picture)[~seen].mean() < 3
    np.save("in.npy", np.where(seen, picture[..., 0], np.nan).astype(np.float32))
    run("complete in.npy -o out.npy --save model")
    run("predict model in.npy -o again.tif")
    assert np.load("out.npy").dtype == np.float32
    np.testing.assert_allclose(np.load("out.npy"), np.asarray(Image.open("again.tif")), atol=3)
    assert "use .npy" in run("complete in.npy -o out.jpg", 2)


def test_three_entries(run):
    Path("t.csv").write_text("user,item,rating\na,x,1\na,y,2\nb,x,6\n")
    assert "a,y,2.0\nb,x,6.0\nb,y,3.0\n" in run("complete t.csv -o -")
    Path("t.csv").write_text("user,item,rating,note\nc,x,,new\na,x,1,\na,y,2,\nb,x,6,\n")
    run("complete t.csv -o o.csv")
    assert Path("o.csv").read_text() == Path("t.csv").read_text().replace(",,new", ",3.0,new")


def test_inputs_and_old_outputs_are_safe(run, wide):
    Path("link.csv").symlink_to("wide.csv")
    before = Path("wide.csv").read_text()
    for command in "-o wide.csv", "-o link.csv", "-o out.csv --save wide.csv":
        assert "--overwrite" in run(f"complete wide.csv {command}", 2)
    Path("out.xlsx").write_text("old")
    Path("bell.csv").write_text("name,x\n\a,1\nb,\n")
    assert "cannot hold" in run("complete bell.csv -o out.xlsx", 2)
    assert (Path("wide.csv").read_text(), Path("out.xlsx").read_text()) == (before, "old")
    run("complete wide.csv -o link.csv --overwrite")
    assert not pd.read_csv("wide.csv").isna().any().any()


def test_our_own_marks_are_no_part_of_an_id(run):
    Path("t.csv").write_text(
        "user,@item,rating\n=1+1,<b>x</b>,3\n$x_$,a/b,4\n=1+1,a/b,2\n-5,@x,1\n$x_$,@x,5\n-5,a/b,2\n"
    )
    run("complete t.csv -o o.csv --save model")
    assert "9 pairs." in run("predict model o.csv -o again.csv")
    assert set(pd.read_csv("again.csv", **TEXT)["user"]) == {"'=1+1", "$x_$", "-5"}
    assert "0 new rows, and added to 3 that the model knew." in run("predict model o.csv --top 1 -o top.csv")
    Path("wide.csv").write_text("name,+a,=b\nx,1,2\ny,3,\n")
    run("complete wide.csv -o o.csv --save model --layout wide")
    assert "lacks" not in run("predict model o.csv -o again.csv")
    assert Path("again.csv").read_text() == Path("o.csv").read_text()


def test_a_row_of_units_stays(run):
    Path("t.csv").write_text("name,height,weight\n,-,-\nAda,1.62,55\nBo,1.8,-\n")
    lines = run("complete t.csv -o -").splitlines()
    assert {",-,-", "Ada,1.62,55"} < set(lines)
    assert "Bo,1.8,-" not in lines


def test_another_encoding(run, caplog):
    Path("t.csv").write_text("Имя,x\nИлья,1.80\nЮля,\n", "cp1251")
    run("complete t.csv -o o.csv")
    run("complete t.csv -o o.csv --encoding cp1251")
    assert caplog.text.count("t.csv as Windows-1252") == 1
    assert Path("o.csv").read_text("utf-8") == "\ufeffИмя,x\nИлья,1.80\nЮля,1.8\n"
    assert "--encoding is 'hex'" in run("complete t.csv -o o.csv --encoding hex", 2)
    assert "set --encoding" in run("complete t.csv -o o.csv --encoding utf-8", 2)


def test_a_sparse_mat_file(run):
    scipy.io.savemat("t.mat", {"data": scipy.sparse.csc_array([[1.0, 2], [6, 0]])})
    assert "row,column,value\n1,1,1.0\n1,2,2.0\n2,1,6.0\n2,2,3.0\n" in run("complete t.mat -o -")


@pytest.mark.parametrize("output", ["-o o.csv", "-o o.csv.gz", "-o o.parquet", "-o o.xlsx", "--save model"])
def test_a_limit_on_file_size_names_the_file(run, output):
    resource = pytest.importorskip("resource")
    Path("t.csv").write_text("name,x\n" + "".join(f"n{row**9},{row or ''}\n" for row in range(200)))
    run("complete t.csv -o -")  # so that no kernel is left to store
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, before[1]))
    try:
        said = run(f"complete t.csv {output}", 2)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert f"{output.split()[1]} was not written: File too large" in said
    assert list(Path().iterdir()) == [Path("t.csv")]


def test_a_log_follows_each_stage(run, long, monkeypatch):
    monkeypatch.setattr(progress, "LOG_SECONDS", 0)
    assert re.search(r"(?s)Reading long.csv: .*Fitting: .*Writing o.csv: 600", run("complete long.csv -o o.csv"))


def test_messages_name_flags(run):
    Path("t.csv").write_text("user,item,rating\na,x,1\na,x,2\n")
    assert "--duplicates to mean or last" in run("complete t.csv -o out.csv", 2)
    assert "a,x,1.5" in run("complete t.csv -o - --duplicates mean --columns 1,item,3")


def test_a_model_is_checked(run):
    Path("t.csv").write_text("a,b\n1,2\n3,\n")
    run("complete t.csv --save model")
    with np.load("model", allow_pickle=False) as stored:
        arrays = dict(stored)
    later = json.dumps(json.loads(arrays["about"].tobytes()) | {"format": 5}).encode()
    for change, message in [
        ({"about": np.frombuffer(later, np.uint8)}, "format 5"),
        ({"0": arrays["0"][:1]}, "damaged"),
        ({"0": arrays["0"].astype(object)}, "damaged"),
    ]:
        np.savez("other.npz", **arrays | change)
        assert message in run("predict other.npz t.csv -o out.csv", 2)
    assert "not a model" in run("predict t.csv t.csv -o out.csv", 2)


def test_movielens(run, data_dir):
    for name in "u1.base", "u1.test":
        Path(name).symlink_to(data_dir / "ml-100k" / name)
    run("complete u1.base --pairs u1.test -o out.csv")
    truth = np.loadtxt("u1.test")[:, 2]
    assert np.sqrt(np.mean((pd.read_csv("out.csv")["prediction"] - truth) ** 2)) <= 0.890


@pytest.mark.parametrize(
    ("kind", "options", "result"),
    [("table", "--typed", "filled"), ("ratings", "", "predicted"), ("ratings", "--top 2 --replace", "top")],
)
def test_format_2_stays_readable(run, kind, options, result):
    """format2/ was written from generated data when the format was new. Never write it again."""
    shutil.copytree(Path(__file__).with_name("format2"), "made")
    run(f"predict made/{kind}.model made/{kind}.csv -o out.csv {options}")
    if "score" in (out := pd.read_csv("out.csv")):  # which lists then called the prediction
        out["prediction"] = out.pop("score")
    pd.testing.assert_frame_equal(out, pd.read_csv(f"made/{result}.csv"), rtol=1e-4)
