"""A polynomial of a pruned path, layer by layer.

`layers[0]` is v^(1), with a column a point. The later layers hold the states alone.
"""

from functools import lru_cache

import numpy as np

from ..solvers.algebra.monomials import Basis, Series
from ..solvers.rule import PolynomialRule

_WORKSPACE = 2_000_000
"""Elements of the monomial table held at once."""

_Group = tuple[int, slice, slice | np.ndarray]
"""A variable, the monomials that end in it, and their parents."""


@lru_cache(maxsize=64)
def _plan(space: Basis, used: tuple[bytes, ...]) -> list[tuple[np.ndarray, list[_Group]]]:
    """From degree 2: the monomials that are used or lead to one that is, and how to form them."""
    needed = {d: np.frombuffer(mask, dtype=bool).copy() for d, mask in enumerate(used, start=2)}
    needed[1] = np.ones(space.count, dtype=bool)
    for degree in range(len(needed), 2, -1):
        needed[degree - 1][space[degree].parent[needed[degree]]] = True
    plan = []
    for degree in range(2, len(needed) + 1):
        rows = np.flatnonzero(needed[degree])
        parents = (needed[degree - 1].cumsum() - 1)[space[degree].parent[rows]]
        groups: list[_Group] = []
        for i, start, count in zip(*np.unique(space[degree].last[rows], True, return_counts=True)):
            own = parents[start : start + count]
            run = slice(own[0], own[-1] + 1) if own[-1] - own[0] == count - 1 else own
            groups.append((int(i), slice(start, start + count), run))
        plan.append((rows, groups))
    return plan


def nonlinear_terms(rule: PolynomialRule, series: Series, layers: Series) -> np.ndarray:
    """Layer k = len(layers) + 1 of series(v), without the term that is linear in v^(k)."""
    order, nx, count = len(layers) + 1, len(rule.states), layers[0].shape[1]
    parts = series[2 : order + 1]
    plan = _plan(rule.basis, tuple(part.any(axis=1).tobytes() for part in parts))
    coefficients = [part[rows].T for part, (rows, _) in zip(parts, plan)]
    total = np.zeros((series[1].shape[1], count))
    step = max(8, _WORKSPACE // len(rule.basis[order]))
    for first in range(0, count, step):
        v = [layer[:, first : first + step] for layer in layers]
        # powers[m] is layer `degree + m` of the monomials of the degree reached.
        powers = [v[0], *(np.concatenate([x, np.zeros_like(v[0][nx:])]) for x in v[1:])]
        for degree, (weights, (rows, groups)) in enumerate(zip(coefficients, plan), start=2):
            lower = powers
            powers = [np.empty((len(rows), v[0].shape[1])) for _ in range(order - degree + 1)]
            for i, own, parents in groups:
                for m, power in enumerate(powers):
                    np.multiply(lower[m][parents], v[0][i], out=power[own])
                    for j in range(1, m + 1 if i < nx else 0):
                        power[own] += lower[m - j][parents] * v[j][i]
            total[:, first : first + step] += weights @ powers[-1]
    return total


def observe(rule: PolynomialRule, series: Series, layers: Series) -> np.ndarray:
    """The pruned value (columns, points) of a series in v."""
    total = series[0].T + series[1].T @ layers[0]
    for k in range(1, len(series) - 1):
        total += series[1][: len(rule.states)].T @ layers[k]
        total += nonlinear_terms(rule, series, layers[:k])
    return total
