"""The search for a steady state: which starting points and methods are tried, in which order.

Everything here is deterministic, the random restarts included.
"""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...errors import SteadyStateError, quoted
from ..magnitudes import extreme_power
from .check import DYNARE_TOLERANCE, failing_at, failure, undefined_step
from .newton import Effort, Form, LogForm, descend, inverse, newton
from .system import Evaluation, StaticModel

_ROUNDS = 1200
"""Newton steps that one way of searching may take."""
_MOST_EFFORT = 3.5e6
"""For all ways together, unless that is less than `_LEAST_STEPS`."""
_LEAST_STEPS = 10
_RESTARTS = 100
_DUST_ROUNDS = 20


class Point(NamedTuple):
    parameters: list[float]
    levels: list[float]


class Search:
    """One search for the variables `unknown`; the others keep the values of the guess.

    Afterwards, `warnings` has what the user should know of the point that was found.
    """

    def __init__(self, static: StaticModel, unknown: Sequence[int]) -> None:
        self.warnings: list[str] = []
        self._static = static
        self._system = static.system(unknown)
        self._whole = Effort(max(_MOST_EFFORT, _LEAST_STEPS * self._system.cost))

    def find(self, guess: Point, anchor: tuple[Point, Point] | None, recent: Point | None) -> Point:
        """`anchor` is a guess for other parameters, and the steady state that it led to."""
        with np.errstate(all="ignore"):
            start = self._at(guess)
            ends = []
            for end in self._attempts(start, guess, anchor, recent):
                if end.is_solved and not (_has_escaped(start, end) or _vanished(end).any()):
                    break
                ends.append(end.slim())
            else:
                end = self._nearest(start, ends)
            end = _without_dust(self._settled(start, end))
        return Point(guess.parameters, end.state[: len(guess.levels)].tolist())

    def _at(self, point: Point) -> Evaluation:
        return self._system.at(np.array(point.levels + point.parameters))

    def _effort(self, share: float = 1.0) -> Effort:
        """Leaves some work for the ways that come later, where there is enough to share."""
        left, cost = self._whole.left, self._system.cost
        most = min(left, max(left * 2 / 3, _LEAST_STEPS * cost))
        return Effort(min(share * _ROUNDS * cost, most), self._whole)

    def _attempts(
        self,
        start: Evaluation,
        guess: Point,
        anchor: tuple[Point, Point] | None,
        recent: Point | None,
    ) -> Iterator[Evaluation]:
        # A guess that the file computes from the changed parameters beats the anchor.
        if anchor and anchor[0].levels == guess.levels and not start.is_solved:
            yield self._continued(self._at(anchor[1]), start)
        yield newton(Form(start), self._effort(0.3))
        if anchor and anchor[0].levels != guess.levels:
            yield self._continued(self._at(anchor[1]), start)
        yield self._by_blocks(start)
        yield from _restarts(start, self._effort())
        if recent:
            yield self._continued(self._at(recent), start)

    def _continued(self, solved: Evaluation, target: Evaluation) -> Evaluation:
        """Follow a steady state as the parameters move in a line to those of `target`."""
        effort, origin = self._effort(0.5), solved.state
        done, stride, side = 0.0, 1.0, _orientation(solved)
        while stride > 1e-4 and effort.left > 0:
            share = min(1.0, done + stride)
            state = target.state.copy() if share == 1 else origin + share * (target.state - origin)
            state[self._system.columns] = solved.unknowns
            end = newton(Form(self._system.at(state)), effort, steps=15)
            if not end.is_solved or side * _orientation(end) < 0:
                stride = (share - done) / 4
            elif share == 1:
                return end
            else:
                solved, done, stride = end, share, 2 * stride
            effort.spend(2 * self._system.cost)
        return target.moved_to(solved.unknowns)

    def _by_blocks(self, start: Evaluation) -> Evaluation:
        """Solve the smallest groups of equations that can be solved one after another."""
        state, effort = start.state, self._effort()
        blocks = list(self._blocks()) if effort.spend(self._system.cost) else []
        for rows, columns in blocks if len(blocks) > 1 else ():
            first = self._static.system(columns, rows).at(state)
            if not effort.spend(2 * first.system.cost):
                break
            end = newton(Form(first), effort)
            if not end.is_solved:
                end = next((end for end in _restarts(first, effort) if end.is_solved), end)
            state = end.state if end.is_finite else state
        return newton(Form(self._system.at(state)), self._effort(0.1))

    def _blocks(self) -> Iterator[tuple[list[int], list[int]]]:
        from scipy.sparse import csgraph

        pattern = self._system.pattern
        row_of = csgraph.maximum_bipartite_matching(sparse.csr_matrix(pattern))
        if len(row_of) < len(pattern) or row_of.min() < 0:
            return
        needs = pattern[row_of]
        count, block_of = csgraph.connected_components(
            sparse.csr_matrix(needs), connection="strong"
        )
        members = [np.flatnonzero(block_of == block) for block in range(count)]
        earlier = {
            block: sorted(set(block_of[needs[members[block]].any(0)].tolist()) - {block})
            for block in range(count)
        }
        for block in TopologicalSorter(earlier).static_order():
            yield row_of[members[block]].tolist(), self._system.columns[members[block]].tolist()

    def _nearest(self, start: Evaluation, ends: list[Evaluation]) -> Evaluation:
        """With no exact solution: a point near the guess that Dynare would accept, or an error."""
        scale = np.maximum(np.abs(start.unknowns), 1.0)
        for end in [start, *ends]:
            is_near = (np.abs(end.unknowns - start.unknowns) < 100 * scale).all()
            is_close = end.is_finite and is_near and end.errors.max() < 1e-5
            if is_close and not (failing_at(end) or _vanished(end).any()):
                return end
        raise self._failure(start, ends)

    def _failure(self, start: Evaluation, ends: list[Evaluation]) -> SteadyStateError:
        vanishing = next((end for end in ends if end.is_solved and _vanished(end).any()), None)
        if vanishing:
            equations = self._system.equations
            powers = (extreme_power(equations, self._by_name(at)) for at in (vanishing, start))
            return next(filter(None, powers), None) or self._driven_to_zero(vanishing)
        ends = [end for end in ends if not end.is_solved]
        best = min([start, *ends], key=lambda end: float(np.sqrt(end.errors).sum()))
        opening = "No steady state was found. The search came nearest with these equations unmet."
        advice = "Check them and the parameters, or give better guesses in `initval`."
        if not best.is_finite:
            opening = "No steady state was found: the equations are not defined at the guesses."
            advice = "Give guesses in `initval`; a variable without one starts at zero."
        worst = np.argsort(-best.errors, kind="stable")
        wrong = [int(i) for i in worst if best.errors[i] >= min(1e-9, best.errors.max())]
        if not best.is_finite:
            wrong = [i for i in wrong if not np.isfinite(best.residuals[i])] or wrong
        values = self._by_name(best)
        return failure(opening, self._system.equations, best.residuals, wrong, values, advice)

    def _by_name(self, point: Evaluation) -> dict[str, float]:
        structure = self._static.structure
        names = [*structure.variables[: structure.declared], *structure.parameters]
        return dict(zip(names, point.state.tolist()))

    def _driven_to_zero(self, end: Evaluation) -> SteadyStateError:
        vanished = _vanished(end)
        system, limit = self._system, end.moved_to(np.where(vanished, 0.0, end.unknowns))
        names = quoted(self._static.structure.variables[i] for i in system.columns[vanished])
        is_defined = np.isfinite(limit.residuals)
        row = int(np.argmax(end.relative_errors() * is_defined))
        advice = "A variable that grows or shrinks for ever never settles: divide it by its trend."
        if limit.residuals[row]:
            advice = "If it is only very small, change its unit, or give a guess in `initval`."
        victim = system.equations[int(np.argmin(is_defined))]
        step = undefined_step(victim.residual, self._by_name(limit))
        return SteadyStateError(
            f"No steady state was found. This equation drives {names} to zero, where the equation "
            f"on line {victim.place.line} is not defined{f': it needs {step}' * bool(step)}. "
            + advice,
            system.equations[row].place,
        )

    def _settled(self, start: Evaluation, end: Evaluation) -> Evaluation:
        """With a unit root the steady states form a line: take one that keeps the guesses."""
        tolerance = DYNARE_TOLERANCE * (1 + np.abs(end.unknowns))
        moved = np.abs(end.unknowns - start.unknowns) > tolerance
        if not moved.any() or not (loose := moved & _free(end)).any():
            return end
        back = end.moved_to(np.where(loose, start.unknowns, end.unknowns))
        if back.is_solved:
            return back
        structure = self._static.structure
        names = quoted(structure.variables[i] for i in self._system.columns[loose])
        self.warnings.append(
            f"{structure.name}: the equations do not fix the steady state of {names}, so Dynare "
            "may settle on another. Give the one that you want in `initval` or "
            "`steady_state_model`."
        )
        return end


