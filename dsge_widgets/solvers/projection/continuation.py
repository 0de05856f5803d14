"""A rough global rule on a domain that suits it, found by raising risk in steps if need be."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import ModelError, NoSolutionError
from ...progress import progress
from .checks import with_enough_nodes
from .effort import Budget, NotConverged
from .global_rule import GlobalRule
from .growth import Growth
from .layout import Layout
from .newton import collocate
from .quadrature import groups

_ROUGH = 3e-4
_MOST_PRODUCTS = 150
_MOST_STAGES, _SMALLEST_STEP = 40, 2e-3
_SAFER = "Lower risk aversion, the discount factor, or the size or persistence of the shocks."
_SMALLER = "Try smaller shocks, or model.in_logs() if the model is in levels."


class Stage(NamedTuple):
    """The solution when the shocks are multiplied by `scale`."""

    scale: float
    rule: GlobalRule
    mean: np.ndarray
    horizons: np.ndarray
    """(forward variable, node), as from `Linearisation.horizons`."""


def _first_order(layout: Layout, scale: float) -> GlobalRule:
    region = layout.region(scale, np.zeros(len(layout.reduced.states)))
    domain = layout.domain(scale, region)
    basis, shocks = layout.basis(domain), layout.distribution.scaled(scale)
    values = layout.slopes[layout.reduced.unknown] @ domain.points(basis.nodes)
    counts = (3,) * len(groups(shocks))
    return GlobalRule(layout.economy, shocks, region, domain, basis, basis.fit(values), counts)


def _riskier(layout: Layout, stage: Stage, scale: float) -> GlobalRule:
    rule, region = stage.rule, layout.region(scale, stage.mean)
    domain = layout.domain(scale, region, np.array([rule.domain.low, rule.domain.high]).T)
    basis = rule.basis if domain.kinked == rule.domain.kinked else layout.basis(domain)
    shocks = layout.distribution.scaled(scale)
    return replace(rule, region=region, distribution=shocks).moved(domain, basis)


def _settle(layout: Layout, scale: float, rule: GlobalRule, budget: Budget) -> Stage | None:
    """Solve, and revise the domain and the basis, until neither changes much."""
    for _ in range(12):
        budget.spend(rule)
        solved = collocate(rule, 1e-4)
        if not solved:
            return None
        rule, old = solved[0], rule.domain
        influence = solved[1].influence(np.zeros((len(rule.levels), 1)))
        region, domain, mean = layout.revised(scale, rule, influence)
        if domain.kinked == old.kinked:
            basis = Growth(rule).down_to(_ROUGH, 0, min(2 * len(rule.basis), _MOST_PRODUCTS))
        else:
            basis = layout.basis(domain)
        gaps = np.maximum(old.low - domain.low, domain.high - old.high) / (old.high - old.low)
        settled = (gaps < 0.15).all() and len(basis) < 1.2 * len(rule.basis)
        rule = replace(rule, region=region).moved(domain, basis)
        if settled:
            return Stage(scale, rule, mean, solved[1].horizons())
        rule = with_enough_nodes(rule, 1e-5)
    return None


def rough_rule(layout: Layout, budget: Budget) -> GlobalRule:
    """Try all the risk at once, and else let it grow from little.

    Past the point where a discounted sum diverges, its equation can still have a solution, but
    one with a negative horizon. That one is not the sum, and is refused.
    """
    stages: list[Stage] = []
    step = 1.0
    for _ in progress(range(_MOST_STAGES), "Raising risk"):
        reached = stages[-1].scale if stages else 0.0
        scale = min(1.0, reached + step)
        guess = _riskier(layout, stages[-1], scale) if stages else _first_order(layout, scale)
        stage = _settle(layout, scale, guess, budget)
        if stage and stages:
            sound = (stage.horizons[stages[0].horizons.min(axis=1) > 1] > 0).all()
        else:
            sound = stage and (scale < 0.1 or (stage.horizons > 0).all())
        if stage and sound:
            if scale == 1:
                return stage.rule
            stages.append(stage)
            step = (scale - reached) * (1.5 if reached else 0.5)
        elif (step := (scale - reached) / 2) < _SMALLEST_STEP:
            break
    raise _failure(layout, stages)


def _failure(layout: Layout, stages: list[Stage]) -> ModelError:
    """A discounted sum diverges where the inverse of its longest horizon reaches zero."""
    structure, advice = layout.economy.structure, _SMALLER
    if len(stages) > 2:
        first, before, last = (stage.horizons.max(axis=1) for stage in (stages[0], *stages[-2:]))
        scale, step = stages[-1].scale, stages[-1].scale - stages[-2].scale
        ends = scale + step / (last / before - 1)
        growth = last / first * (layout.reduced.sums & (stages[0].horizons.min(axis=1) > 1))
        diverges = (growth > 10) & (scale < ends) & (ends < min(1, 1.1 * scale))
        if (growth > 2).any():
            row = np.argmax(np.where(diverges, growth, 0) if diverges.any() else growth)
            name = structure.variables[layout.reduced.forward[row]]
            label = structure.labels[name].long_name or "a discounted sum, like utility or a price"
            if diverges.any():
                return NoSolutionError(
                    f"The model seems to have no solution at these parameters: `{name}` ({label})"
                    f" grows without bound as the shocks near {ends[row]:.0%} of their size."
                    f" {_SAFER}"
                )
            advice = f"By then `{name}` ({label}) is growing fast, and may not be finite. {_SAFER}"
    reach = f" with shocks above {stages[-1].scale:.0%} of their size" if stages else ""
    return NotConverged(f"no rule was found that meets the equations{reach}. {advice}")
