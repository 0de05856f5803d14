"""First order: y_t = g_x x_{t-1} + g_e e_t, in deviations from the steady state.

Degree 1 of (1) is the linearised model with the rule put in. As E_t y_{t+1} = g_x x_t,

    past x_{t-1} + A y_t + impact e_t = 0,   where A y_t = present y_t + future g_x x_t.        (3)

A holds the forward variables' rows of g_x, which the saddle path (2) gives. Then

    g_x = -A^-1 past,   g_e = -A^-1 impact,   g_σ = 0:                                          (4)

shocks have mean zero, so risk does not enter. Every higher order is solved with the same A.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.linalg import lapack

from ...errors import MethodError
from ..algebra.sylvester import Sylvester
from .linearisation import Linearisation
from .residuals import linear_gaps, linear_residual, passes_spot_check
from .roots import saddle_path

Care = Literal["unchecked", "checked", "refined"]
"""A rule is left unchecked only for a caller that checks it along with the higher orders."""

_GOOD, _TOLERABLE = 1e-13, 1e-9
"""Residuals, as shares of an equation's terms: the aim, and the most that is not refused."""


@dataclass(frozen=True)
class FirstOrder:
    """The linear rule, and the matrices with which every higher order is solved."""

    slopes: np.ndarray
    """g_x over g_e: (states and shocks, variables)"""
    correction: np.ndarray
    """-A^-1: a residual r in the equations is removed by adding r @ correction to y_t."""
    anticipation: np.ndarray
    """-A^-1 future: an expected change z in the forward variables adds z @ anticipation."""
    system: Linearisation


def stable_solution(system: Linearisation, care: Care) -> FirstOrder | None:
    """The unique stable solution in the model's units, or None if there is none."""
    parts = list(system.unconnected())
    return _by_parts(system, parts, care) if parts else _solved(system, care)


def _solved(system: Linearisation, care: Care) -> FirstOrder | None:
    """(2) and (4), checked. If they lose digits, they are refined and tried in other units."""
    quick = None if care == "refined" else _from_roots(system)
    if quick and (care == "unchecked" or passes_spot_check(system, quick.slopes)):
        return _in_model_units(quick)
    residuals = []
    for keep_small in (True, False):
        if found := _from_roots(system.rescaled(keep_small)):
            found, residual = _refined(found)
            if residual <= _TOLERABLE:
                return _in_model_units(found)
            residuals.append(residual)
        elif not residuals:
            return None
    raise MethodError(
        "The first-order rule cannot be found in floating point: at best it misses an equation by"
        f" {min(residuals):.0e} of that equation's terms. The model is close to having no unique"
        " stable solution. Look for equations that nearly repeat one another, or a stable and an"
        " explosive root that nearly meet."
    )


def _from_roots(system: Linearisation) -> FirstOrder | None:
    forward = saddle_path(system)
    return None if forward is None else _from_forward_slopes(system, forward)


def _from_forward_slopes(
    system: Linearisation, forward: np.ndarray, polish: bool = False
) -> FirstOrder | None:
    """(3) and (4), in the units of the system."""
    timing = system.timing
    total = system.present.T.copy()
    total[timing.states] += forward @ system.future.T
    factors, pivots, failed = lapack.dgetrf(total)
    if failed:
        return None
    correction = -lapack.dgetri(factors, pivots)[0]
    if polish:  # A Newton step gives the small entries of an inverse digits of their own.
        correction += (np.eye(timing.n) + correction @ total) @ correction
    given = np.concatenate([system.past, system.impact], axis=1)
    return FirstOrder(given.T @ correction, correction, system.future.T @ correction, system)


def _refined(first: FirstOrder) -> tuple[FirstOrder, float]:
    """The best of a few steps of Newton's method on (3), and its residual.

    A step d removes the residual r if d = -A^-1 (r + future d_x h): a Sylvester equation.
    """
    system, slopes = first.system, first.slopes
    states, forward = system.timing.states, system.timing.forward
    best, least = first, np.inf
    for _ in range(4):
        polished = _from_forward_slopes(system, slopes[: len(states), forward], polish=True)
        if polished is None:
            break
        if (residual := linear_residual(system, slopes)) < least:
            best, least = (
                FirstOrder(slopes, polished.correction, polished.anticipation, system),
                residual,
            )
        if residual <= _GOOD or not np.isfinite(residual):
            break
        step = linear_gaps(system, slopes) @ polished.correction
        sylvester = Sylvester(slopes[:, states], polished.anticipation[:, forward], 1)
        slopes = (
            slopes + step + sylvester.solve(step[: len(states), forward], 1) @ polished.anticipation
        )
    return best, least


def _in_model_units(first: FirstOrder) -> FirstOrder:
    system = first.system
    timing, units = system.timing, system.units
    correction = first.correction * system.rows[:, None]
    if system.has_model_units:
        return FirstOrder(first.slopes, correction, first.anticipation, system)
    slopes = first.slopes * units
    slopes[: len(timing.states)] /= units[timing.states, None]
    anticipation = first.anticipation * units / units[timing.forward, None]
    return FirstOrder(slopes, correction * units, anticipation, system)


def _by_parts(
    system: Linearisation, parts: list[tuple[np.ndarray, np.ndarray]], care: Care
) -> FirstOrder | None:
    """The rule of a model that is several models side by side."""
    timing, shocks = system.timing, np.ones(len(system.shock_sizes), dtype=bool)
    slopes, correction, anticipation = (
        np.zeros((rows, timing.n))
        for rows in (len(timing.states) + len(shocks), timing.n, len(timing.forward))
    )
    for equations, variables in parts:
        own = _solved(system.part(equations, variables), care)
        if own is None:
            return None
        slopes[np.ix_(np.append(np.isin(timing.states, variables), shocks), variables)] = own.slopes
        correction[np.ix_(equations, variables)] = own.correction
        anticipation[np.ix_(np.isin(timing.forward, variables), variables)] = own.anticipation
    return FirstOrder(slopes, correction, anticipation, system)
