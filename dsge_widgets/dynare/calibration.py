"""A file with values for its parameters, and the steady state that they give."""

import math
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from numbers import Real
from types import MappingProxyType

import numpy as np

from ..errors import (
    ArgumentError,
    ModelError,
    ModelWarning,
    SteadyStateError,
    finite,
    position,
    quoted,
)
from ..model.steady.check import check_steady_state
from ..model.steady.search import Point, Search
from ..model.structure import Economy
from .meaning.recipe import Numbers
from .modfile import ModFile

SteadyStateFunction = Callable[[Mapping[str, float]], Mapping[str, float]]


class Calibration:
    """Immutable. Nothing is computed until `parameters` or `economy` is read.

    `steady_state` stands in for a `_steadystate.m` file: given the parameters, it returns
    variables and any parameters that it sets. Variables that it leaves out are solved for.
    """

    def __init__(self, file: ModFile, steady_state: SteadyStateFunction | None = None) -> None:
        if steady_state is None:
            for error in file.recipe.missing.values():
                raise ModelError(error.message, error.place)
        elif not callable(steady_state):
            raise ArgumentError("`steady_state` must be a function of the parameters.")
        self.file = file
        self.overrides: Mapping[str, float] = MappingProxyType({})
        self._function = steady_state
        self._origin: Calibration | None = None
        self._recent: Point | None = None
        self._remarks: list[str] = []
        self._failure: SteadyStateError | None = None

    def changed(self, values: Mapping[str, float]) -> "Calibration":
        """With these parameters set, and all that the file computes from them computed again."""
        recipe, overrides = self.file.recipe, dict(self.overrides)
        for name, value in values.items():
            if name not in self.file.parameters:
                position(name, self.file.parameters, "parameter")
            if name in recipe.set_by_steady_state:
                raise ArgumentError(
                    f"`{name}` is set by `steady_state_model`, so it cannot be chosen. Change a "
                    "parameter that it is computed from.",
                    recipe.places[name],
                )
            overrides[name] = finite(value, name)
        other = Calibration(self.file, self._function)
        other.overrides = MappingProxyType(overrides)
        other._origin = self._origin or self
        other._recent = self.__dict__.get("_point") or self._recent
        return other

    @cached_property
    def parameters(self) -> Mapping[str, float]:
        return MappingProxyType(dict(zip(self.file.parameters, self._numbers.parameters)))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The file's warnings, then those of these values. It raises no error."""
        with suppress(ModelError):
            self.economy  # noqa: B018  The steady state has its say.
        return (*self.file.warnings, *dict.fromkeys(self._remarks))

    def frozen_by(self, parameter: str) -> list[str]:
        """The values from a results file that may depend on `parameter`, and do not follow it."""
        position(parameter, self.file.parameters, "parameter")
        return self.file.recipe.frozen_by(parameter)

    @cached_property
    def economy(self) -> Economy:
        file, numbers = self.file, self._numbers
        self._check_parameters()
        is_given = file.recipe.closed_form and self._function is None
        levels = numbers.levels if is_given else self._point.levels
        steady_state = np.array(file.static.with_auxiliaries(levels, numbers.parameters))
        steady_state.flags.writeable = False
        economy = Economy(
            file.structure, tuple(numbers.parameters), steady_state, self._covariance()
        )
        self._check(economy, is_given or self._function is not None)
        self._remark_on_frozen()
        for message in dict.fromkeys(self._remarks):
            warnings.warn(message, ModelWarning, stacklevel=3)
        return economy

    def _check(self, economy: Economy, is_given: bool) -> None:
        recipe = self.file.recipe
        excused = check_steady_state(
            economy, self.file.static, recipe.places, is_given and recipe.unchecked
        )
        self._remarks += [excused] * bool(excused)

    def _remark_on_frozen(self) -> None:
        recipe = self.file.recipe
        if not (recipe.frozen and self._origin):
            return
        own = self._origin.parameters
        moved = [name for name, value in self.overrides.items() if value != own[name]]
        stuck = {
            name: [value for value in recipe.frozen_by(name) if value not in moved]
            for name in moved
        }
        if names := list(dict.fromkeys(value for values in stuck.values() for value in values)):
            self._remarks.append(
                f"{self.file.structure.name}: {quoted(names)} cannot follow the change, being "
                f"fixed by {recipe.results}. If MATLAB computes {'them' if names[1:] else 'it'} "
                f"from {quoted(filter(stuck.get, stuck))}, Dynare would now give other results."
            )

    @cached_property
    def _from_file(self) -> Numbers:
        return self.file.recipe.numbers(self.overrides)

    @cached_property
    def _supplied(self) -> dict[str, float]:
        """What the user's function returns."""
        if self._function is None:
            return {}
        file = self.file
        given = dict(zip(file.parameters, self._from_file.parameters))
        try:
            result = self._function(MappingProxyType(given))
        except Exception as error:
            message = f"The `steady_state` function raised {type(error).__name__}: {error}"
            raise SteadyStateError(message) from error
        if not hasattr(result, "items"):
            raise ArgumentError("The `steady_state` function must return a dict of values by name.")
        known = [*file.structure.variables[: file.structure.declared], *file.parameters]
        supplied: dict[str, float] = {}
        for name, value in result.items():
            position(name, known, "variable or parameter")
            if not isinstance(value, Real):
                raise SteadyStateError(f"The `steady_state` function gave {value!r} for `{name}`.")
            supplied[name] = float(value)
            if name in self.overrides and supplied[name] != self.overrides[name]:
                raise ArgumentError(f"`{name}` is set by the `steady_state` function.")
        return supplied

    @cached_property
    def _numbers(self) -> Numbers:
        if self._function is None:
            return self._from_file
        structure, (parameters, levels, covariance) = self.file.structure, self._from_file
        return Numbers(
            [self._supplied.get(*pair) for pair in zip(structure.parameters, parameters)],
            [self._supplied.get(*pair) for pair in zip(structure.variables, levels)],
            covariance,
        )

    def _check_parameters(self) -> None:
        structure, recipe = self.file.structure, self.file.recipe
        if math.isfinite(sum(self._numbers.parameters)):
            return
        for name, value in zip(structure.parameters, self._numbers.parameters):
            if math.isnan(value) and ("parameter", name, 0) in structure.used:
                if name in recipe.missing:
                    raise ModelError(recipe.missing[name].message, recipe.missing[name].place)
                raise SteadyStateError(
                    f"The parameter `{name}` is not a real number (NaN) with these values. Look "
                    "for a log, root or power of a negative number, or 0/0.",
                    recipe.places.get(name),
                )

    @cached_property
    def _point(self) -> Point:
        """The steady state where no formula gives it.

        The search starts from the steady state of the file's own values, never from that of the
        last calibration unless all else fails. So the result does not depend on the way there.
        """
        file, numbers = self.file, self._numbers
        names = file.structure.variables[: file.structure.declared]
        unknown = [i for i, name in enumerate(names) if name not in self._supplied]
        guess = Point(numbers.parameters, numbers.levels)
        if not unknown:
            return guess
        if self._failure:
            raise SteadyStateError(self._failure.message, self._failure.place)
        anchor = self._origin._anchor if self._origin else None
        search = Search(file.static, unknown)
        try:
            point = search.find(guess, anchor, self._recent)
        except SteadyStateError as error:
            message = f"{error.message} {file.recipe.advice}".strip()
            self._failure = SteadyStateError(message, error.place)
            raise SteadyStateError(message, error.place) from None
        is_run = file.recipe.results and not self.overrides
        if is_run and not np.allclose(point.levels, guess.levels, rtol=1e-3, atol=1e-3):
            self._remarks.append(
                f"{file.structure.name}: the steady state in {file.recipe.results} is not exact, "
                "and the exact one that is used here lies over 0.1% away from it."
            )
        self._remarks += search.warnings
        return point

    @cached_property
    def _anchor(self) -> tuple[Point, Point] | None:
        """This calibration's guess and its steady state, if it has one."""
        try:
            return Point(self._numbers.parameters, self._numbers.levels), self._point
        except ModelError:
            return None

    def _covariance(self) -> np.ndarray:
        shocks, recipe = self.file.structure.shocks, self.file.recipe
        matrix = np.zeros((len(shocks), len(shocks)))
        correlated: set[int] = set()
        for (i, j), value in zip(recipe.covariance, self._numbers.covariance):
            if not math.isfinite(value) or (i == j and value < 0):
                what = "variance" if i == j else f"covariance with `{shocks[j]}`"
                raise ModelError(
                    f"The shock `{shocks[i]}` cannot have {value:g} as its {what}.",
                    recipe.places[f"{shocks[i]} {shocks[j]}"],
                )
            matrix[i, j] = matrix[j, i] = value
            if i != j and value:
                correlated |= {i, j}
                last = f"{shocks[i]} {shocks[j]}"
        if correlated and not _is_covariance(matrix):
            raise ModelError(
                f"The covariance matrix of {quoted(shocks[i] for i in sorted(correlated))} is not "
                "positive semidefinite: their correlations are impossible together.",
                recipe.places[last],
            )
        matrix.flags.writeable = False
        return matrix


def _is_covariance(matrix: np.ndarray) -> bool:
    deviations = np.sqrt(np.diag(matrix))
    if matrix[deviations == 0].any():
        return False
    scale = np.where(deviations > 0, deviations, 1.0)
    with np.errstate(all="ignore"):
        correlation = matrix / scale / scale[:, None]
    return bool(np.abs(correlation).max() < 2 and np.linalg.eigvalsh(correlation)[0] > -1e-10)
