"""Small files of every format that is written, each with a reader that owes nothing to mcbench.

A maker takes a smooth (height, width, 4) array from 0 to 1. Its reader gives the values as stored, and all else.
"""

import io
from pathlib import Path

import h5py
import numpy as np
import png
import scipy.io
import tifffile
from PIL import Image, ImageCms, PngImagePlugin

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
GEO = [(33550, "d", 3, (30, 30, 0)), (33922, "d", 6, (0, 0, 0, 4e5, 52e5, 0)), (42112, "s", 0, "<GDALMetadata/>")]
MATLAB = Path(scipy.io.matlab.__file__).parent / "tests/data"  # files that MATLAB itself wrote
WKT = 'PROJCS["LAEA",GEOGCS["ETRS",DATUM["D",SPHEROID["GRS_1980",6378137.0,298.257222101]]]]'


def smooth(rng, shape=(20, 24)):
    down, right = np.indices(shape)[..., None]
    return 0.5 + 0.4 * np.sin(down / rng.uniform(5, 9, 4) + right / rng.uniform(5, 9, 4))


def bytes_of(array):
    return (255 * array).astype(np.uint8)


def exif(orientation=1):
    tags = Image.Exif()
    tags[306], tags[274] = "2021:05:04 10:00:00", orientation
    tags.get_ifd(0x8769)[33434] = 0.01
    return tags


def by_pillow(mode, bands, **options):
    def make(path, array):
        picture = Image.frombytes(mode, array.shape[1::-1], bytes_of(array[..., :bands]).tobytes())
        picture.save(path, icc_profile=PROFILE, exif=exif().tobytes(), dpi=(300, 300), **options)

    return make


def by_pypng(bands, depth, **options):
    def make(path, array):
        values = (array[..., :bands] * (2**depth - 1)).round().astype(int).reshape(len(array), -1)
        writer = png.Writer(*array.shape[1::-1], greyscale=bands < 3, alpha=bands % 2 == 0, bitdepth=depth, **options)
        with path.open("wb") as file:
            writer.write(file, values.tolist())

    return make


def by_tifffile(dtype, bands, axes=(0, 1, 2), **options):
    def make(path, array):
        values = (array[..., :bands] * 250).astype(dtype).transpose(axes).squeeze()
        tifffile.imwrite(path, values, extratags=GEO, resolution=(300, 300), iccprofile=PROFILE, **options)

    return make


def with_palette(path, array):
    Image.fromarray(bytes_of(array[..., :3])).quantize(16).save(path, bits=4)


def mat(path, array):
    """The other variables are a double that is stored in bytes, a logical, and functions."""
    scipy.io.savemat(own := io.BytesIO(), {"cube": array}, do_compression=True)
    functions = (MATLAB / "some_functions.mat").read_bytes()
    others = b"".join(
        (MATLAB / name).read_bytes()[128:] for name in ("testmatrix_7.4_GLNX86.mat", "testbool_8_WIN64.mat")
    )
    before = own.getvalue()[128:] + others
    offset = int.from_bytes(functions[116:124], "little") + len(before)
    path.write_bytes(functions[:116] + offset.to_bytes(8, "little") + functions[124:128] + before + functions[128:])


def hdf5(path, array):
    is_matlab = path.suffix == ".mat"
    with h5py.File(path, "w", userblock_size=512 * is_matlab) as file:
        file.create_dataset("cube", data=array.T if is_matlab else array, compression="gzip").attrs["unit"] = "m"
        file["wavelengths"] = np.arange(4.0)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" if is_matlab else b"")


def envi(path, array):
    path.with_suffix(".img").write_bytes(b"head" + (array * 3000).astype(">i2").transpose(0, 2, 1).tobytes())
    layout = "header offset = 4\ndata type = 2\ninterleave = bil\nbyte order = 1\ndata ignore value = -9999"
    sizes = "lines = {}\nsamples = {}\nbands = {}".format(*array.shape)
    path.write_text(f"ENVI\n{sizes}\n{layout}\ncoordinate system string = {{{WKT}}}\n")


