"""Which polynomials to add to a basis, judged by how its coefficients decay."""

import heapq
import itertools
from functools import lru_cache

import numpy as np

from ..algebra.chebyshev import HIGHEST_DEGREE, Degrees, SparseBasis
from .global_rule import GlobalRule

_SLOWEST_DECAY, _DECAY_AT_A_KINK = 0.7, 0.65


_recent = lru_cache(maxsize=16)(SparseBasis)


def _basis(members: frozenset[Degrees], kinked: tuple[bool, ...], order: int) -> SparseBasis:
    """A slider's next step mostly needs the last one's bases, so small ones keep their matrices."""
    return (_recent if len(members) <= 250 else SparseBasis)(members, kinked, order)


def _with(member: Degrees, axis: int, degree: int) -> Degrees:
    return (*member[:axis], degree, *member[axis + 1 :])


def _lowered(member: Degrees, axis: int) -> Degrees:
    return _with(member, axis, member[axis] - (1 if member[axis] > 0 else -1))


@lru_cache(maxsize=20_000)
def _parents(member: Degrees) -> dict[int, Degrees]:
    return {axis: _lowered(member, axis) for axis, degree in enumerate(member) if degree}


@lru_cache(maxsize=20_000)
def _children(member: Degrees, kinked: tuple[bool, ...]) -> list[Degrees]:
    return [
        _with(member, axis, degree + step)
        for axis, degree in enumerate(member)
        for step in ((1, -1) if kinked[axis] else (1,))
        if 0 <= degree * step < HIGHEST_DEGREE
    ]


@lru_cache(maxsize=32)
def first_basis(kinked: tuple[bool, ...], merged: tuple[bool, ...], order: int) -> SparseBasis:
    """Complete cubics, or quadratics from five states.

    A kinked axis has twice the degree, because its map is quadratic. A driver that is `merged`
    into a stock has less.
    """
    total = 3 if len(kinked) < 5 else 2
    costs = [0.5 if kink else total / 2 if merge else 1 for kink, merge in zip(kinked, merged)]
    ranges = [range(-4 * kink, int(total / cost) + 1) for kink, cost in zip(kinked, costs)]
    members = [
        degrees
        for degrees in itertools.product(*ranges)
        if sum(abs(degree) * cost for degree, cost in zip(degrees, costs)) <= total
    ]
    return SparseBasis(members, kinked, order)


class Growth:
    """The products that could join a rule's basis, in the order of their likely coefficients."""

    def __init__(self, rule: GlobalRule) -> None:
        self._basis = basis = rule.basis
        sizes = np.abs(rule.coefficients / rule.scales[:, None]).max(axis=0, initial=1e-300)
        self._known = known = dict(zip(basis.members, sizes.tolist()))
        for member in reversed(basis.members):  # A coefficient may be small by accident.
            for parent in _parents(member).values():
                known[parent] = max(known[parent], known[member])
        self._queue: list[tuple[float, Degrees]] = []
        self._offered = set(known)
        for member in basis.members:
            self._offer(member)
        self.largest = -self._queue[0][0] if self._queue else 0.0
        """The likely size of the largest coefficient that is missing."""

    def _offer(self, member: Degrees) -> None:
        for child in _children(member, self._basis.kinked):
            if child not in self._offered and all(map(self._known.get, _parents(child).values())):
                self._offered.add(child)
                heapq.heappush(self._queue, (-self._foreseen(child), child))

    def _foreseen(self, member: Degrees) -> float:
        """The smallest parent, times the decay that is seen beside it or else behind it."""
        known, parents = self._known, _parents(member)
        axis = min(parents, key=lambda axis: known[parents[axis]])
        parent, beside = parents[axis], [other for a, other in parents.items() if a != axis]
        if beside:
            decay = max(known[other] / known[_parents(other)[axis]] for other in beside)
        else:
            earlier = parent
            for _ in range(steps := min(abs(parent[axis]), 2)):
                earlier = _parents(earlier)[axis]
            decay = min((known[parent] / known[earlier]) ** (1 / max(steps, 1)), _SLOWEST_DECAY)
            if self._basis.kinked[axis]:
                decay = max(decay, _DECAY_AT_A_KINK)
        return max(known[parent] * min(decay, 1), 1e-300)

    def down_to(self, least: float, fewest: int, most: int) -> SparseBasis:
        """With the products whose coefficients promise to exceed `least`, within these counts."""
        known, queue = self._known, self._queue
        while queue and len(known) < most and (len(known) < fewest or -queue[0][0] > least):
            size, member = heapq.heappop(queue)
            known[member] = -size
            self._offer(member)
        basis = self._basis
        return _basis(frozenset(known), basis.kinked, basis.order)
