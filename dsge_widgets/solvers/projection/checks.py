"""How well a global rule meets the equations, and whether its quadrature is fine enough."""

from collections.abc import Container
from dataclasses import replace
from functools import cache

import numpy as np

from .domain import corners
from .global_rule import GlobalRule
from .grid import Grid
from .quadrature import groups

_MOST_NODES, _MOST_IN_ALL, _FINE = 25, 5000, 1e-8
_AROUND_A_FLOOR = np.array([-3, -1.5, -0.6, -0.2, 0, 0.2, 0.6, 1.5, 3, 6])


@cache
def _unit_points(count: int) -> np.ndarray:
    scattered = np.cos(np.pi * np.random.default_rng(0).random((count, 20 * count)))
    return np.hstack([corners(count), scattered])


def _check_points(rule: GlobalRule) -> np.ndarray:
    """The region's corners, points scattered over it, and last some near a variance's floor."""
    region = rule.region
    points = region.place(_unit_points(len(rule.levels)))
    for axis, (floor, shock) in rule.domain.kinks.items():
        near = floor + shock * _AROUND_A_FLOOR
        points[axis, -len(near) :] = np.clip(near, region.low[axis], region.high[axis])
    return points


def largest_error(rule: GlobalRule) -> float:
    """On the region, away from the nodes and with other quadrature nodes than the solver's."""
    grid = Grid(replace(rule, counts=tuple(n + 1 for n in rule.counts)), _check_points(rule))
    trial = grid.trial(rule.coefficients)
    errors = np.abs(trial.residuals / grid.units(trial))
    return float(np.nan_to_num(errors, nan=np.inf).max(initial=0))


def _usual_counts(rule: GlobalRule) -> tuple[int, ...]:
    """What a fine rule mostly needs: four nodes a shock, and six on each side of a kink."""
    names = rule.economy.structure.shocks
    kinked = {name for axis in rule.domain.kinks for name in rule.reduced.floored[axis]}
    least = (6 if names[rows[0]] in kinked else 4 for rows, _ in groups(rule.distribution))
    return tuple(map(max, rule.counts, least))


def with_enough_nodes(rule: GlobalRule, tolerance: float) -> GlobalRule:
    """Add nodes, a shock at a time, while that moves a residual by more than `tolerance`.

    Outside the region it may move a hundred times as much.
    """
    if tolerance < _FINE and len(rule.counts) <= 4:
        rule = replace(rule, counts=_usual_counts(rule))
    near, far = _check_points(rule), 0.7 * rule.domain.corners[:, :16]
    near = np.hstack([near[:, : far.shape[1]], near[:, -len(_AROUND_A_FLOOR) :: 2]])
    points, slack = np.hstack([near, far]), np.repeat([1, 100], [near.shape[1], far.shape[1]])
    grid = Grid(rule, points)
    trial = grid.trial(rule.coefficients)
    residuals, allowed = trial.residuals, tolerance * slack * grid.units(trial)

    def finer(chosen: Container[int]) -> tuple[GlobalRule, np.ndarray] | None:
        """With more nodes for these groups, if that matters."""
        counts = (n + (1 + n // 4) * (i in chosen) for i, n in enumerate(rule.counts))
        other = replace(rule, counts=tuple(counts))
        found = Grid(other, points).trial(rule.coefficients).residuals
        return (other, found) if (np.abs(found - residuals) > allowed).any() else None

    every = range(len(rule.counts))
    for group in every if len(every) < 2 or finer(every) else ():
        while rule.counts[group] < _MOST_NODES and rule.quadrature_size < _MOST_IN_ALL:
            if not (better := finer([group])):
                break
            rule, residuals = better
    return rule
