"""One solution's rest points and responses, judged against a better solution's."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .paths import Iteration
from .prices.quantities import Prices
from .responses import impulse, response

TOLERANCE = 0.1
"""The share by which an effect of risk, or a response, may be off and still count as reliable."""

_ROUNDING = 1e-10
_UNRESOLVED = 1e-6
"""A gap below this share of a quantity's largest response is beyond what a benchmark resolves."""


class Outcomes(NamedTuple):
    """What a solution says of each quantity: its rest point, and (shock, period) responses."""

    rest: np.ndarray
    responses: np.ndarray


def outcomes(
    dynamics: Iteration, prices: Prices | None, rates: list[str], periods: int
) -> Outcomes:
    """Of the declared variables, and then of these `rates` among the `prices`."""
    rule, structure = dynamics.rule, dynamics.rule.economy.structure
    impulses = [impulse(rule, shock, 1) for shock in structure.shocks]
    rest = (rule.economy.steady_state + dynamics.at_rest)[: structure.declared]
    paths = [response(dynamics, shocks, periods)[: structure.declared].T for shocks in impulses]
    if prices:
        draws = dynamics.calm(periods)
        calm = prices.conditional(draws, "moving_average")[rates].to_numpy()
        rest = np.append(rest, calm[0])
        for i, shocks in enumerate(impulses):
            draws[:, 0, 0] = shocks
            moved = prices.conditional(draws, "moving_average")[rates].to_numpy() - calm
            paths[i] = np.hstack([paths[i], moved])
    return Outcomes(rest, np.reshape(paths, (len(paths), periods, len(rest))))


def judged(
    steady: pd.Series, shocks: list[str], own: Outcomes, benchmark: Outcomes | None
) -> pd.DataFrame:
    """The table of `Solution.accuracy`. With no benchmark, nothing counts as reliable."""
    if benchmark is None:
        benchmark = Outcomes(own.rest * np.nan, own.responses * np.nan)
    peaks = np.abs(benchmark.responses).max(axis=1)
    noise = _ROUNDING * steady.abs().to_numpy() + _UNRESOLVED * peaks.max(axis=0, initial=0) + 1e-14
    error = _share(own.rest - benchmark.rest, benchmark.rest - steady.to_numpy(), noise)
    errors = _share(np.abs(own.responses - benchmark.responses).max(axis=1), peaks, noise)
    worst = errors.max(axis=0, initial=0)
    columns = {
        "value": own.rest,
        "benchmark": benchmark.rest,
        "reliable": error <= TOLERANCE,
        "error": error,
        "response_reliable": worst <= TOLERANCE,
        "response_error": worst,
        "worst_shock": [shocks[e.argmax()] if most > 0 else "" for e, most in zip(errors.T, worst)],
    }
    return pd.DataFrame(columns, steady.index)


def _share(gap: np.ndarray, size: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """|gap| as a share of |size|, and zero where the gap is noise."""
    return np.where(np.abs(gap) <= noise, 0.0, np.abs(gap) / np.maximum(np.abs(size), noise))
