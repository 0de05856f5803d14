"""The global solution: a rough rule that settles the domain, and then ever finer ones."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...errors import ArgumentError, finite
from ...model.structure import Economy
from ...progress import progress
from .checks import largest_error, with_enough_nodes
from .continuation import rough_rule
from .effort import Budget, NotConverged, TooSlow
from .global_rule import GlobalRule
from .growth import Growth
from .layout import Layout
from .long_run import SolvedRule
from .newton import collocate


class Goal(NamedTuple):
    """An error to aim at, and the most to spend on it."""

    error: float
    unknowns: int
    work: int
    """Nodes in the states times nodes in the shocks."""

    def most_products(self, rule: GlobalRule) -> int:
        forward = max(1, len(rule.reduced.forward))
        return min(self.unknowns // forward, self.work // rule.quadrature_size, _MOST_PRODUCTS)


_GOALS = [
    Goal(5e-11, 80, 20_000),
    Goal(1e-9, 500, 20_000),
    Goal(1e-8, 700, 1_000_000),
    Goal(1e-6, 2000, 1_000_000),
]
_FIRST_AIM, _ACCEPTABLE, _HOPELESS = 1e-9, 1e-5, 1e-3
_MOST_UNKNOWNS, _MOST_WORK, _MOST_PRODUCTS, _MOST_ROUNDS = 6000, 10_000_000, 1500, 12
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
    goals = [Goal(tolerance, _MOST_UNKNOWNS, _MOST_WORK)] if tolerance else _GOALS
    budget = Budget(goals[-1].work * (10 if tolerance else 1))
    failures: list[NotConverged] = []
    for reach in [width or _WIDTHS[0]] if width or tolerance else _WIDTHS:
        for order in _EXTRAPOLATION:
            try:
                with np.errstate(all="ignore"):
                    rough = rough_rule(Layout(economy, reach, region or {}, order), budget)
                    return _refined(rough, goals, tolerance or _ACCEPTABLE)
            except np.linalg.LinAlgError:
                raise NotConverged("its equations are too ill-conditioned to solve.") from None
            except TooSlow:
                if not failures:
                    raise
                raise failures[0] from None
            except NotConverged as failure:
                failures.append(failure)
                if not failure.worth_a_retry:
                    break
    raise failures[0]


def _refined(rule: GlobalRule, goals: list[Goal], tolerance: float) -> SolvedRule:
    """Add polynomials until each goal is met or its means are spent, and keep the best rule."""
    best, error, stalled, setbacks = SolvedRule.of(rule, np.inf), np.inf, True, 0
    goal = goals[-1]._replace(error=max(goals[0].error, _FIRST_AIM))
    for _ in progress(range(_MOST_ROUNDS), "Refining"):
        if stalled:
            rule = with_enough_nodes(rule, goal.error / 3)
        growth, size = Growth(rule), len(rule.basis)
        least = goal.error / 4 * (1 if error == np.inf else growth.largest / error)
        basis = growth.down_to(least, int(1.2 * size) + 1, min(goal.most_products(rule), 5 * size))
        if not (solved := collocate(rule.moved(rule.domain, basis), min(30 * goal.error, 1e-6))):
            break
        rule, before = solved[0], error
        error = largest_error(rule)
        stalled = error > before / 2
        if error < best.residual:
            best = SolvedRule.of(rule, error)
        else:
            setbacks += 1
        unmet = [g for g in goals if error > g.error and 1.1 * len(basis) < g.most_products(rule)]
        if not unmet or setbacks > 2 or (stalled and error > _HOPELESS):
            break
        goal = unmet[0]
    if best.residual <= tolerance:
        return best
    found = f" {best.residual:.1e}," if best.residual < 1 else ""
    raise NotConverged(
        f"its error is still{found} above the tolerance {tolerance:.0e}, with {len(best.basis)}"
        " polynomials. Try a narrower `width` or `region`, or a larger `tolerance`.",
        worth_a_retry=len(rule.basis) < goals[-1].most_products(rule) / 2,
    )
