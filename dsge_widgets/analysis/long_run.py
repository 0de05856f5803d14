"""Chooses the smallest linear system that gives the long-run moments of a pruned series.

States that the outputs do not depend on are left out, and so are unit roots where that is exact.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..errors import LimitError
from ..solvers.algebra.monomials import Series
from ..solvers.rule import PolynomialRule
from .coordinates import Coordinates, natural_units
from .linear_moments import Cycles, LinearSystem
from .state_space import StateSpace


class PrunedSeries:
    """`outputs` is a series in v. Results are in `units`, which rounding noise is a share of.

    By default they are the size of each column's largest term.
    """

    def __init__(
        self, rule: PolynomialRule, outputs: Series, units: np.ndarray | None = None
    ) -> None:
        self._rule = rule
        self._state_units = natural_units(rule.economy)[rule.states]
        if units is None:
            terms = [np.abs(outputs[0]) / 1000, *self._terms(outputs, self._state_units)]
            largest = np.vstack(terms).max(axis=0)
            units = np.ldexp(1.0, np.frexp(largest)[1])
        self.units = units
        self._outputs = [part / units for part in outputs]
        self.is_linear = len(outputs) == 2 and not rule.volatility

    @cached_property
    def _shock_sizes(self) -> np.ndarray:
        variances = self._rule.innovation_distribution.covariance.diagonal()
        return np.where(variances > 0, np.sqrt(np.abs(variances)), 0.01)

    def _terms(self, series: Series, state_units: np.ndarray) -> Iterator[np.ndarray]:
        """From degree 1, the size of each term when states and shocks have their usual sizes."""
        point = np.concatenate([state_units, self._shock_sizes, [1.0]])
        values = np.ones(1)
        for degree, part in enumerate(series[1:], start=1):
            monomials = self._rule.basis[degree]
            values = values[monomials.parent] * point[monomials.last]
            yield np.abs(part) * values[:, None]

    def _dependence(self, series: Series, state_units: np.ndarray, noise: float) -> np.ndarray:
        """(state, column): whether a column has a term in a state that is larger than `noise`."""
        nx, terms = len(state_units), self._terms(series, state_units)
        found = next(terms)[:nx] > noise
        for degree, sizes in enumerate(terms, start=2):
            holds = self._rule.basis[degree].exponents[:, :nx].T
            found |= holds.astype(np.float32) @ (sizes > noise).astype(np.float32) > 0
        return found

    @cached_property
    def coordinates(self) -> Coordinates:
        """Of the states that the outputs depend on, directly or through other states."""
        rule, units = self._rule, self._state_units
        needed = np.ones(len(units), dtype=bool)
        if not rule.volatility:  # Otherwise the innovations depend on states too.
            own = [part[:, rule.states] / units for part in rule.parts[: len(self._outputs)]]
            direct = self._dependence(self._outputs, units, 1e-14).sum(axis=1) > 0
            needed = _closure(direct, self._dependence(own, units, 1e-14).T)
        return Coordinates.of(rule.transition.T, units, np.flatnonzero(needed))

    def _without_unit_terms(self, order: int) -> np.ndarray:
        """The outputs with no term in a unit root, directly or through other states."""
        rule, coordinates = self._rule, self.coordinates
        space, nx, count = rule.basis, len(rule.states), len(coordinates.motion)
        rotation = np.eye(space.count)
        rotation[:nx, :nx] = np.pad(coordinates.back, ((0, nx - count), (0, 0)))
        both = [
            np.hstack([own[:, rule.states] @ coordinates.to, y])
            for own, y in zip(rule.parts, self._outputs[: order + 1])
        ]
        rotated = space.compose(space, both, [np.empty(0), rotation], order)
        uses = self._dependence(rotated, np.ones(nx), 1e-10)[:count]
        wanders = _closure(np.arange(count) < coordinates.unit, uses[:, :count])
        return uses[wanders, count:].sum(axis=0) == 0

    @cached_property
    def _plainly_stationary(self) -> np.ndarray:
        if not self.coordinates.unit:
            return np.ones(len(self.units), dtype=bool)
        return self._without_unit_terms(len(self._outputs) - 1)

    @cached_property
    def stationary(self) -> np.ndarray:
        """The outputs that have a long-run distribution.

        Terms in a unit root may cancel, as those of two price levels do in the log of their ratio.
        If this order's system is too large to tell, the highest that is small enough decides.
        """
        plain = self._plainly_stationary
        if plain.all() or (plain == self._without_unit_terms(1)).all():
            return plain
        for order in range(len(self._outputs) - 1, 1, -1):
            try:
                return plain | self._anchored(order)[1]
            except LimitError:
                continue
        return plain

    @cached_property
    def _anchored_systems(self) -> dict[int, tuple[StateSpace, np.ndarray]]:
        return {}

    def _anchored(self, order: int) -> tuple[StateSpace, np.ndarray]:
        if order not in self._anchored_systems:
            system = StateSpace(self._rule, self._outputs[: order + 1], self.coordinates)
            self._anchored_systems[order] = system, system.anchor(self._shock_sizes)
        return self._anchored_systems[order]

    def _state_space(self, order: int) -> StateSpace:
        if (self.stationary & ~self._plainly_stationary).any():
            return self._anchored(order)[0]
        return StateSpace(self._rule, self._outputs[: order + 1], self.coordinates.stable)

    @cached_property
    def for_means(self) -> StateSpace:
        """With symmetric shocks, an odd layer has no mean, so the last such is left out."""
        order = len(self._outputs) - 1
        if order > 1 and order % 2 and self._rule.distribution.symmetric:
            return self._state_space(order - 1)
        return self._whole

    @cached_property
    def _whole(self) -> StateSpace:
        return self._state_space(len(self._outputs) - 1)

    @property
    def mean(self) -> np.ndarray:
        """In the outputs' own units; NaN for one that has a unit root."""
        certain = self.is_linear and not self._rule.parts[1][-1].any()
        mean = self._outputs[0][0] + self._outputs[1][-1] if certain else self.for_means.mean()
        return np.where(self.stationary, mean * self.units, np.nan)

    @property
    def for_variances(self) -> LinearSystem | StateSpace:
        if self.is_linear:
            return LinearSystem(self._rule, self._outputs[1], self.coordinates.stable)
        return self._whole

    @property
    def for_forecasts(self) -> LinearSystem | StateSpace:
        """With the unit roots, which do no harm over a finite horizon."""
        if self.is_linear:
            return LinearSystem(self._rule, self._outputs[1], self.coordinates)
        if not self.coordinates.unit:
            return self._whole
        return StateSpace(self._rule, self._outputs, self.coordinates)

    def cycles(self, smoothing: float) -> Cycles:
        return Cycles(self._rule, self._outputs[1], self.coordinates, smoothing)


def _closure(chosen: np.ndarray, leads: np.ndarray) -> np.ndarray:
    """`chosen`, with every j for which `leads[i, j]` holds for some i that is in."""
    new = chosen
    while new.any():
        new = leads[new].any(axis=0) & ~chosen
        chosen = chosen | new
    return chosen