def _orientation(point: Evaluation) -> float:
    """The sign of the Jacobian's determinant, which differs between neighbouring solutions."""
    rows, columns = point.jacobian.shape
    if rows != columns or not np.isfinite(point.jacobian).all() or _free(point).any():
        return 0.0
    return float(np.linalg.slogdet(point.jacobian)[0])


def _free(point: Evaluation) -> np.ndarray:
    """Which unknowns the equations leave undetermined here."""
    if not np.isfinite(point.jacobian).all():
        return np.zeros(len(point.unknowns), dtype=bool)
    return inverse(point.jacobian, np.abs(point.unknowns))[1]


def _has_escaped(start: Evaluation, end: Evaluation) -> bool:
    """Whether the equations hold only because some variables have grown to swamp the rest."""
    far = np.abs(end.unknowns) > 1e6 * np.maximum(np.abs(start.unknowns), 1.0)
    if not far.any():
        return False
    return bool(_free(end)[far].any() or _without_dust(end).relative_errors().max() > 1e-9)


def _vanished(end: Evaluation) -> np.ndarray:
    """The unknowns that only seem to meet an equation by being tiny, and cannot be zero."""
    tiny = (np.abs(end.unknowns) < 1e-9) & (end.unknowns != 0)
    if tiny.any():
        end = _without_dust(end)
        tiny &= (end.unknowns != 0) & end.system.pattern[end.relative_errors() > 1e-9].any(0)
    if tiny.any():
        undefined = ~np.isfinite(end.moved_to(np.where(tiny, 0.0, end.unknowns)).residuals)
        tiny &= end.system.pattern[undefined].any(0)
    return tiny


