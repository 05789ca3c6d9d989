"""What was not a hole comes back as it was, and what cannot be kept is refused before the fit."""

import datetime
import gzip
import os
import stat
import zipfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps
from pyarrow import parquet

import mcbench
from mcbench.formats.rasters.opening import read_raster
from tests.estimator.samples import MAKERS, PROFILE, bytes_of, content_of, exif, smooth

MASKED = "--mask mask.png --holes white"
TABLES = ["t.csv", "t.tsv", "t.csv.gz", "t.xlsx", "t.parquet"]


@pytest.fixture
def scene(run):
    """A smooth array, and a mask that is white on a few holes."""
    rng = np.random.default_rng(0)
    holes = rng.random((20, 24)) < 0.05
    Image.fromarray(holes).save("mask.png")
    return smooth(rng), holes


def make_table(path, rng, share):
    x = rng.normal(size=30)
    words = rng.choice([" lead", "trail ", "+44 20 0000", "-", 'ü,"q"', "007"], 30)
    frame = pd.DataFrame({"word": words, "x": x.round(3), "y": (2 * x).round(2), "n": pd.array(x.round(), "Int64")})
    holes = np.c_[np.zeros(30, bool), rng.random((30, 3)) < share]
    frame = frame.mask(holes)
    if path.suffix == ".parquet":
        frame.attrs["by"] = "somebody"
        frame.to_parquet(path)
    elif path.suffix == ".xlsx":
        with pd.ExcelWriter(path, engine="openpyxl") as book:
            frame.to_excel(book, sheet_name="data", index=False)
            book.book.create_sheet("notes")["A1"] = "=data!B2"
    else:
        frame.to_csv(path, index=False, sep="\t" if path.suffix == ".tsv" else ",")
    return holes


def table_content(path):
    if path.suffix == ".parquet":
        return pd.read_parquet(path).astype(str).fillna("").to_numpy(), parquet.read_schema(path).to_string()
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if name not in ("xl/workbook.xml", "xl/worksheets/sheet1.xml")]
            others = [archive.read(name) for name in names]
        return np.array(list(openpyxl.load_workbook(path)["data"].values)[1:], object), others
    header = (gzip.open if path.suffix == ".gz" else open)(path, "rt").readline()
    return pd.read_csv(path, sep="\t" if "\t" in header else ",", dtype=str, keep_default_na=False).to_numpy(), header


@pytest.mark.parametrize("share", [0, 0.1])
@pytest.mark.parametrize("name", [*MAKERS, *TABLES])
def test_every_format_differs_only_in_its_holes(run, name, share):
    rng, path, out = np.random.default_rng(list(name.encode())), Path(name), Path(f"out-{name}")
    if name in TABLES:
        holes, read, options = make_table(path, rng, share), table_content, ""
    else:
        MAKERS[name](path, smooth(rng))
        holes, read, options = rng.random((20, 24)) < share, content_of, MASKED
        Image.fromarray(holes).save("mask.png")
    said = run(f"complete {name} -o {out} {options}")
    (before, about), (after, kept) = read(path), read(out)
    assert kept == about
    assert (after.shape, after.dtype) == (before.shape, before.dtype)
    assert "leaves out" not in said
    if path.suffix == ".jpg" and share:
        assert np.abs(after - before)[~holes].mean() < 1.5
    else:
        assert_array_equal(after[~holes], before[~holes])
    if share and name in TABLES:
        assert (after[holes] != before[holes]).all()
    elif share:  # What the holes hid was smooth, so it is found again.
        truth, found = read_raster(path).astype(float), read_raster(out)
        assert np.abs(found - truth)[holes].mean() < 0.1 * np.ptp(truth)


