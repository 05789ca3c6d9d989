"""Write generated ratings in the layout and size of a real data set, for trials at scale."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.random import Generator
from pydantic import ValidationError

from mcbench.core.observed import Observed
from mcbench.datasets.loaders.synthetic_ratings import SyntheticRatings
from mcbench.datasets.sources.provenance import MARKER
from mcbench.datasets.sources.releases import RELEASES
from mcbench.files import atomic, write_text
from mcbench.linalg.arrays import Array
from mcbench.linalg.pattern import group

# Users, movies and ratings.
SIZES = {
    "movielens-1m": (6_040, 3_706, 1_000_209),
    "movielens-10m": (69_878, 10_677, 10_000_054),
    "netflix": (480_189, 17_770, 100_480_507),
}
NETFLIX_LAST_CUSTOMER = 2_649_429
NETFLIX_FILES = 4
PROBE_SHARE = 0.014
BATCH = 1 << 20
NOTICE = "These ratings are generated. They are not the published data.\n"


def lines(*parts: Array | str) -> bytes:
    """The parts side by side, once for each element of the arrays."""
    cells = [part if isinstance(part, str) else pc.cast(pa.array(part), pa.string()) for part in parts]
    joined = pc.binary_join_element_wise(*cells, "")
    return bytes(joined.buffers()[2][: pc.sum(pc.binary_length(joined)).as_py() or 0])


def ids_with_gaps(count: int, last: int, rng: Generator) -> Array:
    return np.sort(rng.choice(max(count, last), count, replace=False)) + 1


def write_movielens(ratings: Observed, name: str, path: Path, rng: Generator) -> None:
    release = RELEASES[name]
    users, movies = (ids_with_gaps(size, size + size // 10, rng) for size in ratings.shape)
    with (
        atomic(path) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(zipfile.ZipInfo(f"{release.folder}/{MARKER}"), NOTICE)
        with archive.open(f"{release.folder}/{release.member}", "w", force_zip64=True) as file:
            for start in range(0, len(ratings), BATCH):
                batch = slice(start, start + BATCH)
                rows, columns = (index[batch] for index in ratings.indices)
                file.write(lines(users[rows], "::", movies[columns], "::", ratings.values[batch], "::978300000\n"))


def by_movie(ratings: Observed) -> Iterator[tuple[int, Array]]:
    """Each movie's id and entry numbers."""
    starts, order = group(ratings.indices[1], ratings.shape[1])
    order = np.arange(len(ratings)) if order is None else order
    return enumerate(np.split(order, starts[1:-1]), start=1)


def write_netflix(ratings: Observed, folder: Path, rng: Generator) -> None:
    write_text(folder / MARKER, NOTICE)
    customers = ids_with_gaps(ratings.shape[0], NETFLIX_LAST_CUSTOMER, rng)
    movies = list(by_movie(ratings))
    probe = io.BytesIO()
    for part in range(NETFLIX_FILES):
        share = slice(len(movies) * part // NETFLIX_FILES, len(movies) * (part + 1) // NETFLIX_FILES)
        with atomic(folder / f"combined_data_{part + 1}.txt") as partial, partial.open("wb") as file:
            for movie, entries in movies[share]:
                heading, ids = b"%d:\n" % movie, customers[ratings.indices[0][entries]]
                file.write(heading + lines(ids, ",", ratings.values[entries], ",2005-01-01\n"))
                if len(probed := ids[rng.random(len(ids)) < PROBE_SHARE]):
                    probe.write(heading + lines(probed, "\n"))
    write_text(folder / "probe.txt", probe.getvalue().decode())


def refuse_to_replace_real_data(target: Path) -> None:
    if target.is_dir():
        safe = (target / MARKER).exists() or not any(target.iterdir())
    elif zipfile.is_zipfile(target):
        with zipfile.ZipFile(target) as archive:
            safe = any(name.endswith(MARKER) for name in archive.namelist())
    else:
        safe = not target.exists()
    if not safe:
        raise click.UsageError(f"{target} exists and was not generated; choose another folder")


@click.command(help=__doc__)
@click.argument("layout", type=click.Choice(list(SIZES)))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--users", type=click.IntRange(1), help="Default: as in the real data.")
@click.option("--movies", type=click.IntRange(1), help="Default: as in the real data.")
@click.option("--entries", type=click.IntRange(1), help="Default: as in the real data.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
def main(layout: str, folder: Path, users: int | None, movies: int | None, entries: int | None, seed: int) -> None:
    m, n, count = SIZES[layout]
    try:
        model = SyntheticRatings(
            size=(users or m, movies or n), entries=entries or count, half_stars=layout == "movielens-10m"
        )
    except ValidationError as error:
        raise click.UsageError(error.errors()[0]["msg"]) from error
    target = folder / ("netflix" if layout == "netflix" else RELEASES[layout].download)
    refuse_to_replace_real_data(target)
    rng = np.random.default_rng(seed)
    if layout == "netflix":
        write_netflix(model.generate(rng), target, rng)
    else:
        write_movielens(model.generate(rng), layout, target, rng)
    click.echo(f"Wrote {model.entries:,} generated ratings to {target}")


if __name__ == "__main__":
    main()
