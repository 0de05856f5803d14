"""Boxes of states, and the map from a box to the polynomials' unit coordinates."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

_LAYER = 4.0
"""How many of a variance's shocks wide the sharp bend around its floor is taken to be."""


@lru_cache(maxsize=16)
def corners(count: int) -> np.ndarray:
    """(axis, corner) of the cube from -1 to 1."""
    return np.array(list(itertools.product((-1.0, 1.0), repeat=count))).T.reshape(count, 2**count)


@dataclass(frozen=True, eq=False)
class Box:
    """The deviations x of the states with low <= shear @ x <= high. Points have a row a state.

    `shear` has ones on its diagonal, and differs from the identity only in the stocks' rows.
    """

    shear: np.ndarray
    low: np.ndarray
    high: np.ndarray

    @cached_property
    def unshear(self) -> np.ndarray:
        return np.linalg.inv(self.shear)

    def place(self, unit: np.ndarray) -> np.ndarray:
        """Points of the cube from -1 to 1, moved into the box."""
        return self.unshear @ (self.low[:, None] + (unit + 1) / 2 * (self.high - self.low)[:, None])

    def scaled(self, points: np.ndarray) -> np.ndarray:
        """The inverse of `place`."""
        middle, half = (self.high + self.low) / 2, (self.high - self.low) / 2
        return (self.shear @ points - middle[:, None]) / half[:, None]

    @property
    def corners(self) -> np.ndarray:
        return self.place(corners(len(self.low)))


@dataclass(frozen=True, eq=False)
class Domain(Box):
    """The box that the polynomials cover.

    `kinks` has, by axis, the floor of a variance and the size of its shocks. Each side of a floor
    is an interval of its own, and a quadratic map crowds its nodes towards the floor.
    """

    kinks: dict[int, tuple[float, float]]

    @property
    def kinked(self) -> tuple[bool, ...]:
        return tuple(axis in self.kinks for axis in range(len(self.low)))

    def _side(self, axis: int, above: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The signed length of each point's side, and the map's relative slope at the floor."""
        floor, shock = self.kinks[axis]
        length = np.where(above, self.high[axis], self.low[axis]) - floor
        return length, np.minimum(1, np.sqrt(_LAYER * shock / np.abs(length)))

    def unit(self, axis: int, states: Sequence[np.ndarray]) -> np.ndarray:
        """One coordinate for the polynomials, from arrays of the states that broadcast."""
        x = states[axis]
        for other in np.flatnonzero(self.shear[axis]).tolist():
            if other != axis:
                x = x + self.shear[axis, other] * states[other]
        if axis not in self.kinks:
            return (2 * x - self.low[axis] - self.high[axis]) / (self.high[axis] - self.low[axis])
        x = x - self.kinks[axis][0]
        length, slope = self._side(axis, x > 0)
        return (
            4 * x / np.abs(length) / (slope + np.sqrt(slope**2 + 4 * (1 - slope) * x / length)) - 1
        )

    def units(self, points: np.ndarray) -> np.ndarray:
        rows = list(points)
        return np.array([self.unit(axis, rows) for axis in range(len(rows))]).reshape(points.shape)

    def points(self, units: np.ndarray) -> np.ndarray:
        """The inverse of `units`."""
        x = self.low[:, None] + (units + 1) / 2 * (self.high - self.low)[:, None]
        for axis, (floor, _) in self.kinks.items():
            length, slope = self._side(axis, units[axis] > -1)
            share = np.abs(units[axis] + 1) / 2
            x[axis] = floor + length * share * (slope + (1 - slope) * share)
        return self.unshear @ x