@pytest.mark.parametrize("name", [name for name in MAKERS if name.endswith(("png", "tif", "hdr", "mat"))])
def test_the_fills_are_written(run, scene, name):
    truth, holes = scene
    MAKERS[name](Path(f"whole-{name}"), truth)
    MAKERS[name](Path(name), np.where(holes[..., None] & [1, 1, 1, 0] > 0, 1 - truth, truth))
    run(f"complete {name} -o out-{name} {MASKED}")
    whole, spoilt, out = (read_raster(Path(f"{each}{name}")).astype(float) for each in ("whole-", "", "out-"))
    assert np.abs(out - whole)[holes].mean() < 0.4 * np.abs(spoilt - whole)[holes].mean()


@contextmanager
def files_limited_to(size):
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize(
    ("name", "out"),
    [
        *(
            (name, name)
            for name in ("rgb.png", "rgb.jpg", "lzw.tif", "v5.mat", "v73.mat", "cube.hdr", "cube.npy", *TABLES)
        ),
        *(("rgb.png", f"o.{suffix}") for suffix in ("jpg", "tif", "mat", "hdr", "npy")),
    ],
)
def test_an_old_file_stays_whole_and_private(run, scene, name, out):
    if name in TABLES:
        make_table(Path(name), np.random.default_rng(0), 0.1)
    else:
        MAKERS[name](Path(name), scene[0])
    run(command := f"complete {name} -o {out} --overwrite {'' if name in TABLES else MASKED}")
    Path(out).chmod(0o600)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with files_limited_to(300):
        assert "File too large" in run(command, 2)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
    run(command)
    assert stat.S_IMODE(os.stat(out).st_mode) == 0o600  # noqa: PTH116


def test_a_mask_needs_its_colour(run, scene):
    MAKERS["rgb.png"](Path("in.png"), scene[0])
    count = scene[1].sum()
    said = run("complete in.png --mask mask.png -o out.png", 2)
    assert f"--holes white would replace {count} pixels, and --holes black {480 - count}" in said


@pytest.mark.parametrize(
    ("stroke", "ground", "colour"),
    [
        ((255, 0, 0, 255), (0, 0, 0, 255), "white"),
        ((0, 0, 255, 255), (255,) * 4, "black"),
        ((0, 0, 0, 255), (0,) * 4, "black"),
    ],
)
def test_a_coloured_mask_marks_whole_pixels(run, scene, stroke, ground, colour):
    truth, holes = bytes_of(scene[0][..., :3]), scene[1][..., None]
    Image.fromarray(truth * ~holes).save("in.png")
    Image.fromarray(np.where(holes, stroke, ground).astype(np.uint8)).save("mask.png")
    run(f"complete in.png --mask mask.png --holes {colour} -o out.png")
    assert_allclose(np.array(Image.open("out.png"), int), truth, atol=15)


def test_a_declared_code_is_a_hole_and_no_fill_is_that_code(run):
    truth = np.add.outer(np.arange(20), np.arange(24)).astype(np.int16) - 20
    heights = np.where(np.isin(truth, [0]), 0, truth)
    tifffile.imwrite("in.tif", heights, extratags=[(42113, "s", 0, "0")])
    assert "with 20 holes" in run("complete in.tif -o out.tif")
    assert set(np.abs(tifffile.imread("out.tif"))[truth == 0]) == {1}


@pytest.mark.parametrize("name", ["in.png", "in.tif"])
def test_what_is_transparent_is_a_hole_only_with_no_mask(run, scene, name):
    truth, holes = bytes_of(scene[0]), scene[1]
    clear = np.roll(holes, 1, axis=1) | np.roll(holes, 9, axis=0)
    Image.fromarray(given := truth * ~clear[..., None]).save(name)
    run(f"complete {name} -o out-{name}")
    out = np.array(Image.open(f"out-{name}"), int)
    assert_allclose(out[..., :3], truth[..., :3], atol=15)
    assert_array_equal(out[..., 3], np.where(clear, 255, truth[..., 3]))
    run(f"complete {name} -o out-{name} {MASKED}")
    out = np.array(Image.open(f"out-{name}"), int)
    assert_array_equal(out[..., 3], given[..., 3])
    assert_array_equal(out[clear], given[clear])
    assert_allclose(out, given, atol=15)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_mask_lies_on_the_picture_as_it_is_shown(run, scene, orientation):
    Image.fromarray(bytes_of(scene[0][..., :3])).save("in.png", exif=exif(orientation))
    shown = np.array(ImageOps.exif_transpose(Image.open("in.png")))
    assert_array_equal(read_raster(Path("in.png")), shown)
    Image.fromarray(holes := np.indices(shown.shape[:2]).sum(axis=0) == 3).save("mask.png")
    for out in "out.png", "out.tif":
        run(f"complete in.png -o {out} {MASKED}")
        assert_array_equal(np.array(ImageOps.exif_transpose(Image.open(out)))[~holes], shown[~holes])


