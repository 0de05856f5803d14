"""A model with values for its parameters."""

import keyword
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any
from warnings import warn

import numpy as np
import pandas as pd

from ..analysis import labels
from ..analysis.euler import is_logarithm
from ..analysis.simulation import generator
from ..dynare.calibration import Calibration
from ..errors import ArgumentError, ModelWarning, finite, position
from ..model.blocks import blocks
from ..model.structure import Economy, Label
from ..model.transform import Transform
from ..solvers.algebra.distribution import Distribution
from ..solvers.perturbation import limits
from ..solvers.perturbation.linearisation import linearise
from ..solvers.perturbation.roots import find_roots
from . import methods
from .problem import Problem
from .roles import Roles
from .solution import Solution


class Model:
    """An immutable model. Get one from `load` or `parse`; its methods return changed copies."""

    def __init__(
        self, calibration: Calibration, roles: Roles, origin: str, scale: float = 1.0
    ) -> None:
        self._calibration, self._roles, self._origin, self._scale = (
            calibration,
            roles,
            origin,
            scale,
        )
        self._file, self._structure = roles.file, roles.structure
        self._problem = Problem(calibration, roles, scale)

    def __repr__(self) -> str:
        return f"<Model {self.name}: {' '.join(self.variables)}; shocks {' '.join(self.shocks)}>"

    @property
    def _economy(self) -> Economy:
        return self._problem.economy

    # What the file says

    @property
    def name(self) -> str:
        """The file's name, without `.mod`."""
        return PurePath(self._structure.name).stem

    @property
    def title(self) -> str:
        return self._roles.notes.get("title", self.name)

    @property
    def text(self) -> str:
        """The file as it was read."""
        return self._file.text

    @property
    def variables(self) -> list[str]:
        """In declaration order."""
        return list(self._roles.variables)

    @property
    def shocks(self) -> list[str]:
        """In declaration order."""
        return list(self._structure.shocks)

    @property
    def states(self) -> list[str]:
        """The variables whose lags the rule depends on. `z(-1)` is listed if `z(-2)` is used."""
        return [self._structure.variables[i] for i in self._structure.states]

    @property
    def parameters(self) -> Mapping[str, float]:
        """Read-only. Use `calibrate` to change one."""
        return self._calibration.parameters

    @property
    def free_parameters(self) -> list[str]:
        """The parameters that `calibrate` can set and that change the model."""
        file = self._file
        noted = self._roles.shocks.parameters - file.recipe.set_by_steady_state
        return [name for name in file.parameters if name in noted or name in file.free_parameters]

    def label(self, name: str) -> Label:
        """The long name, TeX name, unit and slider range of a variable, shock or parameter."""
        if name not in self._structure.labels:
            position(name, self._structure.labels, "name")
        return self._structure.labels[name]

    def latex(self) -> list[str]:
        """The `#` variables and the equations, as written in the file."""
        return self._file.latex()

    def equation_names(self) -> list[str]:
        """The `name` tag of each line of `latex()`, or ""."""
        return self._file.equation_names()

    def frozen_by(self, parameter: str) -> list[str]:
        """The values that MATLAB may have computed from a parameter, and that do not follow it."""
        return self._calibration.frozen_by(parameter)

    @property
    def passed_over(self) -> tuple[str, ...]:
        """The statements of the file that were not used."""
        return self._file.passed_over

    @property
    def warnings(self) -> tuple[str, ...]:
        """What could make a result wrong or differ from Dynare's, at these parameters."""
        return (
            *self._calibration.warnings,
            *self._problem.warnings,
            *filter(None, [self.no_solution]),
        )

    @property
    def periods_per_year(self) -> int | None:
        return self._roles.periods_per_year

    @property
    def default_order(self) -> int | None:
        """From the file's `stoch_simul`, if it has one."""
        return self._file.order

    @property
    def default_horizon(self) -> int | None:
        """From the file's `stoch_simul`, if it has one."""
        return self._file.horizon

    @property
    def default_hp_filter(self) -> float | None:
        """From the file's `stoch_simul`, if it has one."""
        return self._file.hp_filter

    @property
    def main_variables(self) -> list[str]:
        """The variables that the file asks to see, if any."""
        return list(self._roles.show or self._file.shown)

    @property
    def main_parameters(self) -> list[str]:
        """The parameters that the file wants on sliders, if any."""
        return list(self._roles.sliders)

    @property
    def consumption(self) -> str | None:
        return self._roles.consumption

    @property
    def capital(self) -> str | None:
        return self._roles.capital

    @property
    def has_prices(self) -> bool:
        """Whether a discount factor is known."""
        return self._roles.has_prices

    @property
    def has_return(self) -> bool:
        """Whether a risky return is known too, so that there is a premium."""
        return self._roles.has_return

    @property
    def has_inflation(self) -> bool:
        """Whether inflation is known too, so that there are nominal yields."""
        return self._roles.has_inflation

    @property
    def has_utility(self) -> bool:
        """Whether lifetime utility is known, so that there is a welfare cost."""
        return self._roles.has_utility

    @property
    def max_order(self) -> int:
        """The highest order that the memory limit allows."""
        return limits.highest_order(self._structure)

    @property
    def max_live_order(self) -> int:
        """The highest order that is quick enough for a slider."""
        return limits.highest_order(self._structure, limits.MOST_LIVE_BYTES)

    def python(self) -> str:
        """An expression that builds this model, after `import dsge_widgets as dw`."""
        code, roles = self._origin, self._roles
        if notes := {k: v for k, v in roles.notes.items() if self._file.notes.get(k) != v}:
            code += f".annotate({_arguments(notes, '**')})"
        if transform := roles.transform:
            own = frozenset(roles.variables if self._file.in_logs else ())
            logs, levels = transform.logs - own, transform.levels | (own - transform.logs)
            for method, names in (("in_logs", logs), ("in_levels", levels)):
                code += f".{method}({', '.join(map(repr, sorted(names)))})" * bool(names)
        if overrides := self._calibration.overrides:
            code += f".calibrate({_arguments(overrides, '')})"
        return code + f".scale_shocks({self._scale!r})" * (self._scale != 1)

    # Changed copies

    def calibrate(self, values: Mapping[str, float] | None = None, /, **named: float) -> "Model":
        """With these parameters set, and all that depends on them computed again."""
        if values is not None and not isinstance(values, Mapping | pd.Series):
            raise ArgumentError(
                "Give parameters by name: calibrate(beta=0.99) or calibrate({'beta': 0.99})."
            )
        calibration = self._calibration.changed(named if values is None else {**values, **named})
        return Model(calibration, self._roles, self._origin, self._scale)

    def scale_shocks(self, factor: float) -> "Model":
        """With every shock, and so its standard deviation, multiplied by `factor`."""
        if not 0 <= finite(factor, "factor") < 1e100:
            raise ArgumentError(f"`factor` must be zero or more, and below 1e100, not {factor}.")
        return Model(self._calibration, self._roles, self._origin, self._scale * float(factor))

    def annotate(self, **notes: object) -> "Model":
        """With these notes, as if the file had `// dsge-widgets: name = value` lines."""
        texts = {
            key: " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
            for key, value in notes.items()
        }
        roles = Roles(self._file, {**self._roles.notes, **texts}, self._roles.transform)
        return Model(self._calibration, roles, self._origin, self._scale)

    def in_logs(self, *names: str) -> "Model":
        """With these variables replaced by their logarithms, under the same names.

        By default, every endogenous variable with a positive steady state that is not a log.
        """
        default = (
            n for n in self._endogenous() if not self._is_log(n) and self.steady_state[n] > 0
        )
        return self._transformed(names or tuple(default), to_logs=True)

    def in_levels(self, *names: str) -> "Model":
        """With these logarithms replaced by their levels. By default, every endogenous log."""
        default = (name for name in self._endogenous() if self._is_log(name))
        return self._transformed(names or tuple(default), to_logs=False)

    def _endogenous(self) -> list[str]:
        exogenous = blocks(self._structure).exogenous
        return [name for i, name in enumerate(self.variables) if i not in exogenous]

    def _is_log(self, name: str) -> bool:
        return self.label(name).unit == "rate" or is_logarithm(self._structure, name)

    def _transformed(self, names: tuple[str, ...], to_logs: bool) -> "Model":
        old = self._roles.transform
        logs, levels = (set(old.logs), set(old.levels)) if old else (set(), set())
        gains, loses = (logs, levels) if to_logs else (levels, logs)
        for name in names:
            position(name, self.variables, "variable")
            if name in loses:
                loses.remove(name)
            elif not self.label(name).unit or self._is_log(name) != to_logs:
                gains.add(name)
        transform = Transform(self._file.structure, frozenset(logs), frozenset(levels))
        roles = Roles(self._file, self._roles.notes, transform)
        model = Model(self._calibration, roles, self._origin, self._scale)
        model._economy  # noqa: B018  A steady state with no logarithm is refused now.
        return model

    # Numbers

    @property
    def steady_state(self) -> pd.Series:
        """The deterministic steady state."""
        return labels.by_variable(self._structure, self._economy.steady_state, "steady state")

    @property
    def covariance(self) -> pd.DataFrame:
        """Of the shocks."""
        return pd.DataFrame(self._economy.covariance, self.shocks, self.shocks, copy=True)

    @property
    def shock_std(self) -> pd.Series:
        return pd.Series(np.sqrt(self._economy.covariance.diagonal()), self.shocks, name="std")

    def draw_shocks(self, periods: int, seed: int | None = None) -> pd.DataFrame:
        """The shocks that `simulate(periods=periods, seed=seed)` uses."""
        periods = labels.whole(periods, "periods")
        shocks = Distribution.of(self._economy).draw(periods, 1, generator(seed))
        return pd.DataFrame(shocks[:, :, 0].T, pd.RangeIndex(periods, name="period"), self.shocks)

    @property
    def root_count(self) -> int:
        """How many roots `roots()` has. A first-order solve takes time with its cube."""
        return len(self._structure.states) + len(self._structure.forward)

    def roots(self) -> pd.DataFrame:
        """The eigenvalues that Dynare's `check` lists, also when there is no stable solution."""
        roots = find_roots(linearise(self._economy))
        values = roots.values
        columns = {"real": values.real, "imaginary": values.imag, "modulus": np.abs(values)}
        table = pd.DataFrame(columns | {"stable": np.arange(len(values)) < roots.stable})
        return table.sort_values(["modulus", "imaginary"], ignore_index=True)

    @property
    def methods(self) -> tuple[str, ...]:
        """The values of `method` whose assumptions this model meets."""
        return self._problem.methods

    @property
    def truth_methods(self) -> tuple[str, ...]:
        """Those of "exact" and "global" that the equations and notes allow, the better first."""
        return self._roles.truth_methods

    @property
    def no_solution(self) -> str | None:
        """Why the model itself has no solution at these parameters, if a note shows that."""
        return self._problem.no_solution

    def solve(
        self,
        order: int | None = None,
        method: str = "perturbation",
        *,
        third_moments: Mapping[Any, float] | None = None,
        width: float | None = None,
        region: Mapping[str, tuple[float, float]] | None = None,
        tolerance: float | None = None,
    ) -> Solution:
        """The decision rule, or a `ModelError` that says why there is none.

        `method` is "perturbation" (orders 1 to 8), "conditionally_linear" (1 and 2), "lognormal",
        "global" or "exact". The default order is the file's, or 2.

        Perturbation takes `third_moments`, E[e^3] by shock or E[e f g] by triple. The global
        method covers `width` standard deviations (4) of each state, or the `region` given for it,
        and refines until the equations hold to `tolerance`. Without one it aims at 1e-9, and
        refuses above 1e-5. With neither given, the width falls back to 3 or 2 if need be.
        """
        order = methods.chosen_order(method, order, self._file.order)
        given = {
            "third_moments": third_moments,
            "width": width,
            "region": region,
            "tolerance": tolerance,
        }
        options = {name: value for name, value in given.items() if value is not None}
        solution = Solution(self, self._problem, method, order, options)
        if self.no_solution:
            warn(self.no_solution, ModelWarning, stacklevel=2)
        return solution


def _arguments(values: Mapping[str, object], unpack: str) -> str:
    if all(name.isidentifier() and not keyword.iskeyword(name) for name in values):
        return ", ".join(f"{name}={value!r}" for name, value in values.items())
    return f"{unpack}{dict(values)!r}"
