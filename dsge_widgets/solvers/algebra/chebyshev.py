"""Products of Chebyshev polynomials on a box."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.polynomial import chebyshev


@dataclass(frozen=True, eq=False)
class Box:
    """`counts[i]` polynomials in each dimension i. Points have a row a dimension."""

    low: np.ndarray
    high: np.ndarray
    counts: tuple[int, ...]

    def __getitem__(self, dimensions: slice) -> "Box":
        return Box(self.low[dimensions], self.high[dimensions], self.counts[dimensions])

    def place(self, unit: list[np.ndarray]) -> np.ndarray:
        """The product of one set of points in [-1, 1] a dimension, moved into the box."""
        if not unit:
            return np.zeros((0, 1))
        grid = np.array([axis.ravel() for axis in np.meshgrid(*unit, indexing="ij")])
        return self.low[:, None] + (grid + 1) / 2 * (self.high - self.low)[:, None]

    def nodes(self) -> np.ndarray:
        return self.place([chebyshev.chebpts1(count) for count in self.counts])

    def scaled(self, points: np.ndarray) -> np.ndarray:
        return (2 * points - (self.low + self.high)[:, None]) / (self.high - self.low)[:, None]

    def polynomials(self, points: np.ndarray) -> np.ndarray:
        """(points, polynomials)"""
        count = points.shape[1]
        factors = map(chebyshev.chebvander, self.scaled(points), np.array(self.counts) - 1)
        return reduce(
            lambda a, b: (a[:, :, None] * b[:, None]).reshape(count, -1),
            factors,
            np.ones((count, 1)),
        )

    def fit(self, values: np.ndarray) -> np.ndarray:
        """Coefficients (series, polynomials) from values (series, nodes)."""
        coefficients = values.reshape(len(values), *self.counts)
        for count in self.counts:
            inverse = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(count), count - 1))
            coefficients = np.tensordot(coefficients, inverse, (1, 1))
        return coefficients.reshape(values.shape)

    def evaluate(self, coefficients: np.ndarray, points: np.ndarray) -> np.ndarray:
        """(series, points), one dimension at a time to keep the arrays small."""
        values = np.empty((len(coefficients), points.shape[1]))
        head, tail = self[:1], self[1:]
        table = coefficients.reshape(len(coefficients) * self.counts[0], -1)
        for first in range(0, points.shape[1], 4096):
            some = points[:, first : first + 4096]
            partial = (table @ tail.polynomials(some[1:]).T).reshape(
                len(values), self.counts[0], -1
            )
            values[:, first : first + 4096] = (partial * head.polynomials(some[:1]).T).sum(axis=1)
        return values

    def tails(self, coefficients: np.ndarray) -> np.ndarray:
        """By dimension, the largest coefficient of its two highest degrees."""
        sizes = np.abs(coefficients).max(axis=0).reshape(self.counts)
        return np.array([np.moveaxis(sizes, i, 0)[-2:].max() for i in range(len(self.counts))])
