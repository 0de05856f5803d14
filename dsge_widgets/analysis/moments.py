"""Population moments: in closed form for pruned rules, and from a seeded simulation otherwise."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from ..errors import MethodError
from ..solvers.algebra.monomials import Series
from ..solvers.perturbation.higher_orders import perturb
from ..solvers.volatility import variances
from . import labels
from .paths import Iteration, Pruning
from .samples import summarise
from .simulation import paired_draws
from .state_space import StateSpace, first_order_std, stationary_columns

_PAIRS, _PERIODS = 200, 1000


class Ergodic:
    """The long-run distribution of a recursion. A variable with a unit root gets NaN."""

    def __init__(self, dynamics: Iteration) -> None:
        self.dynamics = dynamics
        self._structure = dynamics.rule.economy.structure

    @cached_property
    def linear(self) -> Pruning:
        """The first-order recursion, which gives the scale and persistence of the states."""
        return Pruning(perturb(self.dynamics.rule.economy, 1))

    @property
    def is_exact(self) -> bool:
        """Whether second moments have a closed form. Products of moving volatility have none."""
        dynamics = self.dynamics
        if not isinstance(dynamics, Pruning):
            return dynamics.rule.long_run is not None
        return not (
            dynamics.rule.volatility
            and dynamics.rule.volatility.split.terms
            and dynamics.rule.order > 1
            and not dynamics.rule.lognormal
        )

    @cached_property
    def _stationary(self) -> np.ndarray:
        pruning = self.dynamics if isinstance(self.dynamics, Pruning) else self.linear
        return stationary_columns(pruning.rule, pruning.rule.parts, *pruning.coordinates)

    def burn_in(self) -> int:
        """Enough periods for the slowest stable root to decay to one hundredth."""
        _, stable = self.linear.coordinates
        roots = np.linalg.eigvals(stable.T @ self.linear.rule.transition @ stable)
        return min(5000, int(np.log(0.01) / np.log(np.abs(roots).max(initial=0.5))) + 10)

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
    def _for_means(self) -> StateSpace:
        assert isinstance(self.dynamics, Pruning)
        return mean_system(self.dynamics, self.dynamics.rule.parts)

    @cached_property
    def mean(self) -> np.ndarray:
        """As a deviation from the deterministic steady state."""
        if isinstance(self.dynamics, Pruning):
            mean = self._for_means.mean()
        elif long_run := self.dynamics.rule.long_run:
            mean = long_run.mean
        else:
            mean = self.sample.mean(axis=(1, 2))
        return np.where(self._stationary, mean, np.nan)

    @cached_property
    def position(self) -> np.ndarray:
        """The position at which each layer of the states is at its mean."""
        if not isinstance(self.dynamics, Pruning):
            return self.mean[None, self.dynamics.rule.states, None]
        position = self.dynamics.origin.copy()
        position[: self._for_means.order] = self._for_means.mean_position()
        return position

    def autocovariances(self, lags: int) -> np.ndarray:
        """(lag, variable, variable): Cov(y_t, y_{t-lag}) for the declared variables."""
        count = self._structure.declared
        if long_run := self.dynamics.rule.long_run:
            result = long_run.autocovariances(lags)[:, :count, :count]
        elif self.is_exact:
            assert isinstance(self.dynamics, Pruning)
            rule = self.dynamics.rule
            system = StateSpace(
                rule, [p[:, :count] for p in rule.parts], self.dynamics.coordinates[1]
            )
            result = np.array(system.autocovariances(lags, rule.innovation_distribution))
        else:
            centred = self.sample[:count] - self.sample[:count].mean(axis=(1, 2), keepdims=True)
            flat = centred.reshape(count, -1)
            shifts = range(0, min(lags + 1, _PERIODS) * 2 * _PAIRS, 2 * _PAIRS)
            sums = [flat[:, s:] @ flat[:, : len(flat.T) - s].T / (len(flat.T) - s) for s in shifts]
            result = np.array(sums)
        stationary = self._stationary[:count]
        return np.where(stationary & stationary[:, None], result, np.nan)

    @cached_property
    def _first_two(self) -> np.ndarray:
        return self.autocovariances(1)

    def _square(self, matrix: np.ndarray) -> pd.DataFrame:
        names = labels.declared(self._structure)
        return pd.DataFrame(matrix, labels.index(names), labels.index(names), copy=True)

    @property
    def std(self) -> np.ndarray:
        return np.sqrt(np.maximum(self._first_two[0].diagonal(), 0))

    def covariance(self) -> pd.DataFrame:
        return self._square((self._first_two[0] + self._first_two[0].T) / 2)

    def correlation(self) -> pd.DataFrame:
        return self._square(_ratio(self.covariance().to_numpy(), np.outer(self.std, self.std)))

    def autocorrelation(self, lags: int) -> pd.DataFrame:
        own = self.autocovariances(labels.whole(lags, "lags")).diagonal(axis1=1, axis2=2)
        lag = pd.RangeIndex(1, len(own), name="lag")
        names = labels.index(labels.declared(self._structure))
        return pd.DataFrame(_ratio(own[1:], own[0]).T, names, lag)

    def table(self) -> pd.DataFrame:
        count, steady = self._structure.declared, self.dynamics.rule.economy.steady_state
        names = labels.index(labels.declared(self._structure))
        if self.is_exact:
            lagged = _ratio(self._first_two[1].diagonal(), self.std**2)
            table = pd.DataFrame({"mean": 0.0, "std": self.std, "autocorrelation": lagged}, names)
        else:
            table = summarise(self.sample[:count], names, antithetic=True)
            table.loc[~self._stationary[:count]] = np.nan
            if isinstance(self.dynamics, Pruning):
                table["mean_se"] *= 0
        table["mean"] = (steady + self.mean)[:count]
        return table

    def negative_variance(self) -> pd.Series:
        rows = variances(self._structure)
        names = tuple(self._structure.variables[i] for i in rows)
        shares = np.zeros(len(rows))
        if rows:
            rule = self.linear.rule
            outputs = [part[:, rows] for part in rule.parts]
            std = first_order_std(rule, rows, self.linear.coordinates[1])
            with np.errstate(divide="ignore"):
                shares = special.ndtr(-rule.economy.steady_state[rows] / std)
            shares[~stationary_columns(rule, outputs, *self.linear.coordinates)] = 0.5
        return pd.Series(shares, labels.index(names), name="share below zero")


def long_run_mean(dynamics: Pruning, outputs: Series) -> np.ndarray:
    """The mean of each column of a series in v; NaN for one that has a unit root."""
    stationary = stationary_columns(dynamics.rule, outputs, *dynamics.coordinates)
    return np.where(stationary, mean_system(dynamics, outputs).mean(), np.nan)


def mean_system(dynamics: Pruning, outputs: Series) -> StateSpace:
    """The smallest system that gives the means: with symmetric shocks, odd layers have none."""
    order = len(outputs) - 1
    if order > 1 and order % 2 and dynamics.rule.distribution.symmetric:
        outputs = outputs[:-1]
    return StateSpace(dynamics.rule, outputs, dynamics.coordinates[1])


def _ratio(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a / np.where(b > 0, b, np.nan)
