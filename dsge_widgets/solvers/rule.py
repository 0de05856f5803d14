"""Decision rules: y_t as a function of the lagged states and the current shocks.

Rules work in deviations from the deterministic steady state, on arrays with a row a variable and
a column a point.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..model.structure import Economy
from .algebra.distribution import Distribution, shock_table
from .algebra.monomials import Basis, Series, basis
from .volatility import Volatility


class LongRun(Protocol):
    """The long-run moments of all variables, where a rule can give them without simulation."""

    @property
    def is_accurate(self) -> bool:
        """False if a simulation would do better."""

    @property
    def mean(self) -> np.ndarray: ...

    def autocovariances(self, lags: int) -> np.ndarray:
        """(lag, variable, variable): Cov(y_t, y_{t-lag}), from lag 0."""


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    economy: Economy
    distribution: Distribution

    @property
    def states(self) -> np.ndarray:
        return self.economy.structure.states

    @property
    def long_run(self) -> LongRun | None:
        return None

    @abstractmethod
    def evaluate(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """y_t, given x_{t-1} and e_t."""

    def lost(self, values: np.ndarray) -> np.ndarray:
        """The points at which a path has exploded."""
        bound = 1e8 * np.maximum(1, np.abs(self.economy.steady_state))
        return ~(np.abs(values) < bound[:, None]).all(axis=0)


@dataclass(frozen=True, eq=False)
class PolynomialRule(Rule):
    """A series in v = (x_{t-1}, innovations, σ), where σ scales future risk and equals one.

    The innovations are the shocks, unless `volatility` makes them from shocks and states.
    """

    parts: Series
    volatility: Volatility | None = None
    lognormal: bool = False
    """Whether the second-degree terms are all σ times a linear term, and so count as linear."""

    @property
    def order(self) -> int:
        return len(self.parts) - 1

    @property
    def innovation_count(self) -> int:
        return len(self.parts[1]) - len(self.states) - 1

    @cached_property
    def basis(self) -> Basis:
        return basis(len(self.parts[1]))

    @cached_property
    def transition(self) -> np.ndarray:
        """h_x, for column vectors."""
        return self.parts[1][: len(self.states), self.states].T

    @cached_property
    def innovation_distribution(self) -> Distribution:
        """The innovations' distribution when volatility is at its steady state."""
        return Distribution(self.volatility.constant) if self.volatility else self.distribution

    def arguments(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """v, a column a point."""
        if self.volatility:
            shocks = self.volatility.innovations(states, shocks)
        return np.concatenate([states, shocks, np.ones((1, states.shape[1]))])

    def evaluate(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        return self.basis.evaluate(self.parts, self.arguments(states, shocks))

    def expect(
        self, space: Basis, part: np.ndarray, degree: int, sigma: int, states: np.ndarray
    ) -> np.ndarray:
        """Integrate the innovations out of a part. They end `space`, just after σ.

        `states` is the first-degree part of the states that their variance depends on.
        """
        table = shock_table(space, degree, sigma + 1, self.innovation_count, sigma)
        mean = self.innovation_distribution.expect(part, table, degree)
        if self.volatility and degree == 2:
            own = basis(self.innovation_count)
            squares = np.flatnonzero(table.powers == 2)  # In the order of own[2].
            quadratic = own.tensor(part[squares], 2)
            mean += (self.volatility.variation(space, states, sigma) @ quadratic)[: len(mean)]
        return mean


def flatten(series: Series) -> Series:
    """Move σ times a linear term down to the first degree, and drop the other quadratic terms."""
    return [series[0], series[1] + series[2][-len(series[1]) :], np.zeros_like(series[2])]
