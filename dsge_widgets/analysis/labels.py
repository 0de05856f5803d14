"""Between the user's names and numbers and the solvers' arrays."""

import math
from collections.abc import Mapping
from functools import lru_cache
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ..errors import ArgumentError, finite, position
from ..model.expressions import Key
from ..model.structure import Economy, Structure


@lru_cache(maxsize=64)
def _index(names: tuple[str, ...], name: str | None) -> pd.Index:
    return pd.Index(names, name=name)


def index(names: tuple[str, ...], name: str | None = None) -> pd.Index:
    return _index(names, name).view()


def declared(structure: Structure) -> tuple[str, ...]:
    return structure.variables[: structure.declared]


def by_variable(structure: Structure, values: np.ndarray, name: str | None = None) -> pd.Series:
    """The declared variables' values."""
    return pd.Series(values[: structure.declared], index(declared(structure)), name=name, copy=True)


def by_period(structure: Structure, path: np.ndarray) -> pd.DataFrame:
    """A path (variable, period) of the declared variables, a row a period."""
    periods = pd.RangeIndex(path.shape[1], name="period")
    values = path[: structure.declared].T
    return pd.DataFrame(values, periods, index(declared(structure)), copy=False)


def by_part(structure: Structure, parts: Mapping[str, np.ndarray]) -> pd.DataFrame:
    frames = {name: by_period(structure, path) for name, path in parts.items()}
    return pd.concat(frames, axis=1, names=["part", "variable"])


def dated(key: Key) -> str:
    """`k(-1)` for a lag of k, and `z(-2)` for a lag of the auxiliary variable `z(-1)`."""
    _, name, lead = key
    if not lead:
        return name
    stem, _, lag = name.rpartition("(-")
    return f"{stem}(-{int(lag[:-1]) + 1})" if stem and lag[:-1].isdigit() else f"{name}(-1)"


def whole(value: object, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ArgumentError(f"`{name}` must be a whole number, at least {least}, not {value!r}.")
    return int(value)


def numbers(values: Any, name: str) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"`{name}` must hold numbers: {error}.") from None
    if not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0].tolist()
        raise ArgumentError(f"`{name}` has a missing or infinite value at position {place}.")
    return array


def shock_array(structure: Structure, shocks: Any) -> np.ndarray:
    """(shock, period, 1), from an array (periods, shocks) or columns by name, absent ones zero."""
    names = structure.shocks
    if isinstance(shocks, Mapping | pd.DataFrame):
        columns = {
            position(name, names, "shock"): np.atleast_1d(numbers(values, str(name)))
            for name, values in shocks.items()
        }
        shapes = {column.shape for column in columns.values()}
        if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
            raise ArgumentError("Each shock must be one column, and all of the same length.")
        periods = len(shocks) if isinstance(shocks, pd.DataFrame) else max(shapes, default=[0])[0]
        array = np.zeros((periods, len(names)))
        for i, column in columns.items():
            array[:, i] = column
    else:
        array = numbers(shocks, "shocks")
        if array.ndim == 1 and len(names) == 1:
            array = array[:, None]
    if array.ndim != 2 or array.shape[1] != len(names) or not len(array):
        raise ArgumentError(
            f"`shocks` must have the shape (periods, {len(names)}), a column for each of"
            f" {', '.join(names) or 'the shocks'} and at least one row, not {array.shape}."
        )
    return array.T[:, :, None]


def _argument(economy: Economy, name: str, level: Any, shocks: bool) -> tuple[int, Any]:
    """The place of `k`, `k(-1)` or `e` among the lagged states and shocks, and its deviation."""
    structure, steady = economy.structure, economy.steady_state
    keys = structure.given if shocks else structure.given[: len(structure.states)]
    names = [key[1] for key in keys]
    name = {dated(key): key[1] for key in keys if dated(key) not in names}.get(name, name)
    if f"{name}/steady" in names:  # See `with_relative_states`.
        return names.index(f"{name}/steady"), level / steady[structure.variables.index(name)] - 1
    i = position(name, names, "state or shock" if shocks else "state")
    return i, level - (steady[structure.states[i]] if i < len(structure.states) else 0)


def state_values(economy: Economy, values: Mapping[str, float], base: np.ndarray) -> np.ndarray:
    """The states' deviations (state, 1): the levels given, and `base` for the others."""
    states = base.copy()
    for name, value in values.items():
        i, deviation = _argument(economy, name, finite(value, name), shocks=False)
        states[i] = deviation
    return states


def grid_points(
    economy: Economy, grid: Mapping[str, Any]
) -> tuple[np.ndarray, np.ndarray, pd.Index]:
    """States, shocks and labels for a product grid, with the rest at the steady state."""
    structure, nx = economy.structure, len(economy.structure.states)
    if not isinstance(grid, Mapping) or not grid:
        raise ArgumentError("The grid must map states or shocks to values, as in {'k': [3, 4]}.")
    axes = [numbers(values, name).ravel() for name, values in grid.items()]
    points = np.zeros((len(structure.given), math.prod(map(len, axes))))
    for name, values in zip(grid, np.meshgrid(*axes, indexing="ij")):
        i, deviation = _argument(economy, name, values.ravel(), shocks=True)
        points[i] = deviation
    names = list(grid)
    labels = (
        pd.MultiIndex.from_product(axes, names=names)
        if names[1:]
        else pd.Index(axes[0], name=names[0])
    )
    return points[:nx], points[nx:], labels
