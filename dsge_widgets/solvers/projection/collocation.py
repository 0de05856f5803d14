"""The global solution: a rough rule that settles the domain, and then ever finer ones."""

from collections.abc import Mapping

import numpy as np

from ...errors import ArgumentError, MethodError, finite
from ...model.structure import Economy
from ...progress import progress
from .checks import largest_error, with_enough_nodes
from .continuation import rough_rule
from .global_rule import GlobalRule
from .growth import Growth
from .layout import Layout
from .long_run import SolvedRule
from .newton import collocate

_AIM, _GOOD, _ACCEPTABLE = 1e-9, 1e-6, 1e-5
_QUICK_UNKNOWNS, _USUAL_UNKNOWNS, _MOST_UNKNOWNS = 700, 2400, 6000
_MOST_PRODUCTS, _MOST_ROUNDS = 2000, 12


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
    aim = _AIM if tolerance is None else finite(tolerance, "tolerance")
    if not (finite(width, "width") > 0 and aim > 0):
        raise ArgumentError("`width` and `tolerance` must be positive.")
    layout = Layout(economy, width, region or {})
    goals = [(aim, _MOST_UNKNOWNS)]
    if tolerance is None:
        goals, tolerance = [(aim, _QUICK_UNKNOWNS), (_GOOD, _USUAL_UNKNOWNS)], _ACCEPTABLE
    with np.errstate(all="ignore"):
        rule = _refined(rough_rule(layout), goals)
    if not rule.residual <= tolerance:
        raise MethodError(
            f"The global solution did not converge: its error is still {rule.residual:.1e}, above"
            f" the tolerance {tolerance:.0e}, with {len(rule.basis)} polynomials. Try a narrower"
            " `width` or `region`, or a larger `tolerance`."
        )
    return rule


def _refined(rule: GlobalRule, goals: list[tuple[float, int]]) -> SolvedRule:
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
    return best
