"""Moments of simulated paths, with standard errors from the variation between paths."""

import numpy as np
import pandas as pd
import scipy.linalg

from ..errors import ArgumentError, MethodError, finite
from .simulation import Paths


def smoothing_of(hp_filter: object) -> float:
    if isinstance(hp_filter, bool) or not 0 < finite(hp_filter, "hp_filter") <= 1e12:
        raise ArgumentError(
            "`hp_filter` is the smoothing parameter, such as 1600: above 0, and at most 1e12."
        )
    return finite(hp_filter, "hp_filter")


def hp_cycle(paths: np.ndarray, smoothing: float) -> np.ndarray:
    """The Hodrick-Prescott cycle of each series in (variable, period, path)."""
    periods = paths.shape[1]
    ones = np.full(periods - 2, float(smoothing))
    bands = np.zeros((3, periods))
    bands[0] = 1 + np.convolve(ones, [1, 4, 1])
    bands[1, :-1] = np.convolve(ones, [-2, -2])
    bands[2, :-2] = ones
    series = np.moveaxis(paths, 1, 0)
    trend = scipy.linalg.solveh_banded(bands, series.reshape(periods, -1), lower=True)
    return paths - np.moveaxis(trend.reshape(series.shape), 0, 1)


def summarise(
    paths: np.ndarray,
    names: pd.Index,
    noise: np.ndarray,
    against: int | None = None,
    pooled: bool = True,
    antithetic: bool = False,
) -> pd.DataFrame:
    """Mean, std, autocorrelation, the correlation with variable `against` if asked, skewness and
    kurtosis. As in Dynare, the last is the excess over a normal's 3. A variable whose std is below
    its `noise` is a constant.

    Pooled statistics treat all paths as one sample and get jackknife errors. Otherwise each path
    gives its own statistics, which are averaged, as in tables made from short samples.
    """
    centre = paths.mean(axis=(1, 2))[:, None]
    x = paths - centre[:, :, None]
    spread = np.maximum(x.max(axis=(1, 2)), -x.min(axis=(1, 2)))
    unit = np.where(spread > 0, spread, 1)[:, None]  # Keeps fourth powers in range.
    x /= unit[:, :, None]
    own = x.mean(axis=1)
    if not pooled:
        x = x - own[:, None]
    squares, changes = x * x, x[:, 1:] - x[:, :-1]
    other = np.broadcast_to(x[against or 0], x.shape)
    pairs = [(x, x), (x, other), (changes, changes), (squares, x), (squares, squares)]
    means = (np.einsum("vtp,vtp->vp", a, b) / a.shape[1] for a, b in pairs)
    sums = np.array([x.mean(axis=1), *means])
    moves = np.sqrt(sums[1].mean(axis=1, keepdims=True)) * unit > noise[:, None]
    if antithetic:
        sums = np.mean(np.split(sums, 2, axis=2), axis=0)
    count = sums.shape[2]

    def statistics(sums: np.ndarray) -> dict[str, np.ndarray]:
        mean, square, cross, change, cube, fourth = sums
        variance = np.maximum(square - mean**2, 0) * moves
        found = {"mean": centre + unit * mean, "std": unit * np.sqrt(variance)}
        variance = np.where(variance > 0, variance, np.nan)
        # Var(x_t - x_{t-1}) = 2 (1 - ρ) Var(x): no end effects, even when ρ is near one.
        found["autocorrelation"] = 1 - change / (2 * variance)
        if against is not None:
            covariance = cross - mean * mean[against]
            found["correlation"] = covariance / np.sqrt(variance * variance[against])
        found["skewness"] = (cube - 3 * mean * square + 2 * mean**3) / variance**1.5
        fourth = fourth - 4 * mean * cube + 6 * mean**2 * square - 3 * mean**4
        found["kurtosis"] = fourth / variance**2 - 3
        return found

    if pooled:
        total = sums.sum(axis=2, keepdims=True)
        values = {name: x[:, 0] for name, x in statistics(total / count).items()}
        spreads, scale = statistics((total - sums) / (count - 1)), np.sqrt(count - 1)
    else:
        spreads, scale = statistics(sums), 1 / np.sqrt(count - 1)
        spreads["mean"] = centre + unit * own
        spreads["std"] *= np.sqrt(x.shape[1] / (x.shape[1] - 1))
        values = {name: x.mean(axis=1) for name, x in spreads.items()}
    errors = {f"{name}_se": scale * x.std(axis=1) for name, x in spreads.items()}
    return pd.DataFrame(values | errors, names)


def kept_paths(paths: Paths, skip: int, hp_filter: float | None) -> np.ndarray:
    """The paths that did not explode, or their cycles, after the first `skip` periods."""
    kept = paths.values[:, skip:, paths.exploded_at < 0]
    if kept.shape[2] < 2:
        raise MethodError(
            f"{paths.exploded_share:.0%} of the paths explode, which leaves too few for moments."
            " Use scheme='pruned', or smaller shocks."
        )
    if hp_filter is None:
        return kept
    return hp_cycle(kept - kept[:, :1], smoothing_of(hp_filter))
