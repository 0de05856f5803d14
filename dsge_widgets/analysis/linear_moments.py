"""Second moments of a first-order rule, as it stands or after the Hodrick-Prescott filter."""

import numpy as np
import scipy.linalg

from ..errors import LimitError
from ..solvers.algebra.lyapunov import check_work, lyapunov, lyapunov_work
from ..solvers.algebra.powers import thin
from ..solvers.rule import PolynomialRule
from .coordinates import Coordinates
from .filters import LinearFilter

_MOST_VALUES = 50_000_000


class LinearSystem:
    """z_t = z_{t-1} M + ξ_t B and y_t = z_{t-1} C + ξ_t D.

    The shocks ξ are independent and of unit size: e = Lξ for the Cholesky factor L, as in Dynare.
    Each method that gives variances also gives the size that they would have if nothing cancelled.
    """

    def __init__(self, rule: PolynomialRule, slopes: np.ndarray, coordinates: Coordinates) -> None:
        nx, factor = len(rule.states), thin(rule.distribution.factor.T)
        self._coordinates, self._motion = coordinates, thin(coordinates.motion)
        self._impact = factor @ rule.parts[1][nx:-1, rule.states] @ coordinates.to
        self._loadings = thin(coordinates.back) @ slopes[:nx]
        self._direct = factor @ slopes[nx:-1]
        self._gross_direct = ((abs(factor) @ np.abs(slopes[nx:-1])) ** 2).sum(axis=0)

    def autocovariances(self, lags: int) -> tuple[np.ndarray, np.ndarray]:
        """(lag, output, output): Cov(y_t, y_{t-lag})."""
        motion, impact, direct = self._motion, self._impact, self._direct
        check_work(lyapunov_work(motion, self._coordinates.slowest), "Moments")
        variance, loadings = lyapunov(motion, impact.T @ impact), thin(self._loadings)
        joint = (loadings.T @ variance).T
        result = [loadings.T @ joint + direct.T @ direct]
        joint = motion.T @ joint + impact.T @ direct
        for _ in range(lags):
            result.append(loadings.T @ joint)
            joint = motion.T @ joint
        std = np.sqrt(np.abs(variance.diagonal()))
        gross = (abs(loadings).T @ np.maximum(std, abs(motion).T @ std)) ** 2
        return np.array(result), gross + self._gross_direct

    def variances_by_shock(self) -> np.ndarray:
        """(shock, output)"""
        own = _tails(self._coordinates, self._impact, self._loadings)
        return own + self._direct**2

    def _check_size(self, periods: int) -> None:
        if (count := periods * len(self._direct) * sum(self._loadings.shape)) > _MOST_VALUES:
            raise LimitError(
                f"This needs the response of every variable to every shock over {periods:,}"
                f" periods: {count:,} values, and the limit is {_MOST_VALUES:,}."
            )

    def responses(self, shocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """y (output, period, shock) and z (state, period, shock) if a shock follows this path."""
        self._check_size(len(shocks))
        states = LinearFilter(self._coordinates.motion.T)(self._impact.T[:, None] * shocks[:, None])
        outputs = self._direct.T[:, None] * shocks[:, None]
        lagged = states[:, :-1].reshape(len(states), outputs[0, 1:].size)
        outputs[:, 1:] += (thin(self._loadings).T @ lagged).reshape(outputs[:, 1:].shape)
        return outputs, states

    def forecast_variances(self, periods: int) -> np.ndarray:
        """(period, shock, output): the variance that a shock adds from period 0 on."""
        self._check_size(periods)
        impulse = np.zeros(periods)
        impulse[0] = 1
        return (self.responses(impulse)[0] ** 2).cumsum(axis=1).transpose(1, 2, 0)


class Cycles(LinearSystem):
    """The Hodrick-Prescott cycles of the outputs, in an endless sample.

    With 1 + λ|1 - z|^4 = |θ(z)/θ(1)|^2, the filter has the gain of the one-sided
    F(z) = λ θ(1)^2 (1 - z)^4/θ(z)^2. So the cycles have the moments of the model hit by F(L)ξ. Its
    responses are summed until F's weights have died out, and from there by a Lyapunov equation.
    The factor (1 - z)^4 removes roots of one; an output with another unit root gets NaN.
    """

    def __init__(
        self, rule: PolynomialRule, slopes: np.ndarray, coordinates: Coordinates, smoothing: float
    ) -> None:
        super().__init__(rule, slopes, coordinates)
        half = 1 + 0.5j / np.sqrt(smoothing)
        root = 1 / max(half + np.sqrt(half**2 - 1), half - np.sqrt(half**2 - 1), key=abs)
        length = 16 + int(50 / -np.log(abs(root)))
        z = np.exp(-2j * np.pi * np.arange(length) / length)
        once = (1 - z) ** 2 / ((1 - root * z) * (1 - root.conjugate() * z))
        self._weights = smoothing * abs(1 - root) ** 4 * np.fft.ifft(once**2).real

        # Once the weights have died out, the states with a root of one follow the stable ones.
        unit, motion = coordinates.unit, coordinates.motion
        self._following = np.zeros((len(motion) - unit, unit))
        if self._following.size:
            self._following = scipy.linalg.solve_sylvester(
                motion[unit:, unit:], -motion[:unit, :unit], motion[unit:, :unit]
            )
        self._late = self._loadings[unit:] + self._following @ self._loadings[:unit]

    def _head(self, lags: int) -> tuple[np.ndarray, np.ndarray]:
        """The responses to `lags` periods past the weights, and the stable states at their end."""
        outputs, states = self.responses(np.pad(self._weights, (0, lags)))
        unit, last = self._coordinates.unit, states[:, len(self._weights) - 1].T
        lasting = (last[:, :unit] - last[:, unit:] @ self._following) @ self._loadings[:unit]
        outputs[np.abs(lasting).max(axis=0, initial=0) > 1e-9] = np.nan
        return outputs, last[:, unit:]

    def autocovariances(self, lags: int) -> tuple[np.ndarray, np.ndarray]:
        (outputs, last), stable = self._head(lags), self._coordinates.stable
        motion, late = thin(stable.motion), thin(self._late)
        check_work(lyapunov_work(motion, stable.slowest), "Moments")
        variance = lyapunov(motion, last.T @ last)
        joint, result = (late.T @ variance).T, []
        stretches = [outputs[:, lag : lag + len(self._weights)] for lag in range(lags + 1)]
        for stretch in stretches:
            result.append(np.tensordot(stretch, stretches[0], ((1, 2), (1, 2))) + late.T @ joint)
            joint = motion.T @ joint
        gross = (abs(late).T @ np.sqrt(np.abs(variance.diagonal()))) ** 2
        return np.array(result), gross + self._gross_direct

    def variances_by_shock(self) -> np.ndarray:
        outputs, last = self._head(0)
        return (outputs**2).sum(axis=1).T + _tails(self._coordinates.stable, last, self._late)


def _tails(coordinates: Coordinates, starts: np.ndarray, loadings: np.ndarray) -> np.ndarray:
    """(start, output): the sum over all t of (start M^t C)^2."""
    motion, moving = thin(coordinates.motion), np.flatnonzero(starts.any(axis=1))
    check_work(len(moving) * lyapunov_work(motion, coordinates.slowest), "A decomposition")
    sums, outputs = np.zeros((len(starts), loadings.shape[1])), thin(loadings).T
    for i in moving:
        variance = lyapunov(motion, np.outer(starts[i], starts[i]))
        sums[i] = ((outputs @ variance) * loadings.T).sum(axis=1)
    return sums