@pytest.mark.parametrize(("name", "out"), [("rgb.jpg", "o.png"), ("rgb.jpg", "o.tif"), ("alpha.png", "o.jpg")])
def test_another_format_gets_what_it_can_hold(run, scene, name, out):
    MAKERS[name](Path(name), scene[0])
    said = run(f"complete {name} -o {out} {MASKED}")
    with Image.open(out) as picture:
        assert (picture.info["icc_profile"], picture.getexif()[306]) == (PROFILE, exif()[306])
        assert_allclose(np.array(picture.info["dpi"], float), 300, atol=0.1)
    assert ("its transparency" if name == "alpha.png" else "its comments and XMP") in said
    assert "its colour profile; its resolution; its EXIF" in run(f"complete {name} -o o.npy {MASKED}")


def test_white_is_zero_looks_the_same_in_another_format(run, scene):
    MAKERS["white.tif"](Path("in.tif"), scene[0])
    assert "its georeferencing" in run(f"complete in.tif -o o.png {MASKED}")
    assert_array_equal(np.array(Image.open("o.png"))[~scene[1]], 65535 - tifffile.imread("in.tif")[~scene[1]])


def test_what_cannot_be_kept_is_refused_before_the_fit(run, scene, monkeypatch):
    monkeypatch.setattr("mcbench.estimator.estimate.select", None)
    first, second = (Image.fromarray(bytes_of(scene[0][..., at : at + 3])) for at in (0, 1))
    first.save("film.png", save_all=True, append_images=[second])
    first.save("two.jpg", "MPO", save_all=True, append_images=[second])
    first.save("pyramid.tif", save_all=True, append_images=[second.reduce(2)])
    first.save("lossy.tif", compression="jpeg")
    causes = {"film.png": "animated", "two.jpg": "several pictures", "pyramid.tif": "overviews", "lossy.tif": "JPEG"}
    for name, cause in causes.items():
        assert cause in run(f"complete {name} -o out-{name} {MASKED}", 2)


