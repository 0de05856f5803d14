"""Population moments: in closed form for pruned rules, and from a seeded simulation otherwise."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from ..errors import MethodError
from ..solvers.algebra.monomials import Series
from ..solvers.perturbation.higher_orders import perturb
from ..solvers.rule import LongRun
from ..solvers.volatility import variances
from . import labels
from .coordinates import natural_units
from .linear_moments import LinearSystem
from .long_run import PrunedSeries
from .paths import Iteration, Pruning
from .samples import kept_paths, smoothing_of, summarise
from .simulation import Paths, paired_draws
from .state_space import StateSpace

NOISE = 1e-12
"""A variable is constant if its std is below this share of the terms that make it up."""
_PAIRS, _PERIODS = 200, 1000
_COLUMNS = ("mean", "std", "autocorrelation")


class Ergodic:
    """The long-run distribution of a recursion.

    A variable with a unit root gets NaN. A constant gets a variance of zero, and no correlations.
    """

    def __init__(self, dynamics: Iteration) -> None:
        self.dynamics = dynamics
        self._structure = dynamics.rule.economy.structure
        self._scaled: dict[float | None, np.ndarray] = {}

    @cached_property
    def linear(self) -> Pruning:
        """The first-order recursion, which gives the scale and persistence of the states."""
        dynamics = self.dynamics
        if isinstance(dynamics, Pruning) and not dynamics.rule.volatility:
            return Pruning(replace(dynamics.rule, parts=dynamics.rule.parts[:2]))
        return Pruning(perturb(dynamics.rule.economy, 1))

    @property
    def _long_run(self) -> LongRun | None:
        long_run = self.dynamics.rule.long_run
        return long_run if long_run and long_run.is_accurate else None

    @property
    def is_exact(self) -> bool:
        """Whether second moments have a closed form. Products of moving volatility have none."""
        dynamics = self.dynamics
        if not isinstance(dynamics, Pruning):
            return self._long_run is not None
        return not (
            dynamics.rule.volatility
            and dynamics.rule.volatility.split.terms
            and dynamics.rule.order > 1
            and not dynamics.rule.lognormal
        )

    @cached_property
    def series(self) -> PrunedSeries:
        """The declared variables; at first order, if the rule is not a polynomial."""
        rule = (self.dynamics if isinstance(self.dynamics, Pruning) else self.linear).rule
        count = self._structure.declared
        outputs = [part[:, :count] for part in rule.parts]
        return PrunedSeries(rule, outputs, natural_units(rule.economy)[:count])

    def burn_in(self) -> int:
        """Enough periods for the slowest stable root to decay to one hundredth."""
        return min(5000, self.linear.settling_time(0.01))

    @cached_property
    def sample(self) -> np.ndarray:
        """Deviations (variable, period, path). The second half mirrors symmetric shocks."""
        burn_in = self.burn_in()
        shocks = paired_draws(self.dynamics.rule, burn_in + _PERIODS, _PAIRS)
        sample = self.dynamics.run(shocks, self.dynamics.rest)[:, burn_in:]
        if np.isnan(sample).any():
            raise MethodError(
                "Simulated paths leave the region on which this solution holds, so it gives no"
                " long-run moments. Solve with a larger `width`."
            )
        return sample

    @cached_property
    def _simulated_or_known_mean(self) -> np.ndarray:
        return self._long_run.mean if self._long_run else self.sample.mean(axis=(1, 2))

    @cached_property
    def mean(self) -> np.ndarray:
        """As a deviation from the deterministic steady state. Auxiliary variables get NaN."""
        mean, count = np.full(len(self._structure.variables), np.nan), self._structure.declared
        if isinstance(self.dynamics, Pruning):
            mean[:count] = self.series.mean
        else:
            known = self._simulated_or_known_mean[:count]
            mean[:count] = np.where(self.series.stationary, known, np.nan)
        return mean

    @cached_property
    def position(self) -> np.ndarray:
        """The position at which each layer of the states is at its mean."""
        if not isinstance(self.dynamics, Pruning):
            return self._simulated_or_known_mean[None, self.dynamics.rule.states, None]
        if self.series.is_linear:
            return self.dynamics.rest
        position, system = self.dynamics.origin.copy(), self.series.for_means
        position[: system.order] = system.mean_position()
        return position

    def system(self, hp_filter: float | None) -> LinearSystem | StateSpace:
        """What gives the second moments of a pruned rule, in the `series`' units."""
        if hp_filter is None:
            return self.series.for_variances
        if not (isinstance(self.dynamics, Pruning) and self.series.is_linear):
            raise MethodError(
                "HP-filtered moments have a closed form at order 1 only. Use solve(order=1), or"
                " simulated_moments(hp_filter=...)."
            )
        return self.series.cycles(smoothing_of(hp_filter))

    def scaled_autocovariances(self, lags: int, hp_filter: float | None = None) -> np.ndarray:
        """(lag, variable, variable): Cov(y_t, y_{t-lag}), in the `series`' units."""
        hp_filter = None if hp_filter is None else smoothing_of(hp_filter)
        if len(self._scaled.get(hp_filter, ())) <= lags:
            if hp_filter is not None or (isinstance(self.dynamics, Pruning) and self.is_exact):
                result, gross = self.system(hp_filter).autocovariances(max(lags, 1))
            else:
                result, gross = self._without_a_system(max(lags, 1)), np.zeros(1)
            # A variance is a sum of products, so where they cancel it keeps half the digits.
            constant = result[0].diagonal() <= 1e-14 * gross + NOISE**2
            result[:, constant], result[:, :, constant] = 0, 0
            stationary = self.series.stationary if hp_filter is None else result[0].diagonal() >= 0
            result[:, ~stationary], result[:, :, ~stationary] = np.nan, np.nan
            self._scaled[hp_filter] = result
        return self._scaled[hp_filter][: lags + 1]

    def _without_a_system(self, lags: int) -> np.ndarray:
        count, units = self._structure.declared, self.series.units
        if long_run := self._long_run:
            return long_run.autocovariances(lags)[:, :count, :count] / units / units[:, None]
        centred = self.sample[:count] - self.sample[:count].mean(axis=(1, 2), keepdims=True)
        flat = centred.reshape(count, -1) / units[:, None]
        shifts = range(0, min(lags + 1, _PERIODS) * 2 * _PAIRS, 2 * _PAIRS)
        sums = [flat[:, s:] @ flat[:, : len(flat.T) - s].T / (len(flat.T) - s) for s in shifts]
        return np.array(sums)

    @property
    def _names(self) -> pd.Index:
        return labels.index(labels.declared(self._structure))

    @property
    def std(self) -> np.ndarray:
        return np.sqrt(self.scaled_autocovariances(0)[0].diagonal()) * self.series.units

    def _scaled_covariance(self, hp_filter: float | None) -> np.ndarray:
        (matrix,) = self.scaled_autocovariances(0, hp_filter)
        return (matrix + matrix.T) / 2

    def covariance(self, hp_filter: float | None = None) -> pd.DataFrame:
        units = self.series.units
        matrix = self._scaled_covariance(hp_filter) * np.outer(units, units)
        return pd.DataFrame(matrix, self._names, self._names)

    def correlation(self, hp_filter: float | None = None) -> pd.DataFrame:
        matrix = self._scaled_covariance(hp_filter)
        std = np.sqrt(matrix.diagonal())
        return pd.DataFrame(_ratio(matrix, np.outer(std, std)), self._names, self._names)

    def autocorrelation(self, lags: int, hp_filter: float | None = None) -> pd.DataFrame:
        matrices = self.scaled_autocovariances(labels.whole(lags, "lags"), hp_filter)
        own = matrices.diagonal(axis1=1, axis2=2)
        lag = pd.RangeIndex(1, len(own), name="lag")
        return pd.DataFrame(_ratio(own[1:], own[0]).T, self._names, lag)

    def table(self, hp_filter: float | None = None) -> pd.DataFrame:
        """With a filter, the mean is still the variable's own, as in Dynare."""
        count, steady = self._structure.declared, self.dynamics.rule.economy.steady_state
        if self.is_exact or hp_filter is not None:
            variance, lagged = self.scaled_autocovariances(1, hp_filter).diagonal(axis1=1, axis2=2)
            columns = [(steady + self.mean)[:count], np.sqrt(variance) * self.series.units]
            values = np.array([*columns, _ratio(lagged, variance)]).T
            table = pd.DataFrame(values, self._names, labels.index(_COLUMNS))
            # A true solution has the same columns whether or not it had to be simulated.
            errors = [] if isinstance(self.dynamics, Pruning) else _COLUMNS
            return table.assign(**{f"{name}_se": 0 * table[name].abs() for name in errors})
        table = summarise(self.sample[:count], self._names, self._noise, antithetic=True)
        table = table[[*_COLUMNS, *(f"{name}_se" for name in _COLUMNS)]].copy()
        table.loc[~self.series.stationary] = np.nan
        if isinstance(self.dynamics, Pruning):
            table["mean_se"] *= 0
        table["mean"] = (steady + self.mean)[:count]
        return table

    @property
    def _noise(self) -> np.ndarray:
        """The std up to which a simulated variable is constant."""
        levels = self.dynamics.rule.economy.steady_state[: self._structure.declared]
        return NOISE * self.series.units + 1e-15 * np.abs(levels)

    def simulated(
        self, paths: Paths, skip: int, hp_filter: float | None, against: int | None, pooled: bool
    ) -> pd.DataFrame:
        """The moments of the paths that did not explode, after the first `skip` periods."""
        kept = kept_paths(paths, skip, hp_filter)
        table = summarise(kept, self._names, self._noise, against, pooled)
        if hp_filter is None:
            table.loc[~self.series.stationary] = np.nan
            if against is not None and not self.series.stationary[against]:
                table[["correlation", "correlation_se"]] = np.nan
        table.attrs["exploded_share"] = paths.exploded_share
        return table

    def negative_variance(self) -> pd.Series:
        rows = variances(self._structure)
        names = tuple(self._structure.variables[i] for i in rows)
        shares = np.zeros(len(rows))
        if rows:
            rule = self.linear.rule
            levels, units = rule.economy.steady_state[rows], natural_units(rule.economy)[rows]
            series = PrunedSeries(rule, [part[:, rows] for part in rule.parts], units)
            if rule.distribution.jumps:
                shares = (-levels > Ergodic(self.linear).sample[rows].T).mean(axis=(0, 1))
            else:
                variance = series.for_variances.autocovariances(0)[0][0].diagonal()
                with np.errstate(divide="ignore"):
                    shares = special.ndtr(-levels / units / np.sqrt(np.abs(variance)))
            shares[~series.stationary] = 0.5
        return pd.Series(shares, labels.index(names), name="share below zero")


def long_run_mean(dynamics: Pruning, outputs: Series) -> np.ndarray:
    """The mean of each column of a series in v; NaN for one that has a unit root."""
    return PrunedSeries(dynamics.rule, outputs).mean


def _ratio(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a / np.where(b > 0, b, np.nan)
