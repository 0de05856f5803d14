"""A rule as sparse Chebyshev series in the true states."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...model.structure import Structure
from ...model.tape import Tape
from ..algebra.chebyshev import SparseBasis
from ..rule import Rule
from .domain import Box, Domain
from .quadrature import groups, rule_of
from .reduction import Reduction, reduction, within_reach

_FURTHEST = 1.5


def global_states(structure: Structure) -> list[str]:
    """The names of the true states, or a `MethodError` if the method cannot apply."""
    return within_reach(structure).names


def _fill(rows: np.ndarray, tape: Tape, inputs: list) -> np.ndarray:
    for row, value in zip(rows, tape.arrays(inputs) if len(rows) else ()):
        row[:] = value
    return rows


@dataclass(frozen=True, eq=False)
class GlobalRule(Rule):
    """The deviations of the variables that have no formula, as series in the states' deviations."""

    region: Box
    """Where the equations have been checked. `domain` adds the states that matter from there."""
    domain: Domain
    basis: SparseBasis
    coefficients: np.ndarray
    counts: tuple[int, ...]
    """Quadrature nodes a shock, for each independent group of shocks."""

    @cached_property
    def reduced(self) -> Reduction:
        return reduction(self.economy.structure)

    @cached_property
    def levels(self) -> np.ndarray:
        return self.reduced.levels(self.economy.steady_state)

    @cached_property
    def sizes(self) -> np.ndarray:
        """By unknown variable, the unit in which its errors are measured."""
        steady = np.abs(self.economy.steady_state[self.reduced.unknown])
        return np.maximum(np.clip(steady, 1e-2, 1), steady / 20)

    @cached_property
    def scales(self) -> np.ndarray:
        """Likewise for its steps and coefficients."""
        return np.maximum(self.sizes, 0.1)

    @property
    def quadrature_size(self) -> int:
        """About how many nodes an expectation takes."""
        parts = [part for _, part in groups(self.distribution)]
        return math.prod(len(rule_of(part, n)[1]) for part, n in zip(parts, self.counts))

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """The lowest and the highest level of each state in the region."""
        corners = self.region.corners + self.levels[:, None]
        return {name: (row.min(), row.max()) for name, row in zip(self.reduced.names, corners)}

    @cached_property
    def nodes(self) -> np.ndarray:
        return self.domain.points(self.basis.nodes)

    @cached_property
    def _stock_rows(self) -> np.ndarray:
        return np.searchsorted(self.states, self.reduced.stock_rows)

    def at(self, points: np.ndarray) -> np.ndarray:
        """The unknown variables at points (state, point)."""
        return self.basis.evaluate(self.coefficients, self.domain.units(points))

    def moved(self, domain: Domain, basis: SparseBasis) -> "GlobalRule":
        """The same functions on another domain and basis, extended in straight lines."""
        points = domain.points(basis.nodes)
        if domain is self.domain:
            values = self.at(points)
        else:
            inside = self.domain.place(np.clip(self.domain.scaled(points), -1, 1))
            values = self.at(inside)
            values += (values - self.at(inside - 0.1 * (points - inside))) / 0.1
        return replace(self, domain=domain, basis=basis, coefficients=basis.fit(values))

    def locate(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """The true states, from all lagged states and the shocks."""
        reduced, steady = self.reduced, self.economy.steady_state[:, None]
        inputs = [*(states + steady[self.states]), *shocks, *self.economy.fixed]
        processes = np.empty((len(reduced.processes), states.shape[1]))
        processes = _fill(processes, reduced.process_tape, inputs) - steady[reduced.processes]
        return np.concatenate([states[self._stock_rows], processes, shocks[reduced.direct_shocks]])

    def _complete(self, points: np.ndarray, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        reduced, steady = self.reduced, self.economy.steady_state[:, None]
        values = np.empty((len(steady), points.shape[1]))
        values[reduced.unknown] = self.at(points)
        values[reduced.processes] = points[len(reduced.stocks) :][: len(reduced.processes)]
        if reduced.outputs:
            rows = reduced.unknown + reduced.processes
            given = [*(values[rows] + steady[rows]), *(states + steady[self.states]), *shocks]
            found = _fill(values[reduced.outputs], reduced.output_tape, given + self.economy.fixed)
            values[reduced.outputs] = found - steady[reduced.outputs]
        return values

    @cached_property
    def _furthest(self) -> np.ndarray:
        """By axis, in half-widths. A merged driver that only adds a straight line has no limit."""
        sizes = np.abs(self.coefficients / self.scales[:, None]).max(axis=0, initial=0)
        degrees = np.abs(self.basis.degrees)
        bends = (degrees[(degrees.sum(axis=1) > 1) & (sizes > 1e-10)] > 0).any(axis=0)
        merged = (self.domain.shear != self.region.shear).any(axis=0)
        return np.where(merged & ~bends, np.inf, _FURTHEST)

    def evaluate(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """NaN far outside the domain, where polynomials say nothing."""
        points = self.locate(states, shocks)
        values = self._complete(points, states, shocks)
        values[:, ~(np.abs(self.domain.scaled(points)) <= self._furthest[:, None]).all(axis=0)] = (
            np.nan
        )
        return values

    def period_at(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The lagged states, the variables and the shocks; NaN where the points do not fix them."""
        reduced, count = self.reduced, points.shape[1]
        states = np.full((len(self.states), count), np.nan)
        shocks = np.full((self.distribution.count, count), np.nan)
        states[self._stock_rows] = points[: len(reduced.stocks)]
        shocks[reduced.direct_shocks] = points[len(reduced.stocks) + len(reduced.processes) :]
        return states, self._complete(points, states, shocks), shocks
