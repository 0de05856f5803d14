"""The global solution: a rough rule that settles the domain, and then ever finer ones."""

from collections.abc import Mapping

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

_GOALS = [(1e-9, 700), (1e-6, 2000), (1e-5, 3000)]
"""Errors to aim at in turn, and the most unknowns to spend on each."""
_MOST_UNKNOWNS, _MOST_PRODUCTS, _MOST_ROUNDS = 6000, 1500, 12
_EXTRAPOLATION = (4, 1)
"""Orders to try beyond the domain. Straight lines are less accurate, but sturdier."""


def solve_globally(
    economy: Economy,
    width: float = 4,
    region: Mapping[str, tuple[float, float]] | None = None,
    tolerance: float | None = None,
) -> SolvedRule:
    """The rule on a region of `width` standard deviations; `region` gives any bounds outright.

    A `tolerance` must be met. Without one, the aim is 1e-9 while that is quick, then 1e-6, and a
    rule is refused above 1e-5.
    """
    aim = _GOALS[0][0] if tolerance is None else finite(tolerance, "tolerance")
    if not (finite(width, "width") > 0 and aim > 0):
        raise ArgumentError("`width` and `tolerance` must be positive.")
    goals = [(aim, _MOST_UNKNOWNS)]
    if tolerance is None:
        goals, tolerance = _GOALS, _GOALS[-1][0]
    failures = []
    for order in _EXTRAPOLATION:
        try:
            with np.errstate(all="ignore"):
                rough = rough_rule(Layout(economy, width, region or {}, order))
                return _refined(rough, goals, tolerance)
        except NotConverged as failure:
            failures.append(failure)
            if not failure.worth_a_retry:
                break
    raise failures[0]


def _refined(rule: GlobalRule, goals: list[tuple[float, int]], tolerance: float) -> SolvedRule:
    """The best rule found. Each goal is an error, and the most unknowns to spend on it."""
    best, error = SolvedRule.of(rule, np.inf), np.inf
    forward = max(1, len(rule.reduced.forward))
    budgets = [(aim, min(unknowns // forward, _MOST_PRODUCTS)) for aim, unknowns in goals]
    stalled, setbacks = True, 0
    for _ in progress(range(_MOST_ROUNDS), "Refining"):
        size = len(rule.basis)
        open_goals = [(aim, most) for aim, most in budgets if error > aim and size < most]
        if not open_goals and error < np.inf:
            break
        aim, most = (open_goals or budgets)[0]
        if stalled:
            rule = with_enough_nodes(rule, aim / 3)
        growth = Growth(rule)
        least = aim if error == np.inf else growth.largest * aim / error / 4
        basis = growth.down_to(least, int(1.2 * size) + 1, min(most, 3 * size))
        solved = collocate(rule.moved(rule.domain, basis), min(10 * aim, 1e-6))
        if not solved:
            break
        rule, before = solved[0], error
        error = largest_error(rule)
        stalled = error > before / 3
        if error < best.residual:
            best = SolvedRule.of(rule, error)
        elif (setbacks := setbacks + 1) > 2:
            break
    if best.residual <= tolerance:
        return best
    found = f"its error is still {best.residual:.1e}" if best.residual < 1 else "its error is still"
    raise NotConverged(
        f"{found} above the tolerance {tolerance:.0e}, with {len(best.basis)} polynomials. Try a"
        " narrower `width` or `region`, or a larger `tolerance`.",
        worth_a_retry=len(rule.basis) < budgets[-1][1] / 2,
    )
