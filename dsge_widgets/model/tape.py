"""Expressions flattened to a list of steps, for fast values and derivatives.

A slot holds an input, a number or the result of a step. Equal subexpressions share a slot. A slot
is *active* if it depends on a moving input; derivatives are taken with respect to those inputs.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from .expressions import SYMBOLS, Expr, Key, fold
from .functions import BINARY, UNARY

Step = tuple[str, int, int, int]
"""(op, result slot, first argument, second argument or -1)."""

LARGEST_DENSE = 150
_CONSTANT_SLOPES = {"+": (1.0, 1.0), "-": (1.0, -1.0), "neg": (-1.0,)}


class Tape:
    """Evaluates `outputs` given values for `moving`, then `fixed`, in that order."""

    def __init__(
        self, outputs: Sequence[Expr], moving: Sequence[Key], fixed: Sequence[Key] = ()
    ) -> None:
        self.moving_count = len(moving)
        self._input_count = len(moving) + len(fixed)
        self._blank: list[float] = []
        self._slots: dict[tuple, int] = {key: i for i, key in enumerate([*moving, *fixed])}
        self.steps: list[Step] = []
        self.active: dict[int, int] = {slot: slot for slot in range(len(moving))}
        """The row of each active slot in `sensitivities`. Moving inputs come first."""
        self.outputs: list[int] = fold(outputs, self._record)
        constant = len(self.active)  # One more row, of zeros, serves outputs that do not move.
        self.output_rows = np.array([self.active.get(s, constant) for s in self.outputs], dtype=int)

    def _record(self, node: Expr, args: list[int]) -> int:
        if node.op in SYMBOLS:
            return self._slots[node.key]
        if node.op == "local":
            return args[0]
        if node.op == "number":
            return self._slot(("number", node.value), node.value)
        if node.op == "^" and args[1] in self.active:
            return self._step("exp", self._step("*", args[1], self._step("log", args[0])))
        return self._step(node.op, *args)

    def _slot(self, key: tuple, value: float) -> int:
        if key not in self._slots:
            self._slots[key] = self._input_count + len(self._blank)
            self._blank.append(value)
        return self._slots[key]

    def _step(self, op: str, a: int, b: int = -1) -> int:
        new = (op, a, b) not in self._slots
        slot = self._slot((op, a, b), math.nan)
        if new:
            self.steps.append((op, slot, a, b))
            if a in self.active or b in self.active:
                self.active[slot] = len(self.active)
        return slot

    def _program(self, kind: str) -> list[tuple[Callable[..., Any], int, int, int]]:
        return [
            (getattr(UNARY[op] if b < 0 else BINARY[op], kind), out, a, b)
            for op, out, a, b in self.steps
        ]

    @cached_property
    def _scalar_program(self) -> list[tuple[Callable[..., Any], int, int, int]]:
        return self._program("scalar")

    @cached_property
    def _array_program(self) -> list[tuple[Callable[..., Any], int, int, int]]:
        return self._program("array")

    def _execute(self, program: list, inputs: Sequence[Any]) -> list[Any]:
        slots = [*inputs, *self._blank]
        for function, out, a, b in program:
            slots[out] = function(slots[a]) if b < 0 else function(slots[a], slots[b])
        return slots

    def run(self, inputs: Sequence[float]) -> list[float]:
        """Every slot, from Python floats. A step outside its domain gives NaN or infinity."""
        try:
            return self._execute(self._scalar_program, inputs)
        except (ValueError, ArithmeticError):
            with np.errstate(all="ignore"):
                return [float(x) for x in self._execute(self._array_program, inputs)]

    def values(self, inputs: Sequence[float]) -> list[float]:
        """The outputs, from Python floats."""
        slots = self.run(inputs)
        return [slots[slot] for slot in self.outputs]

    def arrays(self, inputs: Sequence[Any]) -> list[Any]:
        """The outputs, from arrays that broadcast together."""
        with np.errstate(all="ignore"):
            slots = self._execute(self._array_program, inputs)
        return [slots[slot] for slot in self.outputs]

    @cached_property
    def _edges(self) -> tuple[list[tuple], list[float], np.ndarray, np.ndarray]:
        """The slopes of the active steps in their active arguments: those that vary, then those
        that are constant. Then the row and the column of each, in that order.
        """
        varying, constant = [], []
        for op, out, a, b in self.steps:
            for side, argument in enumerate((a, b)):
                if argument not in self.active:
                    continue
                cell = self.active[out], self.active[argument]
                if op in _CONSTANT_SLOPES:
                    constant.append((_CONSTANT_SLOPES[op][side], cell))
                else:
                    varying.append(((_slope(op, side), a, b, out), cell))
        rows, columns = np.array([cell for _, cell in [*varying, *constant]], int).reshape(-1, 2).T
        return [edge for edge, _ in varying], [slope for slope, _ in constant], rows, columns

    def sensitivities(self, slots: list[float], width: int | None = None) -> Any:
        """W[i, j]: the change in active slot i when one is added to active slot j.

        With L the slopes of single steps, W = (I - L)^-1: an array, or a sparse array for a long
        tape. A slope that does not exist is NaN, and spoils only the slots downstream of it.
        If `width` is given, only so many columns are computed.
        """
        edges, constants, rows, columns = self._edges
        slopes = []
        for slope, a, b, out in edges:
            try:
                slopes.append(slope(slots[a], slots[b], slots[out]))
            except (ValueError, ArithmeticError):
                slopes.append(math.nan)
        slopes += constants
        size = len(self.active) + 1
        if size <= LARGEST_DENSE and math.isfinite(sum(slopes)):
            steps = np.bincount(rows * size + columns, np.negative(slopes), size * size)
            inverse = lapack.dtrtri(steps.reshape(size, size).T, unitdiag=1, overwrite_c=1)[0].T
            inverse.flat[:: size + 1] = 1.0
            return inverse[:, :width]
        power = sparse.csr_array((slopes, (rows, columns)), shape=(size, size), dtype=float)
        power.eliminate_zeros()
        total = sparse.csr_array(sparse.eye(size, size if width is None else width))
        while power.nnz:  # L is nilpotent, so (I + L)(I + L^2)(I + L^4)... ends.
            total = total + power @ total
            power = power @ power
        return total

    def jacobian(self, slots: list[float]) -> np.ndarray:
        """The derivatives of the outputs in the moving inputs, at the point `run` gave."""
        return dense(self.sensitivities(slots, self.moving_count)[self.output_rows])

    def links(self) -> int:
        """How many pairs there are of a slot and a moving input that it depends on."""
        inputs = {slot: 1 << slot for slot in range(self.moving_count)}
        for _, out, a, b in self.steps:
            inputs[out] = inputs.get(a, 0) | inputs.get(b, 0)
        return sum(mask.bit_count() for mask in inputs.values())


def _slope(op: str, side: int) -> Callable[..., float]:
    if op in UNARY:
        return UNARY[op].quick_slope or UNARY[op].slope
    return BINARY[op].right if side else BINARY[op].left


def dense(matrix: Any) -> np.ndarray:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
