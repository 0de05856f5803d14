"""How much of each variable's variance is due to each shock.

A shock's part is the variance of the variable's expectation given that shock's whole history. These
parts cannot add up to more than the variance. What is left above first order needs two or more
shocks at once, as when volatility scales a level shock.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..errors import ArgumentError, MethodError
from . import labels
from .moments import NOISE, Ergodic
from .paths import Pruning
from .state_space import StateSpace


def variance_decomposition(
    ergodic: Ergodic, horizon: int | Iterable[int] | None, hp_filter: float | None
) -> pd.DataFrame:
    dynamics = ergodic.dynamics
    if not isinstance(dynamics, Pruning) or dynamics.rule.volatility:
        raise MethodError("A variance decomposition needs perturbation. Use solve(order=...).")
    structure = dynamics.rule.economy.structure
    names = labels.index(labels.declared(structure))
    if horizon is None:
        total = ergodic.scaled_autocovariances(0, hp_filter)[0].diagonal()
        parts = ergodic.system(hp_filter).variances_by_shock()
    else:
        if hp_filter is not None:
            raise ArgumentError("A forecast error is not filtered: give `horizon` or `hp_filter`.")
        several = isinstance(horizon, Iterable) and not isinstance(horizon, str)
        horizons = [labels.whole(h, "horizon") for h in (horizon if several else [horizon])]  # type: ignore[union-attr]
        if not horizons:
            raise ArgumentError("`horizon` must hold at least one number of periods.")
        parts, total = _of_forecasts(ergodic, horizons)
        if several:
            names = pd.MultiIndex.from_product([horizons, names], names=["horizon", "variable"])
    shares = np.maximum(100 * parts / np.where(total > NOISE**2, total, np.nan), 0)
    columns = list(structure.shocks)
    if dynamics.rule.order > 1:
        left = np.where(total > NOISE**2, 100 - shares.sum(axis=0), np.nan)
        shares = np.vstack([shares, np.where(left < 1e-9, 0, left)])
        columns.append("interaction")
    return pd.DataFrame(shares.T, names, columns)


def _of_forecasts(ergodic: Ergodic, horizons: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Parts and totals, a column a horizon and variable, from the stochastic steady state."""
    system, rows = ergodic.series.for_forecasts, np.array(horizons) - 1
    if isinstance(system, StateSpace):
        both = system.forecast_variances(ergodic.dynamics.rest, max(horizons))[rows]
        parts, total = both[:, 1:], both[:, 0]
    else:
        parts = system.forecast_variances(max(horizons))[rows]
        total = parts.sum(axis=1)
    return np.hstack(list(parts)), total.ravel()
