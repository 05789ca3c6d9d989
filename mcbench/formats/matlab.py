"""A sparse matrix in a MATLAB file. What it stores is observed, and its ids are the positions from 1."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.io import loadmat

from mcbench.errors import InputError
from mcbench.formats.limits import check_sides
from mcbench.formats.rasters import needs
from mcbench.formats.streams import File, head, parsing
from mcbench.formats.text.chunk import Chunk
from mcbench.formats.text.ids import coded, positions


@dataclass(frozen=True)
class Matlab:
    file: File

    def chunks(self) -> Iterator[Chunk]:
        with parsing(self.file, "a MATLAB file"):
            found = self.matrices()
            names = [name for name in found if self.file.member in (None, name)]
            if len(names) != 1:
                advice = f"; set `sheet` to one of {', '.join(found)}" if found else ""
                raise InputError(f"{self.file.path} holds {len(found)} sparse matrices{advice}")
            check_sides(found[names[0]].shape, self.file)
            found[names[0]].check_format()
            matrix = found[names[0]].tocoo()
        if matrix.dtype.kind == "c" or np.isinf(matrix.data).any():
            raise InputError(f"{self.file} holds a value that is not a finite real number")
        known = ~np.isnan(matrix.data)
        modes = [coded(index[known], positions(size)) for size, index in zip(matrix.shape, matrix.coords, strict=True)]
        yield Chunk(np.arange(1, known.sum() + 1), modes, matrix.data[known].astype(np.float64))

    def matrices(self) -> dict[str, sparse.csc_array]:
        if head(path := self.file.path, 10) != b"MATLAB 7.3":
            return {name: item for name, item in loadmat(path, spmatrix=False).items() if sparse.issparse(item)}
        with needs("h5py").File(path) as groups:
            return {
                name: sparse.csc_array((group["data"], group["ir"], group["jc"]), (int(height), len(group["jc"]) - 1))
                for name, group in groups.items()
                if (height := group.attrs.get("MATLAB_sparse")) and "data" in group
            }
