import h5py
import imagecodecs
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image
from scipy.io import savemat

from mcbench.errors import InputError
from mcbench.formats.rasters.opening import is_raster, read_raster
from mcbench.formats.streams import File

CUBE = np.random.default_rng(0).integers(0, 65536, (6, 5, 12), np.uint16)
DEEP = np.ascontiguousarray(CUBE[..., :3])
COLOUR = (DEEP >> 8).astype(np.uint8)


def mat_73(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file["cube"], file["wavelengths"] = CUBE.T, np.ones((12, 1))
        file.create_group("#refs#")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def plain_hdf5(path):
    with h5py.File(path, "w") as file:
        file["cube"] = CUBE


def envi(interleave, axes, big_endian=False):
    def write(path):
        header, data = path.with_suffix(".hdr"), path.with_suffix(".img")
        data.write_bytes(b"junk" + CUBE.transpose(axes).astype(">u2" if big_endian else "<u2").tobytes())
        fields = f"samples = 5\nlines = 6\nbands = 12\nheader offset = 4\ndata type = 12\ninterleave = {interleave}"
        header.write_text(f"ENVI\n{fields}\nbyte order = {int(big_endian)}\n", newline="\r\n")

    return write


def bands(path):
    path.mkdir()
    for band in range(12):
        Image.fromarray(CUBE[..., band]).save(path / f"band_{band + 1}.png")
    Image.fromarray(COLOUR).save(path / "preview.bmp")
    (path / "Thumbs.db").write_text("")


def appended(path):
    for band in range(12):
        tifffile.imwrite(path, CUBE[..., band], append=True)


def turned(path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(COLOUR)).save(path, exif=exif)


CUBES = {
    "a.npy": lambda path: np.save(path, np.asfortranarray(CUBE)),
    "v5.mat": lambda path: savemat(path, {"cube": CUBE, "bands": np.arange(12), "labels": CUBE[..., 0], "by": "x"}),
    "v73.mat": mat_73,
    "bsq.hdr": envi("bsq", (2, 0, 1)),
    "bil.img": envi("bil", (0, 2, 1), big_endian=True),
    "bip.hdr": envi("bip", (0, 1, 2)),
    "Bil.hdr": envi("Bil", (0, 2, 1)),
    "plain.h5": plain_hdf5,
    "bands": bands,
    "pages.tif": lambda path: tifffile.imwrite(path, CUBE.transpose(2, 0, 1), compression="lzw"),
    "samples.tif": lambda path: tifffile.imwrite(path, CUBE, photometric="minisblack", planarconfig="contig"),
    "appended.tif": appended,
}
PICTURES = {
    "8.png": (lambda path: Image.fromarray(COLOUR).save(path), COLOUR / 255),
    "alpha.png": (lambda path: Image.fromarray(COLOUR).convert("RGBA").save(path), COLOUR / 255),
    "palette.png": (lambda path: Image.fromarray(COLOUR).quantize(64).save(path), COLOUR / 255),
    "turned.png": (turned, COLOUR / 255),
    "turned.tif": (turned, COLOUR / 255),
    "grey16.png": (lambda path: Image.fromarray(DEEP[..., 0]).save(path), DEEP[..., :1] / 65535),
    "16.png": (lambda path: path.write_bytes(imagecodecs.png_encode(DEEP)), DEEP / 65535),
    "16.tif": (lambda path: tifffile.imwrite(path, DEEP, compression="lzw"), DEEP / 65535),
    "alpha.tif": (lambda path: Image.fromarray(COLOUR).convert("RGBA").save(path), COLOUR / 255),
    "flat.jpg": (lambda path: Image.new("L", (5, 6), 51).save(path), np.full((6, 5, 1), 0.2)),
}


@pytest.mark.parametrize("name", CUBES)
def test_every_format_gives_the_same_cube(load, tmp_path, name):
    CUBES[name](tmp_path / name)
    assert_allclose(load("hyperspectral", path=name).truth.array, (CUBE - CUBE.min()) / np.ptp(CUBE))


@pytest.mark.parametrize("name", PICTURES)
def test_a_picture_runs_from_black_to_white(load, tmp_path, name):
    write, expected = PICTURES[name]
    write(tmp_path / name)
    assert_allclose(load("image", path=name).truth.array, expected)


@pytest.mark.parametrize("name", ["a.npy", "v5.mat", "v73.mat", "bil.img", "16.png", "8.png", "16.tif"])
def test_a_file_cut_short_is_bad_input(load, tmp_path, name):
    (CUBES.get(name) or PICTURES[name][0])(path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match=name):
        load("image", path=name)


def test_two_cubes_need_a_variable(load, tmp_path):
    savemat(tmp_path / "x.mat", {"raw": CUBE, "other": DEEP})
    with pytest.raises(InputError, match="set `variable` to one of raw, other"):
        load("hyperspectral", path="x.mat")
    assert load("hyperspectral", path="x.mat", variable="other").train.shape == DEEP.shape


def test_the_samples_need_no_download(load):
    assert load("hyperspectral").train.shape == (145, 145, 200)
    data = load("image", noise=0.01)
    assert (data.train.shape, data.train.density) == ((512, 512, 3), pytest.approx(0.1, rel=1e-4))
    assert np.std(data.train.values - data.truth.predict(data.train.indices)) == pytest.approx(0.01, rel=0.02)


def test_masks_and_holes(load, tmp_path):
    seen = CUBE[..., 0] > 30000
    np.save(tmp_path / "x.npy", CUBE)
    Image.fromarray(seen).convert("RGB").save(tmp_path / "mask.png")
    train = load("hyperspectral", path="x.npy", mask="mask.png").train
    assert (~np.isnan(train.dense(np.nan)) == seen[..., None]).all()
    with pytest.raises(InputError, match=r"is 6 x 5 x 1, and the image is 3 x 3 x 12"):
        load("hyperspectral", path="x.npy", mask="mask.png", resize=[3, 3])
    counts = np.isfinite(load("image", path="x.npy", whole_pixels=True).train.dense(np.nan)).sum(axis=2)
    assert sorted(counts.ravel()) == [0] * 27 + [12] * 3
    np.save(tmp_path / "holes.npy", np.where(seen[..., None], CUBE, np.nan))
    data = load("hyperspectral", path="holes.npy", fraction=0.5)
    assert len(data.train) + len(data.test) == 12 * seen.sum()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_an_envi_header_reads_alike_however_it_was_saved(tmp_path, encoding):
    envi("bil", (0, 2, 1))(header := tmp_path / "cube.hdr")
    text = header.read_text().replace("header offset", "header\u00a0offset")
    header.write_text(f"{text}wavelength units = µm\n", encoding)
    assert is_raster(File(header))
    assert_allclose(read_raster(header), CUBE)
