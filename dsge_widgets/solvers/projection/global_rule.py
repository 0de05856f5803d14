"""A rule as Chebyshev series in the lagged endogenous states k and the current processes z."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import MethodError, quoted
from ...model.blocks import blocks
from ...model.structure import Structure
from ..algebra.chebyshev import Box
from ..rule import Rule
from .processes import Processes

MOST_STATES = 3


def global_states(structure: Structure) -> list[int]:
    """The states, endogenous first, or a `MethodError` if the method cannot apply."""
    parts = blocks(structure)
    processes = [structure.variables[i] for i in parts.processes]
    for key in parts.carried:
        if key[0] == "shock" or key[1] in processes:
            others = set(range(len(structure.variables))) - set(parts.processes)
            user = next(i for i in sorted(others) if key in parts.symbols(i))
            what = f"The shock `{key[1]}`" if key[0] == "shock" else f"The lag of `{key[1]}`"
            raise MethodError(
                f"{what} enters this equation directly. The global method assumes that shocks act"
                " through the current values of exogenous processes.",
                parts.equation(user).place,
            )
    names = [name for _, name, _ in parts.carried] + processes
    if not 1 <= len(names) <= MOST_STATES:
        raise MethodError(
            f"The global method takes one to {MOST_STATES} states, and this model has"
            f" {len(names)}{': ' + quoted(names) if names else ''}."
        )
    return [structure.variables.index(name) for name in names]


@dataclass(frozen=True, eq=False)
class GlobalRule(Rule):
    """Every variable's deviation as a Chebyshev series in the states' deviations."""

    region: Box
    """Where the equations have been checked. `box` adds what one period can reach from it."""
    box: Box
    coefficients: np.ndarray
    processes: Processes
    nodes: int = 7
    """Quadrature nodes a shock."""

    @cached_property
    def arguments(self) -> list[int]:
        return global_states(self.economy.structure)

    @cached_property
    def stocks(self) -> list[int]:
        return self.arguments[: len(blocks(self.economy.structure).carried)]

    @cached_property
    def _stock_rows(self) -> np.ndarray:
        return np.searchsorted(self.states, self.stocks)

    def at(self, points: np.ndarray) -> np.ndarray:
        """y_t at points (k_{t-1}, z_t)."""
        values = self.box.evaluate(self.coefficients, points)
        values[self.arguments[len(self.stocks) :]] = points[len(self.stocks) :]
        return values

    def evaluate(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        processes = self.processes.advance(states, shocks)
        return self.at(np.concatenate([states[self._stock_rows], processes]))

    def lost(self, values: np.ndarray) -> np.ndarray:
        """Polynomials say nothing far outside their box, so a path ends at 1.5 times its width."""
        return ~(np.abs(self.box.scaled(values[self.arguments])) <= 1.5).all(axis=0)
