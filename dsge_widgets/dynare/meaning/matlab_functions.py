"""The functions of MATLAB's that calibrations use, beyond those that Dynare has itself."""

import math
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
from scipy import special

from ...model.expressions import Expr, call, number
from .matrices import allowed, combined, each, of_numbers, product, single

_ZERO, _ONE = number(0), number(1)


def _standard(x: Expr, mean: Expr, deviation: Expr) -> Expr:
    return call("/", call("-", call("log", x), mean), deviation)


def _norminv(p: Expr, mean: Expr | None = None, deviation: Expr = _ONE) -> Expr:
    quantile = call("norminv", p)
    return call("+", mean, call("*", deviation, quantile)) if mean else quantile


SMOOTH: dict[str, Callable[..., Expr]] = {
    "logncdf": lambda x, mu=_ZERO, sigma=_ONE: call("normcdf", _standard(x, mu, sigma)),
    "lognpdf": lambda x, mu=_ZERO, sigma=_ONE: call(
        "/", call("normpdf", _standard(x, mu, sigma)), call("*", x, sigma)
    ),
    "logninv": lambda p, mu=_ZERO, sigma=_ONE: call("exp", _norminv(p, mu, sigma)),
    "norminv": _norminv,
    "erfinv": lambda x: call(
        "/", call("norminv", call("/", call("+", x, _ONE), number(2))), number(math.sqrt(2))
    ),
    "gammaln": lambda x: call("gammaln", x),
    "gamma": lambda x: call("exp", call("gammaln", x)),
    "expm1": lambda x: call("*", x, call("exprel", x)),
    "log1p": lambda x: call("*", x, call("logrel", x)),
    "log2": lambda x: call("/", call("log", x), number(math.log(2))),
    "power": lambda x, y: call("^", x, y),
    "hypot": lambda x, y: call("sqrt", call("+", call("*", x, x), call("*", y, y))),
}
"""Formulas, so that they have derivatives and can also be an `external_function`."""


def _extent(*sizes: np.ndarray) -> tuple[int, ...]:
    """The shape that `zeros(n)`, `zeros(m, n)` or `zeros([m n])` asks for."""
    shape = [int(size) for part in sizes for size in part.flat]
    return allowed(*(shape * 2 if len(shape) == 1 else shape))


PINNED: dict[str, Callable[..., Any]] = {
    "floor": lambda x: np.floor(x),
    "ceil": lambda x: np.ceil(x),
    "fix": lambda x: np.trunc(x),
    "round": lambda x: np.copysign(np.floor(np.abs(x) + 0.5), x),
    "mod": lambda a, b: np.where(b == 0, a, a % b.item()),
    "rem": lambda a, b: np.fmod(a, b.item()),
    "gamma": lambda x: special.gamma(x),
    "factorial": lambda n: special.gamma(n + 1),
    "zeros": lambda *sizes: np.zeros(_extent(*sizes)),
    "ones": lambda *sizes: np.ones(_extent(*sizes)),
    "eye": lambda *sizes: np.equal(*np.indices(_extent(*sizes))),
    "inv": lambda a: np.linalg.inv(a),
    "det": lambda a: np.linalg.det(a),
    "chol": lambda a: np.linalg.cholesky(a.T).T,
    "sort": lambda a: np.sort(a, axis=int(len(a) == 1)),
    "median": lambda a: np.median(a, axis=int(len(a) == 1)) if a.size else math.nan,
}
"""Functions of numbers. They have no step on a tape, so their arguments must not change."""


def _along(
    step: Callable[[list[Expr]], list[Expr]], matrix: np.ndarray, axis: int | None = None
) -> np.ndarray:
    """`step` on each column, or on each row if there is only one or `axis` is 2."""
    if axis not in (None, 1, 2) or not matrix.size:
        raise ValueError
    by_rows = axis == 2 or (axis is None and len(matrix) == 1)
    result = np.array([step(list(line)) for line in (matrix if by_rows else matrix.T)], object)
    return result if by_rows else result.T


def _mean(items: list[Expr], less: int = 0) -> Expr:
    return combined("/", [combined("+", items), number(max(1, len(items) - less))])


def _variance(items: list[Expr]) -> Expr:
    mean = _mean(items)
    return _mean([call("^", call("-", item, mean), number(2)) for item in items], less=1)


def _total(op: str, items: list[Expr]) -> list[Expr]:
    return [combined(op, items)]


def _running(op: str, items: list[Expr]) -> list[Expr]:
    return list(accumulate(items, lambda a, b: combined(op, [a, b])))


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    if 1 not in first.shape or 1 not in second.shape:
        raise ValueError
    return product(first.reshape(1, -1), second.reshape(-1, 1))


def _diagonal(matrix: np.ndarray) -> np.ndarray:
    if 1 not in matrix.shape:
        return matrix.diagonal()[:, None]
    result = np.full(allowed(matrix.size, matrix.size), _ZERO, object)
    np.fill_diagonal(result, matrix.ravel())
    return result


def _linspace(first: np.ndarray, last: np.ndarray, count: int = 100) -> np.ndarray:
    def between(share: Expr) -> Expr:
        gap = combined("-", [last.item(), first.item()])
        return combined("+", [first.item(), combined("*", [share, gap])])

    return each(between, of_numbers(np.linspace(0, 1, count) if count != 1 else 1))


def _repeated(matrix: np.ndarray, rows: int, columns: int | None = None) -> np.ndarray:
    columns = rows if columns is None else columns
    allowed(rows * len(matrix), columns * matrix.shape[1])
    return np.tile(matrix, (rows, columns))


MATRIX_FUNCTIONS: dict[str, tuple[Callable[..., np.ndarray], int]] = {
    "sum": (partial(_along, partial(_total, "+")), 1),
    "prod": (partial(_along, partial(_total, "*")), 1),
    "max": (partial(_along, partial(_total, "max")), 1),
    "min": (partial(_along, partial(_total, "min")), 1),
    "cumsum": (partial(_along, partial(_running, "+")), 1),
    "cumprod": (partial(_along, partial(_running, "*")), 1),
    "mean": (partial(_along, lambda items: [_mean(items)]), 1),
    "var": (lambda a: _along(lambda items: [_variance(items)], a), 1),
    "std": (lambda a: _along(lambda items: [call("sqrt", _variance(items))], a), 1),
    "dot": (_dot, 2),
    "norm": (lambda a: single(call("sqrt", _dot(a, a).item())), 1),
    "trace": (lambda a: single(combined("+", a.diagonal())), 1),
    "diag": (_diagonal, 1),
    "transpose": (lambda a: a.T, 1),
    "linspace": (_linspace, 2),
    "repmat": (_repeated, 1),
    "reshape": (lambda a, rows, columns: a.reshape((rows, columns), order="F"), 1),
    "size": (lambda a, axis=None: of_numbers(a.shape[axis - 1] if axis else a.shape), 1),
    "length": (lambda a: of_numbers(max(a.shape) if a.size else 0), 1),
    "numel": (lambda a: of_numbers(a.size), 1),
    "isempty": (lambda a: of_numbers(not a.size), 1),
}
"""Each with the number of its arguments that are matrices. Those after them are whole numbers."""
