"""The static equations: the model with every date of a variable at one value."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from ..expressions import Expr, fold, symbols
from ..structure import Equation, Structure
from ..tape import LARGEST_DENSE, Tape, dense

_CANCELLED = 1e-11
_MOST_TERMS = 1000


def signed_terms(residual: Expr) -> list[tuple[float, Expr]]:
    """The parts that are added up to make a residual. Their sizes say what counts as small."""
    terms: list[tuple[float, Expr]] = []
    stack = [(1.0, residual)]
    for _ in range(_MOST_TERMS):
        if not stack:
            break
        sign, node = stack.pop()
        if node.op in ("+", "-", "neg", "local"):
            stack += [(sign, arg) for arg in node.args[:-1]]
            stack.append((-sign if node.op in ("-", "neg") else sign, node.args[-1]))
        else:
            terms.append((sign, node))
    return terms + stack


@lru_cache(maxsize=4)
def _positions(structure: Structure) -> dict[str, int]:
    names = [*structure.variables[: structure.declared], *structure.parameters]
    return {name: i for i, name in enumerate(names)}


class System:
    """Some equations as functions of the variables `columns`, the other variables being given."""

    def __init__(
        self, structure: Structure, equations: Sequence[Equation], columns: Sequence[int]
    ) -> None:
        self.equations = equations
        self.columns = np.array(columns, dtype=int)
        terms = [signed_terms(equation.residual) for equation in equations]
        self._signs = np.array([sign for row in terms for sign, _ in row])
        self._rows = np.repeat(np.arange(len(terms)), [len(row) for row in terms])
        index = _positions(structure)
        column = {structure.variables[variable]: i for i, variable in enumerate(columns)}
        self._column = column
        keys = symbols(*(equation.residual for equation in equations))
        moving = [key for key in keys if key[1] in column]
        fixed = [key for key in keys if key[1] not in column]
        outputs = [equation.residual for equation in equations]
        outputs += [term for row in terms for _, term in row]
        moves: list[bool] = fold(outputs, lambda node, args: any(args) or node.name in column)
        self._moves = np.array(moves)
        self._tape = Tape(list(compress(outputs, moves)), moving, fixed)
        self._constants = Tape(list(compress(outputs, ~self._moves)), [], fixed)
        self._inputs = np.array([index[name] for _, name, _ in moving + fixed], int)
        self._dates = sparse.csr_array(
            (np.ones(len(moving)), (range(len(moving)), [column[key[1]] for key in moving])),
            shape=(len(moving), len(columns)),
        )
        self._slope_rows = np.full(len(outputs), len(self._tape.active))
        self._slope_rows[self._moves] = self._tape.output_rows
        steps, size = len(self._tape.steps) + len(self._constants.steps), len(columns)
        self.trial_cost = 60 + (steps + len(outputs)) / 3
        """About the microseconds that the residuals take. `cost` is for a Newton step."""
        is_sparse = len(self._tape.active) >= LARGEST_DENSE
        self.cost = 600 + 2000 * is_sparse + 4 * steps + self._tape.links() / 5
        self.cost += size**2 / 15 + size**3 / 4e4

    @cached_property
    def pattern(self) -> np.ndarray:
        """Which unknowns each equation has."""
        pattern = np.zeros((len(self.equations), len(self.columns)), dtype=bool)
        for row, equation in zip(pattern, self.equations):
            names = (name for _, name, _ in symbols(equation.residual))
            row[[self._column[name] for name in names if name in self._column]] = True
        return pattern

    def at(self, state: np.ndarray) -> "Evaluation":
        """`state` holds the declared variables and then the parameters."""
        return Evaluation(self, state)


class Evaluation:
    """A system at one point."""

    def __init__(self, system: System, state: np.ndarray) -> None:
        self.system = system
        self.state = state
        inputs, tape = state[system._inputs].tolist(), system._tape
        self._slots = tape.run(inputs)
        outputs = np.empty(len(system._moves))
        outputs[system._moves] = [self._slots[slot] for slot in tape.outputs]
        outputs[~system._moves] = system._constants.values(inputs[tape.moving_count :])
        self.residuals = outputs[: len(system.equations)]
        self._terms = outputs[len(system.equations) :] * system._signs
        self.is_finite = bool(np.isfinite(outputs).all())

    @property
    def unknowns(self) -> np.ndarray:
        return self.state[self.system.columns]

    def moved_to(self, unknowns: np.ndarray) -> "Evaluation":
        state = self.state.copy()
        state[self.system.columns] = unknowns
        return Evaluation(self.system, state)

    @cached_property
    def sides(self) -> tuple[np.ndarray, np.ndarray]:
        """The sum of each equation's positive terms, and minus that of its negative ones."""
        rows = self.system._rows
        return np.bincount(rows, self._terms.clip(0)), np.bincount(rows, (-self._terms).clip(0))

    @cached_property
    def _slopes(self) -> Any:
        """Of each residual and term, in each date of each unknown. Sparse for a long tape."""
        tape = self.system._tape
        return tape.sensitivities(self._slots, tape.moving_count)[self.system._slope_rows]

    @cached_property
    def gross_slopes(self) -> np.ndarray:
        """The absolute slopes of all dates of a variable, added."""
        return dense(abs(self._slopes[: len(self.residuals)]) @ self.system._dates)

    @cached_property
    def jacobian(self) -> np.ndarray:
        """Slopes that cancel between dates, as a unit root's do, are exactly zero."""
        net = dense(self._slopes[: len(self.residuals)] @ self.system._dates)
        at = net.nonzero()
        net[at] *= ~(np.abs(net[at]) < _CANCELLED * self.gross_slopes[at])
        return net

    @cached_property
    def side_jacobians(self) -> tuple[np.ndarray, np.ndarray]:
        """The derivatives of `sides`."""
        system = self.system
        slopes = self._slopes[len(self.residuals) :] @ system._dates

        def side(terms: np.ndarray, sign: float) -> np.ndarray:
            starts = np.searchsorted(system._rows[terms], np.arange(len(self.residuals) + 1))
            shape = len(self.residuals), len(self._terms)
            return dense(
                sparse.csr_array((sign * system._signs[terms], terms, starts), shape) @ slopes
            )

        is_positive = self._terms >= 0
        return side(np.flatnonzero(is_positive), 1), side(np.flatnonzero(~is_positive), -1)

    def relative_errors(self, least: float = 0.0) -> np.ndarray:
        """Each residual against the size of its terms, with no unknown counted below `least`."""
        sizes = np.maximum(np.abs(self.unknowns), least)
        reach = self.gross_slopes @ sizes
        if not np.isfinite(reach).all():
            reach = np.nan_to_num(self.gross_slopes, posinf=0.0) @ sizes
        scale = np.add(*self.sides) + reach
        errors = np.abs(self.residuals) / np.maximum(scale, 1e-300)
        return np.where(np.isfinite(errors), errors, np.inf)

    @cached_property
    def errors(self) -> np.ndarray:
        """At a solution these are rounding, even where it leaves noise in place of a zero."""
        return self.relative_errors(1e-3)

    def slim(self) -> "Evaluation":
        """The same point, which keeps its errors but lets go of its matrices."""
        point = Evaluation(self.system, self.state)
        point.errors = self.errors
        return point

    @property
    def is_solved(self) -> bool:
        return self.is_finite and bool(self.errors.max() < 1e-12)


