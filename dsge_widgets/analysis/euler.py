"""Euler-equation errors in units of consumption (Judd 1992).

The error is 1 - C*/C, where C is the rule's consumption and C* would meet the Euler equation
exactly, given all else that the rule says about this period and the next.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..errors import ArgumentError, finite, position
from ..model.expressions import Expr, fold
from ..model.structure import Structure
from ..model.tape import Tape
from ..progress import progress
from ..solvers.rule import Rule
from . import labels
from .expectations import outlook_of, points_at_once
from .paths import Iteration
from .responses import impulse


@lru_cache(maxsize=32)
def _tape(structure: Structure, row: int) -> Tape:
    return Tape([structure.equations[row].residual], structure.moving, structure.fixed)


@lru_cache(maxsize=32)
def is_logarithm(structure: Structure, name: str) -> bool:
    """By its unit or, failing that, because the equations use it only inside exp()."""
    if unit := structure.labels[name].unit:
        return unit == "log"

    def bare(node: Expr, args: list[bool]) -> bool:
        return node.op != "exp" and (any(args) or node.key[:2] == ("variable", name))

    return not any(fold([equation.residual for equation in structure.equations], bare))


class EulerErrors:
    """The errors of a recursion. Each (row, variable) of `chain` is solved in turn.

    The first row is the Euler equation and the last variable is consumption.
    """

    def __init__(self, dynamics: Iteration, chain: list[tuple[int, str]]) -> None:
        self._dynamics, self._economy, self._chain = dynamics, dynamics.rule.economy, chain

    def _at(self, dynamics: Iteration, position: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """One error for each position (layer, state, point) and current shocks (shock, point)."""
        step, count = points_at_once(dynamics.rule), shocks.shape[1]
        errors = np.empty(count)
        for first in progress(range(0, count, step), "Euler errors"):
            some = slice(first, first + step)
            with np.errstate(all="ignore"):
                errors[some] = self._batch(dynamics, position[..., some], shocks[:, some])
        return errors

    def _batch(self, dynamics: Iteration, position: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        now = dynamics.step(shocks, position)
        outlook = outlook_of(dynamics, now)
        states, present = position.sum(axis=0), now.sum(axis=0)
        states, present, shocks = map(outlook.spread, (states, present, shocks))
        future: Any = outlook.future  # A list, as its rows differ in shape.
        inputs = self._economy.arguments(states, present, future, shocks)
        for row, variable in self._chain:
            change = self._meet(row, variable, inputs, outlook.expect)
        return -np.expm1(change)

    def _meet(self, row: int, variable: str, inputs: list, expect: Callable) -> np.ndarray:
        """Move a current variable in `inputs` until an equation holds; return its log change."""
        structure = self._economy.structure
        tape, logs = _tape(structure, row), is_logarithm(structure, variable)
        slot = structure.moving.index(("variable", variable, 0))
        start = inputs[slot]

        def move(change: np.ndarray) -> None:
            inputs[slot] = start + change if logs else start * np.exp(change)

        def residual(change: np.ndarray) -> np.ndarray:
            move(change)
            return expect(tape.arrays(inputs)[0])

        change = np.zeros(start.size)
        for _ in range(60):
            gap = residual(change)
            step = np.clip(gap * 1e-7 / (residual(change + 1e-7) - gap), -0.5, 0.5)
            change -= step
            if not (unsettled := np.abs(step) > 1e-7).any():
                break
        change[unsettled] = np.nan
        move(change)
        return change

    def on_grid(self, grid: Any) -> pd.Series:
        states, shocks, index = labels.grid_points(self._economy, grid)
        errors = self._at(Iteration(self._dynamics.rule), states[None], shocks)
        return pd.Series(errors, index, name="Euler error")

    def after_shock(self, shock: str, sizes: Any, periods: int) -> pd.DataFrame:
        """Equation 93 of Lan and Meyer-Gohde (2011): along the moving average's response."""
        dynamics, periods = self._dynamics, labels.whole(periods, "periods")
        sizes = labels.numbers(sizes, "sizes").ravel()
        shocks = dynamics.calm(periods, len(sizes))
        shocks[:, 0] = np.outer(impulse(dynamics.rule, shock, 1), sizes)
        before = np.empty((*dynamics.rest.shape[:2], periods, len(sizes)))
        before[:, :, 0] = dynamics.rest
        before[:, :, 1:] = dynamics.layers(shocks, dynamics.rest)[:, dynamics.rule.states, :-1]
        count = periods * len(sizes)
        position = before.reshape(*before.shape[:2], count)
        errors = self._at(dynamics, position, shocks.reshape(len(shocks), count))
        index, columns = pd.RangeIndex(periods, name="period"), pd.Index(sizes, name="size")
        return pd.DataFrame(errors.reshape(periods, len(sizes)), index, columns)

    def summary(self, shock: str, periods: int, largest: float) -> pd.DataFrame:
        """Their equations 94 and 95, for the absolute error."""
        if not finite(largest, "largest") > 0:
            raise ArgumentError(f"`largest` must be positive, not {largest}.")
        likely, weights = _likely_sizes(self._dynamics.rule, shock)
        sizes = np.concatenate([likely, np.linspace(-largest, largest, 21)])
        errors = self.after_shock(shock, sizes, periods).abs()
        maximum = errors.loc[:, np.abs(sizes) <= largest].max(axis=1, skipna=False)
        return pd.DataFrame(
            {"maximum": maximum, "average": errors.iloc[:, : len(likely)].to_numpy() @ weights}
        )


def _likely_sizes(rule: Rule, shock: str) -> tuple[np.ndarray, np.ndarray]:
    """Sizes of a shock in standard deviations, and their chances."""
    row = position(shock, rule.economy.structure.shocks, "shock")
    if any(jump.shock == row for jump in rule.distribution.jumps):
        rows, part = next(group for group in rule.distribution.parts if row in group[0])
        nodes, weights = part.quadrature(15)
        return nodes[rows.index(row)] / np.sqrt(rule.distribution.covariance[row, row]), weights
    # The absolute value has kinks, where even steps do better than Gauss-Hermite nodes.
    sizes = np.linspace(-4.5, 4.5, 37)
    return sizes, special.softmax(-(sizes**2) / 2)
