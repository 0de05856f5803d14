"""The slopes of f at the steady state."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...errors import ModelError
from ...model.structure import Economy
from ...model.tape import dense
from .scaling import Influences, is_well_scaled

_PART = 40
"""Unconnected sets of equations are solved apart, about this many variables at a time."""


class Timing:
    """Index tables for n variables, of which `states` are lagged and `forward` have leads."""

    def __init__(self, n: int, states: tuple[int, ...], forward: tuple[int, ...]) -> None:
        self.n = n
        self.states, self.forward = np.array(states, dtype=int), np.array(forward, dtype=int)
        self.dated = np.concatenate([self.states, np.arange(n), self.forward])
        """The variable of each of the arguments x_{t-1}, y_t and y_{t+1}."""
        self.by_variable = np.argsort(self.dated)
        self.starts = np.searchsorted(self.dated[self.by_variable], np.arange(n))
        self.static = np.setdiff1d(np.arange(n), states + forward)
        self.only_forward = 1.0 - np.isin(self.forward, self.states)

    @cached_property
    def links(self) -> np.ndarray:
        """The equations that tie the two places of a variable with both a lag and a lead."""
        _, as_state, as_forward = np.intersect1d(self.states, self.forward, return_indices=True)
        identity = np.eye(len(self.states) + len(self.forward))
        return np.hstack([identity[as_state], identity[len(self.states) + as_forward]])


_timing = lru_cache(maxsize=64)(Timing)


def _timing_of(n: int, states: np.ndarray, forward: np.ndarray) -> Timing:
    return _timing(n, tuple(states.tolist()), tuple(forward.tolist()))


@dataclass(frozen=True, eq=False)
class Linearisation:
    """past x_{t-1} + present y_t + future E_t y_{t+1} + impact e_t = 0, in deviations.

    The model's equations have been multiplied by `rows`, and y is measured in `units`. `future`
    has columns for the forward variables alone.
    """

    timing: Timing
    jacobian: np.ndarray
    """The four matrices, side by side."""
    rows: np.ndarray
    units: np.ndarray
    shock_sizes: np.ndarray
    """Standard deviations, with a small one for a shock that has none."""
    sensitivities: Any
    """Those of the model's tape, which are not scaled."""

    @property
    def past(self) -> np.ndarray:
        return self.jacobian[:, : len(self.timing.states)]

    @property
    def present(self) -> np.ndarray:
        return self.jacobian[:, len(self.timing.states) :][:, : self.timing.n]

    @property
    def future(self) -> np.ndarray:
        return self.jacobian[:, len(self.timing.states) + self.timing.n : len(self.timing.dated)]

    @property
    def impact(self) -> np.ndarray:
        return self.jacobian[:, len(self.timing.dated) :]

    @property
    def has_model_units(self) -> bool:
        return set(self.units.tolist()) == {1.0}

    @cached_property
    def slopes(self) -> np.ndarray:
        """The size of each equation's largest slope in each variable, at any date."""
        columns = np.abs(self.jacobian.take(self.timing.by_variable, axis=1))
        return np.maximum.reduceat(columns, self.timing.starts, axis=1)

    @cached_property
    def influences(self) -> Influences:
        return Influences(self.slopes)

    @property
    def forcing(self) -> np.ndarray:
        """How hard the shocks push each equation."""
        return np.abs(self.impact) @ self.shock_sizes

    def in_units(self, units: np.ndarray | None) -> "Linearisation":
        """With y in these multiples of its units, and each equation's largest slope near one."""
        dated = self.timing.dated
        sizes = self.slopes if units is None else self.slopes * units
        rows = np.ldexp(1.0, -np.frexp(sizes.max(axis=1))[1])
        jacobian = self.jacobian * rows[:, None]
        if units is not None:
            jacobian[:, : len(dated)] = (
                self.jacobian[:, : len(dated)] * units[dated] * rows[:, None]
            )
        units = self.units if units is None else self.units * units
        return Linearisation(
            self.timing, jacobian, self.rows * rows, units, self.shock_sizes, self.sensitivities
        )

    def rescaled(self, keep_small: bool = True) -> "Linearisation":
        return self.in_units(self.influences.units(self.forcing, keep_small))

    def part(self, equations: np.ndarray, variables: np.ndarray) -> "Linearisation":
        """Some equations, in as many variables, which must be in ascending order."""
        timing = self.timing
        chosen = np.zeros(timing.n, dtype=bool)
        chosen[variables] = True
        states, forward = (
            np.searchsorted(variables, dated[chosen[dated]])
            for dated in (timing.states, timing.forward)
        )
        columns = np.append(chosen[timing.dated], np.ones(len(self.shock_sizes), dtype=bool))
        return replace(
            self,
            timing=_timing_of(len(variables), states, forward),
            jacobian=self.jacobian[equations][:, columns],
            rows=self.rows[equations],
            units=self.units[variables],
        )

    def unconnected(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The equations and variables of parts that share nothing; none, if the model is one."""
        n = self.timing.n
        if n <= 2 * _PART:
            return
        graph = sparse.csr_matrix(self.slopes)
        labels = csgraph.connected_components(sparse.bmat([[None, graph], [graph.T, None]]))[1]
        counts = np.bincount(labels[:n], minlength=labels.max() + 1)
        if len(counts) > 1 and np.array_equal(counts, np.bincount(labels[n:])):
            parts = ((counts.cumsum() - counts) // _PART)[labels]
            for part in np.unique(parts):
                yield np.flatnonzero(parts[:n] == part), np.flatnonzero(parts[n:] == part)


def linearise(economy: Economy) -> Linearisation:
    structure = economy.structure
    tape, n = structure.tape, len(structure.variables)
    sensitivities = tape.sensitivities(economy.slots)
    jacobian = dense(sensitivities[tape.output_rows][:, : tape.moving_count])
    if not np.isfinite(jacobian).all():
        row, column = np.argwhere(~np.isfinite(jacobian))[0]
        raise ModelError(
            f"The derivative of this equation in `{structure.moving[column][1]}` does not exist at"
            " the steady state. Look for a root, logarithm, power or ratio of something that is"
            " zero there.",
            structure.equations[row].place,
        )
    ones = np.ones(n)
    sizes = np.array([variance**0.5 or 0.01 for variance in economy.covariance.diagonal().tolist()])
    timing = _timing_of(n, structure.states, structure.forward)
    system = Linearisation(timing, jacobian, ones, ones, sizes, sensitivities)
    return system.in_units(None) if is_well_scaled(system.slopes) else system.rescaled()


@lru_cache(maxsize=4)
def term_sizes(economy: Economy) -> np.ndarray:
    """How far the terms that make up each variable move with the shocks, in the variable's unit.

    A variable's rounding noise is a share of this, however little is left once the terms cancel.
    The steps of f are tried a little way from the steady state, which finds terms with no slope.
    """
    system, tape, slots = linearise(economy), economy.structure.tape, economy.slots
    sizes = system.influences.sizes(system.forcing) * system.units
    step = np.append(sizes[system.timing.dated], system.shock_sizes) / 4
    step *= 1 + np.arange(len(step)) * 0.618 % 1
    active, centre = list(tape.active), np.array(slots)
    with np.errstate(all="ignore"):
        up, down = (
            np.abs(tape.run((centre[: len(step)] + move).tolist() + economy.fixed) - centre)[active]
            for move in (step, -step)
        )
        moves = np.append(np.nan_to_num(np.fmin(up, down), posinf=0), 0)
        terms = abs(system.sensitivities[tape.output_rows]) @ moves * system.rows
    forcing = np.maximum(system.forcing, np.nan_to_num(terms, posinf=0))
    return system.influences.sizes(forcing) * system.units