class StaticModel:
    """A file's static equations, compiled when first needed.

    `differs` is True if `[static]` equations replace some of the dynamic ones.
    """

    def __init__(
        self,
        structure: Structure,
        equations: Callable[[], list[Equation]],
        auxiliaries: Sequence[Expr],
        differs: bool,
    ) -> None:
        self.structure = structure
        self.differs = differs
        self._equations = equations
        self._auxiliaries = auxiliaries
        self._systems: dict[tuple, System] = {}

    @cached_property
    def equations(self) -> list[Equation]:
        return self._equations()

    def system(self, columns: Sequence[int], rows: Sequence[int] | None = None) -> System:
        key = tuple(columns), None if rows is None else tuple(rows)
        if key not in self._systems:
            equations = self.equations if rows is None else [self.equations[i] for i in rows]
            self._systems[key] = System(self.structure, equations, columns)
        return self._systems[key]

    @cached_property
    def _auxiliary_tape(self) -> Tape:
        structure = self.structure
        return Tape(
            self._auxiliaries, [], structure.fixed[: len(structure.parameters) + structure.declared]
        )

    def with_auxiliaries(self, levels: list[float], parameters: list[float]) -> list[float]:
        if not self._auxiliaries:
            return levels
        return levels + self._auxiliary_tape.values(parameters + levels)

    @cached_property
    def sides(self) -> list[tuple[int, int]]:
        """For each equation of `structure.tape`, the slots of its residual and of its left side."""
        tape = self.structure.tape
        left = {out: a for _, out, a, _ in tape.steps}
        return [(slot, left[slot]) for slot in tape.outputs]

    @cached_property
    def term_tape(self) -> Tape:
        """The terms of all dynamic equations, from the inputs of `structure.tape`."""
        structure = self.structure
        terms = [term for e in structure.equations for _, term in signed_terms(e.residual)]
        return Tape(terms, [], [*structure.moving, *structure.fixed])
