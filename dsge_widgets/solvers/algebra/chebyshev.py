"""Sparse sets of products of Chebyshev polynomials, with one Leja node for each product.

A set of degrees is *closed* if lowering any degree by one stays in it. Interpolation at its nodes
then has exactly one solution (Chkifa, Cohen and Schwab 2014).

An axis may be *kinked*: it is then two intervals that meet, and runs from -3 to 1. The usual
polynomials live on [-1, 1] and are constant below it. A negative degree names a polynomial on
[-3, -1] that is zero above it.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cache, cached_property

import numpy as np

Degrees = tuple[int, ...]

HIGHEST_DEGREE = 48
_FEW_POINTS = 8


@cache
def _leja() -> np.ndarray:
    """Each point is as far from the earlier ones as can be, by the product of the distances."""
    candidates, points = np.cos(np.linspace(0, np.pi, 4001)), [0.0, 1.0, -1.0]
    distances = np.abs(candidates**3 - candidates)
    while len(points) <= HIGHEST_DEGREE:
        points.append(candidates[np.argmax(distances > distances.max() * (1 - 1e-9))])
        distances *= np.abs(candidates - points[-1])
    return np.array(points)


def _chebyshev(x: np.ndarray, degree: int) -> np.ndarray:
    """(degree, *x.shape)"""
    table, twice = np.empty((degree + 1, *x.shape)), 2 * x
    table[0], table[1:2] = 1, x
    for n in range(2, degree + 1):
        np.multiply(twice, table[n - 1], out=table[n])
        table[n] -= table[n - 2]
    return table


def _continued(x: np.ndarray, degree: int, order: int) -> np.ndarray:
    """As `_chebyshev`, but beyond ±1 from the polynomial of this order through points inside.

    The points are as far apart as x is beyond the end. High degrees then stay small there, where
    they would otherwise explode.
    """
    beyond = np.abs(x) > 1
    inside = not beyond.any()
    if inside and x.size <= _FEW_POINTS:  # As along one path, where a loop is all overhead.
        return np.cos(np.multiply.outer(np.arange(degree + 1), np.arccos(x)))
    if inside or degree <= order:
        return _chebyshev(x, degree)
    excess, steps = np.abs(x[beyond]) - 1, np.arange(order + 1)[:, None]
    spacing = np.minimum(excess, 1.6 / order)
    gaps = excess / spacing + steps
    signs = [[(-1) ** j * math.comb(order, j) / math.factorial(order)] for j in range(order + 1)]
    weights = gaps.prod(axis=0) / gaps * signs
    both = _chebyshev(
        np.concatenate([x.ravel(), (np.sign(x[beyond]) * (1 - steps * spacing)).ravel()]), degree
    )
    table = both[:, : x.size].reshape(-1, *x.shape)
    table[:, beyond] = (both[:, x.size :].reshape(-1, *weights.shape) * weights).sum(axis=1)
    return table


def _along_axis(x: np.ndarray, lowest: int, highest: int, kinked: bool, order: int) -> np.ndarray:
    """(degree, *x.shape). Negative degrees count from the end, as indices do."""
    if not kinked:
        return _continued(x, highest, order)
    below = _continued(-2 - np.minimum(x, -1), -lowest, min(order, 2))[:0:-1]
    below -= (-1.0) ** np.arange(lowest, 0).reshape(-1, *(1,) * x.ndim)
    return np.concatenate([_continued(np.maximum(x, -1), highest, min(order, 4)), below])


class Products:
    """The distinct products over some of the axes. `of[n]` is the one in the whole product n."""

    def __init__(self, degrees: np.ndarray, kinked: Sequence[bool], order: int) -> None:
        seen: dict[Degrees, int] = {}
        self.of = np.array([seen.setdefault(tuple(row), len(seen)) for row in degrees.tolist()])
        self.count = len(seen)
        self._degrees = np.array(list(seen), dtype=int).reshape(self.count, -1).T
        self._axes = [
            (row.min(), row.max(), kink, order) for row, kink in zip(self._degrees, kinked)
        ]

    def at(self, points: Sequence[np.ndarray], dimensions: int = 1) -> np.ndarray:
        """(product, ...), from an array an axis. They broadcast, and have so many `dimensions`."""
        result = np.ones((1,) * (dimensions + 1))
        for i, (x, degrees, axis) in enumerate(zip(points, self._degrees, self._axes)):
            factor = _along_axis(x, *axis)[degrees]
            result = result * factor if i else factor
        return result


class SparseBasis:
    """A closed set of degrees. Points have a row an axis.

    Outside their intervals the series go on as polynomials of the given `order`.
    """

    def __init__(self, degrees: Iterable[Degrees], kinked: Sequence[bool], order: int) -> None:
        self.members = sorted(degrees, key=lambda row: (sum(map(abs, row)), row))
        self.kinked, self.order = tuple(kinked), order
        self.degrees = np.array(self.members, dtype=int).reshape(len(self.members), len(kinked))
        self._splits: dict[int, tuple[Products, Products]] = {}

    def __len__(self) -> int:
        return len(self.members)

    @cached_property
    def nodes(self) -> np.ndarray:
        above = _leja()
        below = np.array([-1.0, 0.0, *above[3:]]) - 2
        return np.concatenate([above, below[::-1]])[self.degrees.T]

    def split(self, count: int) -> tuple[Products, Products]:
        """The products over the first `count` axes, and over the rest."""
        if count not in self._splits:
            head = Products(self.degrees[:, :count], self.kinked[:count], self.order)
            tail = Products(self.degrees[:, count:], self.kinked[count:], self.order)
            self._splits[count] = head, tail
        return self._splits[count]

    def at(self, points: np.ndarray) -> np.ndarray:
        """(product, point)"""
        values = self.split(0)[1].at(list(points))
        return np.broadcast_to(values, (len(self), points.shape[1]))

    @cached_property
    def at_nodes(self) -> np.ndarray:
        return self.at(self.nodes)

    @cached_property
    def _inverse(self) -> np.ndarray:
        return np.linalg.inv(self.at_nodes)

    def fit(self, values: np.ndarray) -> np.ndarray:
        """Coefficients (series, product) from values (series, node)."""
        return values @ self._inverse

    def evaluate(self, coefficients: np.ndarray, points: np.ndarray) -> np.ndarray:
        """(series, point), a batch of points at a time to keep the arrays small."""
        values, step = np.empty((len(coefficients), points.shape[1])), 1 + 2**17 // len(self)
        for first in range(0, points.shape[1], step):
            some = slice(first, first + step)
            values[:, some] = coefficients @ self.at(points[:, some])
        return values
