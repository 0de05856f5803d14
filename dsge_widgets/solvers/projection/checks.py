"""How well a global rule meets the equations, and whether its quadrature is fine enough."""

from dataclasses import replace

import numpy as np

from .domain import corners
from .global_rule import GlobalRule
from .grid import Grid

_MOST_NODES = 25
_AROUND_A_FLOOR = np.array([-3, -1.5, -0.6, -0.2, 0, 0.2, 0.6, 1.5, 3, 6])


def _check_points(rule: GlobalRule) -> np.ndarray:
    """The region's corners, points scattered over it, and last some near a variance's floor."""
    region, count = rule.region, len(rule.levels)
    scattered = np.cos(np.pi * np.random.default_rng(0).random((count, 20 * count)))
    points = region.place(np.hstack([corners(count), scattered]))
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


def with_enough_nodes(rule: GlobalRule, tolerance: float) -> GlobalRule:
    """Add nodes, a shock at a time, while that moves a residual by more than `tolerance`.

    Outside the region it may move a hundred times as much.
    """
    near, far = _check_points(rule), 0.7 * rule.domain.corners[:, :16]
    near = np.hstack([near[:, : far.shape[1]], near[:, -len(_AROUND_A_FLOOR) :: 2]])
    points, slack = np.hstack([near, far]), np.repeat([1, 100], [near.shape[1], far.shape[1]])
    grid = Grid(rule, points)
    trial = grid.trial(rule.coefficients)
    residuals, allowed = trial.residuals, tolerance * slack * grid.units(trial)
    for group in range(len(rule.counts)):
        while rule.counts[group] < _MOST_NODES:
            counts = list(rule.counts)
            counts[group] += 1 + counts[group] // 4
            finer = replace(rule, counts=tuple(counts))
            found = Grid(finer, points).trial(rule.coefficients).residuals
            if not (np.abs(found - residuals) > allowed).any():
                break
            rule, residuals = finer, found
    return rule
