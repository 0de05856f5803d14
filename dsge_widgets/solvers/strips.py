"""A price-dividend ratio as a sum over dividend strips (Burnside 1998, de Groot 2015).

With g the log of one period's discounted dividend growth, the strip of maturity n costs

    P_n(z_t) = E_t exp(g_{t+1}) P_{n-1}(z_{t+1}),    P_0 = 1.

If the states z have a mean and a variance that are linear in their past, log P_n = a_n + b_n z.
The recursion is then known from its values at the steady state and one step along each state.
"""

from dataclasses import dataclass

import numpy as np

from ..errors import MethodError, NoSolutionError

_LONGEST = 100_000
_POINTS_AT_ONCE = 512


@dataclass(frozen=True, eq=False)
class StripSum:
    """The sum of exp(levels + slopes z), for deviations z."""

    levels: np.ndarray
    slopes: np.ndarray

    def __call__(self, states: np.ndarray) -> np.ndarray:
        total = np.empty(states.shape[1])
        for first in range(0, len(total), _POINTS_AT_ONCE):
            some = slice(first, first + _POINTS_AT_ONCE)
            total[some] = np.exp(self.levels + states[:, some].T @ self.slopes).sum(axis=1)
        return total


def sum_strips(
    name: str, steps: np.ndarray, growth: np.ndarray, following: np.ndarray, weights: np.ndarray
) -> StripSum:
    """From g (point, node) and next period's z (point, node, state), with quadrature `weights`.

    The points are the steady state, and then `steps` from it along each state in turn.
    """
    following, slope = following / steps, np.zeros(len(steps))
    gains, slopes = [], []
    for _ in range(_LONGEST):
        prices = np.log(np.exp(growth + following @ slope) @ weights)
        slope, before = prices[1:] - prices[0], slope
        gains.append(prices[0])
        slopes.append(slope)
        if not np.abs(slope - before).max(initial=0) > 1e-14:
            break
    else:
        raise MethodError(f"The strips of `{name}` do not settle. Use method='global'.")
    if gains[-1] >= 0:
        raise NoSolutionError(
            f"The model has no solution at these parameters: `{name}` is not finite, because its"
            " strips cost more the later they pay."
        )
    levels = np.cumsum(gains)
    levels[-1] -= np.log(-np.expm1(gains[-1]))  # The rest is a geometric series.
    return _merged(np.exp(levels), np.array(slopes), steps)


def _merged(prices: np.ndarray, slopes: np.ndarray, steps: np.ndarray) -> StripSum:
    """Pool strips whose slopes differ by under 1e-7, which changes the sum by about its square."""
    travelled = np.abs(np.diff(slopes, axis=0, prepend=0)).sum(axis=1).cumsum()
    firsts = np.unique(travelled // 1e-7, return_index=True)[1]
    totals = np.add.reduceat(prices, firsts)
    moments = np.add.reduceat(prices[:, None] * slopes, firsts)
    kept = ~(totals < 1e-17 * totals.sum())
    return StripSum(np.log(totals[kept]), (moments[kept] / totals[kept, None] / steps).T)
