"""The kernels of the nonlinear moving average (Lan and Meyer-Gohde 2011).

y_t = ȳ + y_σ²/2 + y_σ³/6 + Σ (y_i + y_σ²i/2) e_{t-i} + ΣΣ y_ji e_{t-j} e_{t-i}/2
      + ΣΣΣ y_kji e_{t-k} e_{t-j} e_{t-i}/6

Kernels are derivatives with respect to shocks in the model's units. Each follows from the chain
rule on y_t = g(x_{t-1}, e_t), with x_{t-1} given by the kernels one lag shorter.
"""

import math

import numpy as np
import pandas as pd

from ..errors import ArgumentError, LimitError, MethodError, position
from . import labels
from .paths import Iteration, Pruning
from .responses import layer_responses

MOST_VALUES = 100_000_000


def _perturbation(dynamics: Iteration, order: int) -> Pruning:
    if not isinstance(dynamics, Pruning) or dynamics.rule.volatility:
        raise MethodError("Kernels belong to perturbation. Use solve(order=...).")
    if dynamics.rule.order < order:
        raise ArgumentError(
            f"This kernel needs a solution of order {order} or more, and this one has order"
            f" {dynamics.rule.order}."
        )
    return dynamics


class _Kernels:
    """Kernels of the states and, last, of one variable. The last axis runs over these."""

    def __init__(self, dynamics: Pruning, variable: int, lags: int) -> None:
        self._dynamics, self._lags = dynamics, lags
        self._rows = np.append(dynamics.rule.states, variable)
        self._nx = len(self._rows) - 1
        self._slopes = self._derivatives(1)[: self._nx]

    def _derivatives(self, degree: int) -> np.ndarray:
        rule = self._dynamics.rule
        tensor = rule.basis.tensor(rule.parts[degree][:, self._rows], degree)
        return math.factorial(degree) * tensor.reshape(*[rule.basis.count] * degree, -1)

    def arguments(self, shock: int) -> np.ndarray:
        """(lag, v): how v_t moves with the shock that many periods before."""
        shocks = self._dynamics.calm(self._lags)
        shocks[shock, 0] = 1
        return self._dynamics.expand(shocks, self._dynamics.origin[:1], sigma=0)[0][0].T

    def first(self, a: np.ndarray) -> np.ndarray:
        return a @ self._derivatives(1)

    def second(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        kernel = b @ np.tensordot(a, self._derivatives(2), 1)
        for j in range(1, len(kernel)):
            kernel[j, 1:] += kernel[j - 1, :-1, :-1] @ self._slopes
        return kernel

    def _lagged(self, kernel: np.ndarray) -> np.ndarray:
        """The states' kernel, seen one period later."""
        return np.pad(kernel[:-1, :-1, :-1], ((1, 0), (1, 0), (0, 0)))

    def third(self, a: np.ndarray, b: np.ndarray, c: np.ndarray) -> np.ndarray:
        """The slice at the last lag of `c`."""
        ab, ac, bc = (self._lagged(self.second(*pair)) for pair in ((a, b), (a, c), (b, c)))
        curvature, cubic = self._derivatives(2)[:, : self._nx], self._derivatives(3)
        with_a, with_b = np.tensordot(a, curvature, 1), np.tensordot(b, curvature, 1)
        kernel = np.zeros((len(a), len(b), len(self._rows)))
        for i, last in enumerate(c):
            kernel = self._lagged(kernel) @ self._slopes
            kernel += b @ np.tensordot(a, np.tensordot(last, cubic, 1), 1)
            kernel += ab @ np.tensordot(last, curvature, 1)
            kernel += bc[:, i] @ with_a + (ac[:, i] @ with_b).transpose(1, 0, 2)
        return kernel


def kernel(
    dynamics: Iteration, variable: str, shocks: tuple[str, ...], lags: int, last_lag: int
) -> pd.Series | pd.DataFrame:
    structure = dynamics.rule.economy.structure
    if not 1 <= len(shocks) <= 3:
        raise ArgumentError("Name one, two or three shocks, as in kernel('k', 'e_a', 'e_a').")
    lags, last_lag = labels.whole(lags, "lags"), labels.whole(last_lag, "last_lag", 0)
    reach = max(lags, last_lag + 1)
    if reach ** min(len(shocks), 2) * (len(structure.states) + 1) > MOST_VALUES:
        raise LimitError(f"A kernel with {reach:,} lags is too large. Ask for fewer.")
    row = position(variable, labels.declared(structure), "variable")
    kernels = _Kernels(_perturbation(dynamics, len(shocks)), row, reach)
    a, *others = (kernels.arguments(position(s, structure.shocks, "shock")) for s in shocks)
    if not others:
        values = kernels.first(a[:lags])[:, -1]
        return pd.Series(values, pd.RangeIndex(lags, name="lag"), name=variable)
    if len(others) == 1:
        values = kernels.second(a[:lags], others[0][:lags])
    else:
        values = kernels.third(a[:lags], others[0][:lags], others[1][: last_lag + 1])
    rows, columns = (pd.RangeIndex(lags, name=f"lag of {shock}") for shock in shocks[:2])
    return pd.DataFrame(values[..., -1], rows, columns)


def risk_kernel(dynamics: Iteration, variable: str, shock: str, lags: int) -> pd.Series:
    structure, covariance = dynamics.rule.economy.structure, dynamics.rule.economy.covariance
    row = position(variable, labels.declared(structure), "variable")
    j = position(shock, structure.shocks, "shock")
    size = np.sqrt(covariance[j, j]) or 1.0
    shocks = size * np.eye(len(covariance))[j]
    _, risk = layer_responses(_perturbation(dynamics, 3), shocks, labels.whole(lags, "lags"))
    return pd.Series(2 * risk[2, row] / size, pd.RangeIndex(lags, name="lag"), name=variable)


def risk_constants(dynamics: Iteration) -> pd.DataFrame:
    pruning = _perturbation(dynamics, 2)
    layers = pruning.layers(pruning.calm(1), pruning.rest)[1:, :, 0, 0]
    structure = pruning.rule.economy.structure
    return pd.DataFrame(
        {
            f"σ{power}": labels.by_variable(structure, math.factorial(k) * layer)
            for k, (power, layer) in enumerate(zip("²³⁴⁵⁶⁷⁸", layers), start=2)
        }
    )