TEXT = PngImagePlugin.PngInfo()
TEXT.add_text("Author", "somebody")
TEXT.add(b"gAMA", (45455).to_bytes(4))
MAKERS = {
    "rgb.png": by_pillow("RGB", 3, pnginfo=TEXT),
    "alpha.png": by_pillow("RGBA", 4),
    "deep.png": by_pypng(4, 16, gamma=0.5),
    "interlaced.png": by_pypng(2, 8, interlace=True),
    "short.png": by_pypng(1, 2),
    "bit.png": by_pypng(1, 1),
    "palette.png": with_palette,
    "rgb.jpg": by_pillow("RGB", 3, quality=95, comment="seen", xmp=b"<x/>"),
    "grey.jpg": by_pillow("L", 1, quality=95, progressive=True),
    "cmyk.jpg": by_pillow("CMYK", 4, quality=95),
    "exif.tif": by_pillow("RGBA", 4),
    "lzw.tif": by_tifffile("u2", 3, compression="lzw", predictor=2, rowsperstrip=3, byteorder=">"),
    "tiled.tif": by_tifffile("f4", 1, compression="zlib", predictor=3, tile=(16, 16), bigtiff=True),
    "white.tif": by_tifffile("u2", 1, photometric="miniswhite"),
    "planes.tif": by_tifffile(
        "i2", 4, (2, 0, 1), photometric="minisblack", planarconfig="separate", compression="zstd"
    ),
    "pages.tif": by_tifffile("u1", 4, (2, 0, 1), photometric="minisblack", compression="packbits"),
    "palette.tif": with_palette,
    "v5.mat": mat,
    "v73.mat": hdf5,
    "cube.h5": hdf5,
    "cube.hdr": envi,
    "cube.npy": lambda path, array: np.save(path, array.astype(">f4")),
}


def content_of(path):
    """(height, width, samples), and all else that the file holds."""
    if path.suffix == ".png":
        width, height, rows, _ = png.Reader(bytes=path.read_bytes()).read()
        chunks = png.Reader(bytes=path.read_bytes()).chunks()
        # Interlacing, the header's last byte, is only a way to store the pixels.
        others = [(kind, data[:-1] if kind == b"IHDR" else data) for kind, data in chunks if kind != b"IDAT"]
        return np.array(list(rows)).reshape(height, width, -1), others
    if path.suffix == ".jpg":
        with Image.open(path) as picture:
            return np.atleast_3d(picture).astype(int), (picture.mode, sorted(picture.applist), picture.quantization)
    if path.suffix == ".tif":
        with tifffile.TiffFile(path) as file:
            array, axes = file.asarray(), file.series[0].axes
            tags = [(tag.name, repr(tag.value)) for page in file.pages for tag in page.aspage().tags]
        others = [tag for tag in tags if not tag[0].endswith(("Offsets", "ByteCounts"))]
        return np.atleast_3d(np.moveaxis(array, (axes.index("Y"), axes.index("X")), (0, 1))), others
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            cube, others = file["cube"], (list(file), list(file["wavelengths"]), path.read_bytes()[:8])
            return cube[...].T if path.suffix == ".mat" else cube[...], (dict(cube.attrs), cube.compression, others)
    if path.suffix == ".mat":
        content = path.read_bytes()
        parts = {name: part.getvalue()[128:] for name, part in scipy.io.matlab.varmats_from_mat(io.BytesIO(content))}
        subsystem = content[int.from_bytes(content[116:124], "little") :]
        return scipy.io.loadmat(path, variable_names="cube")["cube"], (parts | {"cube": None}, subsystem)
    if path.suffix == ".hdr":
        data = path.with_suffix(".img").read_bytes()
        return np.frombuffer(data[4:], ">i2").reshape(20, 4, 24).transpose(0, 2, 1), (path.read_bytes(), data[:4])
    return np.load(path), None
