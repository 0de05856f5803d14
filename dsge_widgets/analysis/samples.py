"""Moments of simulated paths, with standard errors from the variation between paths."""

import numpy as np
import pandas as pd
import scipy.linalg

from ..errors import ArgumentError, MethodError, finite
from . import labels
from .simulation import Paths


def hp_cycle(paths: np.ndarray, smoothing: float) -> np.ndarray:
    """The Hodrick-Prescott cycle of each series in (variable, period, path)."""
    periods = paths.shape[1]
    if not smoothing > 0:
        raise ArgumentError("`hp_filter` is the smoothing parameter, such as 1600.")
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
    against: int | None = None,
    pooled: bool = True,
    antithetic: bool = False,
) -> pd.DataFrame:
    """Mean, std, autocorrelation and, if asked, the correlation with variable `against`.

    Pooled statistics treat all paths as one sample and get jackknife errors. Otherwise each path
    gives its own statistics, which are averaged, as in tables made from short samples.
    """
    centre = paths.mean(axis=(1, 2))[:, None]
    x = paths - centre[:, :, None]
    own = x.mean(axis=1)
    if not pooled:
        x = x - own[:, None]
    other = x[against or 0]
    products = [x, x * x, x * other, (x[:, 1:] - x[:, :-1]) ** 2]
    sums = np.array([product.mean(axis=1) for product in products])
    if antithetic:
        sums = np.mean(np.split(sums, 2, axis=2), axis=0)
    count = sums.shape[2]

    def statistics(sums: np.ndarray) -> dict[str, np.ndarray]:
        mean, square, cross, change = sums
        variance = np.maximum(square - mean**2, 0)
        found = {"mean": centre + mean, "std": np.sqrt(variance)}
        variance = np.where(variance > 0, variance, np.nan)
        # Var(x_t - x_{t-1}) = 2 (1 - ρ) Var(x): no end effects, even when ρ is near one.
        found["autocorrelation"] = 1 - change / (2 * variance)
        if against is not None:
            covariance = cross - mean * mean[against]
            found["correlation"] = covariance / np.sqrt(variance * variance[against])
        return found

    if pooled:
        total = sums.sum(axis=2, keepdims=True)
        values = {name: x[:, 0] for name, x in statistics(total / count).items()}
        spreads, scale = statistics((total - sums) / (count - 1)), np.sqrt(count - 1)
    else:
        spreads, scale = statistics(sums), 1 / np.sqrt(count - 1)
        spreads["mean"] = centre + own
        spreads["std"] *= np.sqrt(x.shape[1] / (x.shape[1] - 1))
        values = {name: x.mean(axis=1) for name, x in spreads.items()}
    errors = {f"{name}_se": scale * x.std(axis=1) for name, x in spreads.items()}
    return pd.DataFrame(values | errors, names)


def moments_of(
    paths: Paths, skip: int, hp_filter: float | None, against: int | None, pooled: bool
) -> pd.DataFrame:
    """`summarise` for the paths that did not explode, after the first `skip` periods."""
    kept = paths.values[:, skip:, paths.exploded_at < 0]
    if kept.shape[2] < 2:
        raise MethodError(
            f"{paths.exploded_share:.0%} of the paths explode, which leaves too few for moments."
            " Use scheme='pruned', or smaller shocks."
        )
    if hp_filter is not None:
        kept = hp_cycle(kept, finite(hp_filter, "hp_filter"))
    table = summarise(kept, labels.index(paths.variables), against, pooled)
    table.attrs["exploded_share"] = paths.exploded_share
    return table
