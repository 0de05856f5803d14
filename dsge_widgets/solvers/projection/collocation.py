"""The global solution: a rough rule that settles the domain, and then ever finer ones."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...errors import ArgumentError, finite
from ...model.structure import Economy
from ...progress import progress
from .checks import largest_error, with_enough_nodes
from .continuation import NotConverged, rough_rule
from .global_rule import GlobalRule
from .growth import Growth
from .layout import Layout
from .long_run import SolvedRule
from .newton import collocate


class Goal(NamedTuple):
    """An error to aim at, and the most unknowns to spend on it."""

    error: float
    unknowns: int


_GOALS = [Goal(5e-11, 80), Goal(1e-9, 200), Goal(6e-9, 700), Goal(1e-6, 2000)]
_FIRST_AIM, _ACCEPTABLE = 1e-9, 1e-5
_MOST_UNKNOWNS, _MOST_PRODUCTS, _MOST_ROUNDS = 6000, 1500, 12
_USUAL_WORK, _MOST_WORK = 1_000_000, 10_000_000
"""Nodes in the states times nodes in the shocks."""
_WIDTHS = (4.0, 3.0, 2.0)
_EXTRAPOLATION = (4, 1)
"""Orders to try beyond the domain. Straight lines are less accurate, but sturdier."""


def solve_globally(
    economy: Economy,
    width: float | None = None,
    region: Mapping[str, tuple[float, float]] | None = None,
    tolerance: float | None = None,
) -> SolvedRule:
    """The rule on a region of `width` standard deviations; `region` gives any bounds outright.

    What is given must be met. Otherwise the width is 4 if that can be solved, and the error is as
    small as `_GOALS` allow.
    """
    for name, value in (("width", width), ("tolerance", tolerance)):
        if value is not None and not finite(value, name) > 0:
            raise ArgumentError("`width` and `tolerance` must be positive.")
    goals = [Goal(tolerance, _MOST_UNKNOWNS)] if tolerance else _GOALS
    work = _MOST_WORK if tolerance else _USUAL_WORK
    failures = []
    for reach in [width or _WIDTHS[0]] if width or tolerance else _WIDTHS:
        for order in _EXTRAPOLATION:
            try:
                with np.errstate(all="ignore"):
                    rough = rough_rule(Layout(economy, reach, region or {}, order), work / 5)
                    return _refined(rough, goals, tolerance or _ACCEPTABLE, work)
            except NotConverged as failure:
                failures.append(failure)
                if not failure.worth_a_retry:
                    break
    raise failures[0]


def _refined(rule: GlobalRule, goals: list[Goal], tolerance: float, work: int) -> SolvedRule:
    """Add polynomials until each goal is met or its unknowns are spent, and keep the best rule."""
    best, error, stalled, setbacks = SolvedRule.of(rule, np.inf), np.inf, True, 0
    forward = max(1, len(rule.reduced.forward))
    budgets = [(aim, min(unknowns // forward, _MOST_PRODUCTS)) for aim, unknowns in goals]
    aim, most = max(goals[0].error, _FIRST_AIM), budgets[-1][1]
    for _ in progress(range(_MOST_ROUNDS), "Refining"):
        if stalled:
            rule = with_enough_nodes(rule, aim / 3)
        growth, size = Growth(rule), len(rule.basis)
        affordable = work // rule.quadrature_size
        least = aim / 4 if error == np.inf else growth.largest * aim / error / 4
        basis = growth.down_to(least, int(1.2 * size) + 1, min(most, affordable, 4 * size))
        if not (solved := collocate(rule.moved(rule.domain, basis), min(30 * aim, 1e-6))):
            break
        rule, before = solved[0], error
        error = largest_error(rule)
        stalled = error > before / 2
        if error < best.residual:
            best = SolvedRule.of(rule, error)
        else:
            setbacks += 1
        unmet = [(aim, most) for aim, most in budgets if error > aim and 1.1 * len(basis) < most]
        if not unmet or setbacks > 2 or len(basis) >= affordable:
            break
        aim, most = unmet[0]
    if best.residual <= tolerance:
        return best
    found = f" {best.residual:.1e}," if best.residual < 1 else ""
    raise NotConverged(
        f"its error is still{found} above the tolerance {tolerance:.0e}, with {len(best.basis)}"
        " polynomials. Try a narrower `width` or `region`, or a larger `tolerance`.",
        worth_a_retry=len(rule.basis) < min(budgets[-1][1], affordable) / 2,
    )