def _guesses(start: Evaluation) -> Iterator[np.ndarray]:
    """The guess, then with its zeros filled, then scattered ever more widely."""
    given = np.where(np.isfinite(start.unknowns), start.unknowns, 0.0)
    yield given
    if not given.all():
        yield from (np.where(given == 0, filler, given) for filler in (0.5, 1.0, -1.0, 0.1))
    random = np.random.default_rng(0)
    for turn in range(_RESTARTS):
        base = np.where(given == 0, 0.3, given) if turn % 2 else np.full(len(given), 0.5)
        guess = base * np.exp(min(0.3 + turn / 8, 2) * random.standard_normal(len(given)))
        yield guess * random.choice([-1, 1], len(guess)) if turn % 3 == 2 else guess


def _restarts(start: Evaluation, effort: Effort) -> Iterator[Evaluation]:
    for guess in _guesses(start):
        if not effort.spend(start.system.cost):
            return
        point = start.moved_to(guess)
        if point.is_finite:
            for form in LogForm(point, guess > 0), Form(point):
                yield newton(Form(newton(form, effort)), effort, steps=8)
                yield newton(Form(descend(form, effort)), effort, steps=8)
                if not effort.spend(start.system.cost):
                    return


def _without_dust(point: Evaluation) -> Evaluation:
    """Zero in place of rounding noise, unless the tiny values are real."""
    x = point.unknowns
    dust = (np.abs(x) < 1e-13) & (x != 0)
    for _ in range(_DUST_ROUNDS):
        if not dust.any():
            break
        clean = point.moved_to(np.where(dust, 0.0, x))
        broken = clean.relative_errors() > 1e-13
        if not broken.any():
            return clean
        real = dust & point.system.pattern[broken].any(0)
        dust &= ~real if real.any() else False
    return point
