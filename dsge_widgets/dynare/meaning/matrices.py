"""MATLAB's matrices, as two-axis arrays of formulas. Shapes that do not fit raise ValueError."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from ...model.expressions import Expr, call, number
from ...model.functions import evaluate

MOST_ELEMENTS = 10_000
EMPTY = np.empty((0, 0), object)


def folded(node: Expr) -> Expr:
    """A number in place of an operation on numbers."""
    if node.args and all(arg.op == "number" for arg in node.args):
        value = evaluate(node.op, [arg.value for arg in node.args])
        return number(value) if math.isfinite(value) else node
    return node


def combined(op: str, items: Iterable[Expr]) -> Expr:
    return reduce(lambda a, b: folded(call(op, a, b)), items)


def allowed(*shape: int) -> tuple[int, ...]:
    if len(shape) != 2 or max(*shape, math.prod(shape)) > MOST_ELEMENTS:
        raise ValueError
    return shape


def single(item: Expr) -> np.ndarray:
    return np.array([[item]], object)


def of_numbers(numbers: ArrayLike) -> np.ndarray:
    return each(number, np.atleast_2d(numbers))


def numeric(values: Sequence[np.ndarray | str]) -> list[np.ndarray]:
    """The same values, if none is a string."""
    found = [value for value in values if not isinstance(value, str)]
    if len(found) < len(values):
        raise ValueError
    return found


def whole(numbers: np.ndarray) -> np.ndarray:
    if not (np.abs(numbers) <= MOST_ELEMENTS).all() or (numbers % 1).any():
        raise ValueError
    return numbers.astype(int)


def each(step: Callable[..., Expr], *matrices: np.ndarray) -> np.ndarray:
    """`step` on each element. Single rows and columns are repeated to fit."""
    if all(matrix.size == 1 for matrix in matrices):
        return single(step(*(matrix.item() for matrix in matrices)))
    together = np.broadcast(*matrices)
    shape = allowed(*together.shape)
    return np.array([step(*items) for items in together], object).reshape(shape)


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    shape = allowed(len(left), right.shape[1])
    sums = [
        combined("+", (combined("*", pair) for pair in zip(row, column, strict=True)))
        for row in left
        for column in right.T
    ]
    return np.array(sums, object).reshape(shape)


def spaced(*ends: float) -> np.ndarray:
    """`first:last` or `first:step:last`."""
    first, step, last = ends if len(ends) == 3 else (ends[0], 1, ends[1])
    count = max(0, math.floor((last - first) / step + 1e-10) + 1) if step else 0
    return of_numbers(first + step * np.arange(allowed(1, count)[1]))


def joined(rows: list[list[np.ndarray]]) -> np.ndarray:
    """`[a b; c d]`, where empty parts count for nothing."""
    filled = [parts for row in rows if (parts := [part for part in row if part.size])]
    return np.block(filled) if filled else EMPTY


def _positions(index: np.ndarray) -> np.ndarray:
    if (index < 1).any():
        raise ValueError
    return whole(index).ravel("F") - 1


def _unmasked(index: np.ndarray) -> np.ndarray:
    """Truth values are kept as numbers, so several ones could mean all elements or the first."""
    if index.size > 1 and (index == 1).all():
        raise ValueError
    return _positions(index)


def picked(matrix: np.ndarray, indices: list[np.ndarray], is_flat: bool) -> np.ndarray:
    """`matrix(i)` or `matrix(i, j)`; `is_flat` for `matrix(:)`."""
    if len(indices) != 1:
        rows, columns = map(_unmasked, indices)
        allowed(len(rows), len(columns))
        return matrix[np.ix_(rows, columns)]
    (index,) = indices
    items = matrix.ravel("F")[_unmasked(index)]
    if 1 in matrix.shape and 1 in index.shape and not is_flat:
        return items[None, :] if len(matrix) == 1 else items[:, None]
    return items.reshape(index.shape, order="F")


def assigned(matrix: np.ndarray, indices: list[np.ndarray], value: np.ndarray) -> np.ndarray:
    """A copy with `value` at the indices. It grows with zeros as far as they reach."""
    if len(indices) != 1:
        rows, columns = map(_unmasked, indices)
        at = np.ix_(rows, columns)
    elif len(matrix) <= 1:
        at = np.ix_(np.zeros(1, int), _unmasked(indices[0]))
    elif matrix.shape[1] == 1:
        at = np.ix_(_unmasked(indices[0]), np.zeros(1, int))
    else:
        at = np.unravel_index(_unmasked(indices[0]), matrix.shape, order="F")
    shape = allowed(*(max(old, int(index.max()) + 1) for old, index in zip(matrix.shape, at)))
    result = np.full(shape, number(0), object)
    result[: len(matrix), : matrix.shape[1]] = matrix
    allowed(1, np.broadcast(*at).size)
    result[at] = value if value.size == 1 else value.reshape(result[at].shape, order="F")
    return result
