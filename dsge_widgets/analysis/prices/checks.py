"""Checks that the notes on prices are dated from t to t + 1, and fit the model."""

import numpy as np

from ...errors import ArgumentError, Place
from ...model.expressions import Expr, Key, symbols
from ...model.structure import Structure
from ...solvers.rule import PolynomialRule

_HORIZON = 12
_DATES = "must be dated from t to t + 1"


def _dated(root: Expr) -> set[Key]:
    return {key for key in symbols(root) if key[0] in ("variable", "shock")}


def _looks_ahead(keys: set[Key]) -> bool:
    return any(lead > 0 for _, _, lead in keys)


def check_discount_factor(structure: Structure, discount: Expr, place: Place | None) -> None:
    """One with no lead prices no risk. It passes only if it is dated as in an equation that
    looks ahead, as is a risk-neutral investor's whose patience moves.
    """
    used = _dated(discount)
    if not used or _looks_ahead(used):
        return
    equations = (_dated(equation.residual) for equation in structure.equations)
    if not any(_looks_ahead(keys) and used <= keys for keys in equations):
        raise ArgumentError(
            f"The discount factor {_DATES}, and this one has no lead. Write it as it stands in"
            " the Euler equation, as in `m(+1)` or `log(beta) - gamma*(c(+1) - c)`.",
            place,
        )


def check_inflation(inflation: Expr, place: Place | None) -> None:
    if (used := _dated(inflation)) and not _looks_ahead(used):
        raise ArgumentError(
            f"Inflation {_DATES}, and this has no lead. Write it as in `log(Pi(+1))`.", place
        )


def check_pricing(
    linear: PolynomialRule, levels: list[float], slopes: np.ndarray, place: Place | None
) -> None:
    """E_t(m + r) must be zero to first order: at the steady state, and after each shock.

    `levels` are m and r, and `slopes` their derivatives in (x_{t-1}, y_t, y_{t+1}, e_t).
    """
    fault = "The discount factor does not price the return:"
    if not abs(sum(levels)) < 1e-5:
        raise ArgumentError(
            f"{fault} at the steady state their logs add up to {sum(levels):.3g}, not 0. Both must"
            " be logs, dated from t to t + 1.",
            place,
        )
    structure, used = linear.economy.structure, np.flatnonzero(slopes.any(axis=0))
    responses = _expected_arguments(linear, used)
    gap = np.abs(slopes.sum(axis=0)[used] @ responses).max(axis=0)
    sizes = np.abs(slopes).sum(axis=0)[used] @ np.abs(responses)
    if not (gap <= 1e-4 * sizes.max(initial=0) + 1e-13).all():
        raise ArgumentError(
            f"{fault} after the shock `{structure.shocks[gap.argmax()]}` the expected sum of their"
            f" logs is {gap.max():.3g} away from 0. Both {_DATES}, as in `m(+1)` and `r(+1)`.",
            place,
        )


def _expected_arguments(linear: PolynomialRule, used: np.ndarray) -> np.ndarray:
    """(period, argument, shock): how these of (x_{t-1}, y_t, E_t y_{t+1}, e_t) respond to 1 s.d."""
    nx, rule = len(linear.states), linear.parts[1][:-1].T
    motion, given = rule[linear.states], np.eye(rule.shape[1])
    loadings = np.vstack([given[:nx], rule, rule, given[nx:]])[used]
    ahead = (nx + len(rule) <= used) & (used < nx + 2 * len(rule))
    loadings[ahead] = loadings[ahead, :nx] @ motion
    periods = [loadings]
    for _ in range(min(nx, _HORIZON)):
        periods.append(periods[-1][:, :nx] @ motion)
    return np.array(periods)[:, :, nx:] * np.sqrt(linear.economy.covariance.diagonal())
