"""What the solvers need to know about a model, whatever its parameter values."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..errors import Place
from .expressions import Expr, Key, symbols
from .tape import Tape


@dataclass(frozen=True)
class Label:
    """How a variable, shock or parameter is shown. Its fields are the user's own text.

    `unit` is "log" for the logarithm of a quantity, "rate" for a log return or growth rate per
    period, and otherwise free text or empty. `range` is a parameter's slider range.
    """

    name: str
    long_name: str = ""
    tex: str = ""
    unit: str = ""
    range: tuple[float, float] | None = None


@dataclass(frozen=True)
class Equation:
    """The condition E_t[residual] = 0. An auxiliary equation has the place of its origin."""

    residual: Expr
    place: Place
    tags: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Structure:
    """The system E_t f(y_{t-1}, y_t, y_{t+1}, e_t) = 0.

    Variables have leads -1, 0 or 1, and shocks have lead 0. Longer leads and lags go through
    auxiliary variables, which follow the `declared` ones and are named for what they hold, such
    as `z(-1)`.
    """

    name: str
    variables: tuple[str, ...]
    declared: int
    shocks: tuple[str, ...]
    parameters: tuple[str, ...]
    equations: tuple[Equation, ...]
    labels: Mapping[str, Label]

    @cached_property
    def used(self) -> frozenset[Key]:
        return frozenset(symbols(*(equation.residual for equation in self.equations)))

    def _dated(self, lead: int) -> np.ndarray:
        rows = [i for i, name in enumerate(self.variables) if ("variable", name, lead) in self.used]
        return np.array(rows, dtype=int)

    @cached_property
    def states(self) -> np.ndarray:
        """Indices of the variables that appear with a lag."""
        return self._dated(-1)

    @cached_property
    def forward(self) -> np.ndarray:
        """Indices of the variables that appear with a lead."""
        return self._dated(1)

    @cached_property
    def fixed(self) -> list[Key]:
        """The constant inputs of a tape: parameters, then steady-state values."""
        return [("parameter", name, 0) for name in self.parameters] + [
            ("steady", name, 0) for name in self.variables
        ]

    @cached_property
    def moving(self) -> list[Key]:
        """The arguments of f: lagged states, all variables, forward variables, shocks."""
        return [
            *(("variable", self.variables[i], -1) for i in self.states),
            *(("variable", name, 0) for name in self.variables),
            *(("variable", self.variables[i], 1) for i in self.forward),
            *(("shock", name, 0) for name in self.shocks),
        ]

    @cached_property
    def given(self) -> list[Key]:
        """The arguments of a rule: lagged states, then shocks."""
        return [key for key in self.moving if key[0] == "shock" or key[2] < 0]

    @cached_property
    def tape(self) -> Tape:
        return Tape([equation.residual for equation in self.equations], self.moving, self.fixed)


@dataclass(frozen=True, eq=False)
class Jump:
    """A part of one shock that takes a few values. It has mean zero, and is independent of all
    other parts. `shock` is an index into `structure.shocks`.
    """

    shock: int
    values: np.ndarray
    probabilities: np.ndarray

    def moment(self, power: int) -> float:
        return float(self.probabilities @ self.values**power)

    def scaled(self, factor: float) -> "Jump":
        return replace(self, values=factor * self.values)


@dataclass(frozen=True, eq=False)
class Economy:
    """A structure with numbers: what a solver takes. The steady state has been checked.

    The shocks are jointly normal but for their `jumps`, whose variances `covariance` includes.
    """

    structure: Structure
    parameters: tuple[float, ...]
    steady_state: np.ndarray
    covariance: np.ndarray
    jumps: tuple[Jump, ...] = ()

    def scaled(self, factor: float) -> "Economy":
        """With every shock multiplied by `factor`."""
        jumps = tuple(jump.scaled(factor) for jump in self.jumps if factor)
        return replace(self, covariance=self.covariance * factor**2, jumps=jumps)

    @cached_property
    def fixed(self) -> list[float]:
        """Values for `structure.fixed`."""
        return [*self.parameters, *self.steady_state.tolist()]

    @cached_property
    def slots(self) -> list[float]:
        """Every slot of `structure.tape` at the steady state."""
        structure, steady = self.structure, self.steady_state
        moving = [
            *steady[structure.states].tolist(),
            *steady.tolist(),
            *steady[structure.forward].tolist(),
            *[0.0] * len(structure.shocks),
        ]
        return structure.tape.run(moving + self.fixed)

    def arguments(
        self, states: np.ndarray, present: np.ndarray, future: np.ndarray, shocks: np.ndarray
    ) -> list:
        """A tape's inputs, from deviations at t - 1 (states only), t and t + 1."""
        structure, steady = self.structure, self.steady_state
        return [
            *(x + steady[i] for x, i in zip(states, structure.states)),
            *(y + level for y, level in zip(present, steady)),
            *(future[i] + steady[i] for i in structure.forward),
            *shocks,
            *self.fixed,
        ]