def test_envi_is_replaced_in_its_own_two_files(run, scene):
    MAKERS["cube.hdr"](Path("in.hdr"), np.where(scene[1][..., None], -3.333, scene[0]))
    assert "choose another name" in run("complete in.img -o in.hdr", code=2)
    Path("in.img").rename("in.dat")
    run("complete in.hdr -o in.hdr --overwrite")
    assert_allclose(read_raster(Path("in.hdr")), 3000 * scene[0], atol=100)
    assert not Path("in.img").exists()


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["x", "shift", "took", "town"])
    for row in range(30):
        cells = [
            row + 0.5,
            datetime.time(6 + 8 * (row // 15)),
            datetime.timedelta(minutes=60 + row),
            ["Rom", " Oslo "][row // 15],
        ]
        book.active.append([None if row == 4 + at and at else cell for at, cell in enumerate(cells)])
    book.save("t.xlsx")


def rewrite(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()))


def test_a_workbooks_fills_have_their_columns_type(run):
    workbook()
    run("complete t.xlsx -o o.xlsx")
    sheet = openpyxl.load_workbook("o.xlsx").active
    assert (sheet["B7"].value, sheet["D9"].value) == (datetime.time(6), "Rom")
    assert abs(sheet["C8"].value - datetime.timedelta(minutes=66)) < datetime.timedelta(seconds=40)


def test_a_workbooks_type_follows_its_suffix(run):
    workbook()
    run("complete t.xlsx -o t.xlsm")
    link = '<Relationship Id="v" Type="vbaProject" Target="vbaProject.bin"/></Relationships>'
    rewrite(
        "t.xlsm", "macro.xlsm", lambda text: text.replace("</Relationships>", link) if "styles.xml" in text else text
    )
    with zipfile.ZipFile("macro.xlsm", "a") as archive:
        assert b"macroEnabled" in archive.read("[Content_Types].xml")
        archive.writestr("xl/vbaProject.bin", "code")
    assert "macros" not in run("complete macro.xlsm -o o.xlsm")
    assert zipfile.ZipFile("o.xlsm").read("xl/vbaProject.bin") == b"code"
    assert "leaves out the macros" in run("complete macro.xlsm -o o.xlsx")
    with zipfile.ZipFile("o.xlsx") as archive:
        everything = b"".join(name.encode() + archive.read(name) for name in archive.namelist())
    assert b"vbaProject" not in everything
    assert b"macroEnabled" not in everything
    Path("t.csv").write_text("a,b\n1,\n2,3\n")
    assert "cannot write a table as .xlsm" in run("complete t.csv -o o.xlsm", 2)


def test_a_strict_workbook_is_named(run):
    workbook()
    usual, strict = "schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"
    rewrite("t.xlsx", "strict.xlsx", lambda text: text.replace(usual, strict))
    assert "Strict Open XML" in run("complete strict.xlsx -o o.xlsx", 2)


@pytest.mark.parametrize("height", [12, 300])
def test_a_tables_model_holds_rows_only_for_pairs(run, height):
    x = np.random.default_rng(0).normal(size=height).cumsum().round(5)
    frame = pd.DataFrame(
        {"name": [f"secret{row}" for row in range(height)], "x": x, "y": np.where(x == x[3], np.nan, 2 * x)}
    )
    frame.assign(date=pd.date_range("2024", periods=height)).to_csv("t.csv", index=False)
    assert "holds" not in run("complete t.csv -o o.csv --save model")
    with np.load("model") as stored:
        assert b"secret" not in stored["about"].tobytes()
        assert not any(height in array.shape[:1] and array.ndim > 1 for array in stored.values())
    run("predict model t.csv -o new.csv")
    assert pd.read_csv("new.csv")["y"][3] == pytest.approx(pd.read_csv("o.csv")["y"][3], abs=0.05)
    Path("pairs.csv").write_text("row,column\nsecret3,y\n")
    assert "holds the rows' ids and values" in run("complete t.csv --pairs pairs.csv -o o.csv --save model")
    assert mcbench.load("model").predict([("secret3", "y")]) == pytest.approx(
        pd.read_csv("o.csv")["prediction"], rel=1e-4
    )


def test_exclusions_for_each_user():
    rng = np.random.default_rng(0)
    cells = np.argwhere(rng.random((20, 12)) < 0.4)
    model = mcbench.fit(pd.DataFrame(cells, columns=["user", "item"]).assign(rating=cells.sum(axis=1) % 5))
    every = model.recommend([1, 2, 3], 12)
    pairs = every.query("user < 3 and rank == user")[["item", "user"]]
    expected = every.drop(pairs.index)[["user", "item"]].to_numpy()
    listed = list(zip(pairs["user"], pairs["item"], strict=True))
    for exclude in pairs, pl.from_pandas(pairs), listed, np.array(listed), {user: [item] for user, item in listed}:
        assert_array_equal(model.recommend([1, 2, 3], 12, exclude=exclude)[["user", "item"]], expected)
    for options in {"among": pairs}, {"among": {1: [2]}}, {"exclude": pairs[["item"]]}, {"exclude": iter(listed)}:
        with pytest.raises(ValueError, match=r"flat list|2 ids"):
            model.recommend(1, **options)
