"""A model of which cells are there at all, for lists of the best columns."""

from dataclasses import dataclass, replace

import numpy as np

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.model import rows_alike
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank


@dataclass(frozen=True, eq=False)
class Interest:
    """Balanced factors, which end in one more row for an unknown id. A row of zeros goes by popularity."""

    rows: Array
    columns: Array
    popularity: Array  # the share of the rows that have each column
    zero_weight: float
    lam: float

    def factors(self) -> tuple[Array, Array]:
        left = np.column_stack([self.rows, ~self.rows.any(axis=1)])
        return left, np.column_stack([self.columns, self.popularity])[:-1]

    def predict(self, indices: Indices) -> Array:
        (asked, rows), columns = np.unique(indices[0], return_inverse=True), indices[1] % len(self.columns)
        product = LowRank.from_factors(self.rows[asked], self.columns).predict((rows, columns))
        return np.where(self.rows[asked].any(axis=1)[rows], product, self.popularity[columns])

    def grown(self, side: int, count: int) -> "Interest":
        more = ((0, count), (0, 0))
        if side == 0:
            return replace(self, rows=np.pad(self.rows, more))
        return replace(self, columns=np.pad(self.columns, more), popularity=np.pad(self.popularity, more[0]))

    def with_rows(self, places: Array, entries: Observed) -> "Interest":
        """Those rows as the fit would give them these entries if the columns stood still."""
        entries, rows, rank = entries.sorted(), self.rows.copy(), self.rows.shape[1]
        everywhere = self.zero_weight * self.columns.T @ self.columns + self.lam * np.eye(rank)
        rows[places] = 0
        for batch, own in rows_alike(entries, rank):
            seen = self.columns[entries.indices[1][own]]
            gram = everywhere + (1 - self.zero_weight) * seen.mT @ seen
            rows[places[batch]] = np.linalg.solve(gram, seen.sum(axis=1)[..., None])[..., 0]
        return replace(self, rows=rows)

    def is_sound(self, shape: Shape) -> bool:
        (height, width), rank = shape, self.rows.shape[-1]
        shapes = self.rows.shape, self.columns.shape, self.popularity.shape
        return shapes == ((height + 1, rank), (width + 1, rank), (width + 1,)) and self.lam > 0
