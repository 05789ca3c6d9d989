"""A sparse matrix in a MATLAB file. What it stores is observed, and its ids are the positions from 1."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.io import loadmat

from mcbench.errors import InputError
from mcbench.formats.limits import check_sides
from mcbench.formats.rasters.base import needs
from mcbench.formats.rasters.variables import variables_of
from mcbench.formats.streams import File, head, parsing
from mcbench.formats.text.chunk import Chunk
from mcbench.formats.text.ids import coded, positions


@dataclass(frozen=True)
class Matlab:
    file: File

    def chunks(self) -> Iterator[Chunk]:
        with parsing(self.file, "a MATLAB file"):
            found = self.names()
            names = [name for name in found if self.file.member in (None, name)]
            if len(names) != 1:
                advice = f"; set `sheet` to one of {', '.join(found)}" if found else ""
                raise InputError(f"{self.file.path} holds {len(found)} sparse matrices{advice}")
            stored = self._matrix(names[0])
            check_sides(stored.shape, self.file)
            stored.check_format()
            matrix = stored.tocoo()
        if matrix.dtype.kind == "c" or np.isinf(matrix.data).any():
            raise InputError(f"{self.file} holds a value that is not a finite real number")
        known = ~np.isnan(matrix.data)
        modes = [coded(index[known], positions(size)) for size, index in zip(matrix.shape, matrix.coords, strict=True)]
        yield Chunk(np.arange(1, known.sum() + 1), modes, matrix.data[known].astype(np.float64))

    @property
    def _is_hdf5(self) -> bool:
        return head(self.file.path, 10) == b"MATLAB 7.3"

    def names(self) -> list[str]:
        """Of its sparse matrices."""
        if not self._is_hdf5:
            return [name for name, _, kind in variables_of(self.file.path.read_bytes()) if kind == "sparse"]
        with needs("h5py").File(self.file.path) as groups:
            return [name for name, group in groups.items() if group.attrs.get("MATLAB_sparse") and "data" in group]

    def _matrix(self, name: str) -> sparse.csc_array:
        if not self._is_hdf5:
            return loadmat(self.file.path, spmatrix=False, variable_names=[name])[name]
        with needs("h5py").File(self.file.path) as groups:
            group = groups[name]
            shape = int(group.attrs["MATLAB_sparse"]), len(group["jc"]) - 1
            return sparse.csc_array((group["data"], group["ir"], group["jc"]), shape)
