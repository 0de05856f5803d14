"""The operators and functions of the model language: values, slopes and Taylor coefficients."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

Taylor = Callable[[float, int], list[float]]
"""(x, n) -> the coefficients of h, h^2, ..., h^n in f(x + h)."""


@dataclass(frozen=True)
class Unary:
    """`scalar` may raise outside its domain; `array` gives NaN there.

    `curved` is False for a piecewise linear function. If `relative`, `taylor` expands
    f(x(1 + h)), which keeps the coefficients in range when x is as small as 1e-100.
    `quick_slope` is `slope` by a shorter way, given (x, anything, result).
    """

    scalar: Callable[[float], float]
    array: Callable[[Any], Any]
    taylor: Taylor
    curved: bool = True
    relative: bool = False
    quick_slope: Callable[[float, float, float], float] | None = None

    def slope(self, x: float, *unused: float) -> float:
        first = self.taylor(x, 1)[0]
        return first / x if self.relative else first


@dataclass(frozen=True)
class Binary:
    """`left` and `right` are the partial derivatives, given (a, b, result)."""

    scalar: Callable[[float, float], float]
    array: Callable[[Any, Any], Any]
    left: Callable[[float, float, float], float]
    right: Callable[[float, float, float], float]


def binomials(power: float, n: int) -> list[float]:
    """The coefficients of h, ..., h^n in (1 + h)^power."""
    terms = [power]
    for j in range(1, n):
        terms.append(terms[-1] * (power - j) / (j + 1))
    return terms


def _from_derivatives(derivative: Callable[[float, int], float]) -> Taylor:
    return lambda x, n: [derivative(x, j) / math.factorial(j) for j in range(1, n + 1)]


_INVERSE_FACTORIALS = [1 / math.factorial(j) for j in range(1, 171)]


def _exponential(x: float, n: int) -> list[float]:
    value = math.exp(x)
    return [value * term for term in _INVERSE_FACTORIALS[:n]]


def _root(function: Callable[[float], float], power: float) -> Taylor:
    return lambda x, n: [function(x) * term for term in binomials(power, n)]


def _logarithm(scale: float) -> Taylor:
    return lambda x, n: [scale * (-1) ** j / (j + 1) for j in range(n)]


def _inverse(scale: float, constant: float, square: float, power: float) -> Taylor:
    """For a function whose derivative is scale * (constant + square * x^2)^power."""

    def taylor(x: float, n: int) -> list[float]:
        base = [constant + square * x * x, 2 * square * x, square]
        slope = [scale * math.pow(base[0], power)]
        for k in range(1, n):
            total = sum((power * i - k + i) * base[i] * slope[k - i] for i in (1, 2) if i <= k)
            slope.append(total / (k * base[0]))
        return [term / (j + 1) for j, term in enumerate(slope)]

    return taylor


def _tangent(function: Callable[[float], float], sign: float) -> Taylor:
    """For a function with f' = 1 + sign * f^2."""

    def taylor(x: float, n: int) -> list[float]:
        terms = [function(x)]
        for k in range(n):
            square = sum(terms[i] * terms[k - i] for i in range(k + 1))
            terms.append(((k == 0) + sign * square) / (k + 1))
        return terms[1:]

    return taylor


def _density(x: Any, j: int = 0) -> Any:
    """The j-th derivative of the standard normal density."""
    return (-1) ** j * special.eval_hermitenorm(j, x) * np.exp(-x * x / 2) / math.sqrt(2 * math.pi)


def _error_function(sign: float) -> Taylor:
    return _from_derivatives(
        lambda x, j: sign * 2 ** (1 + j / 2) * float(_density(math.sqrt(2) * x, j - 1))
    )


def _logrel(x: Any) -> Any:
    safe = np.where(x == 0, 1.0, x)
    return np.where(x == 0, 1.0, np.log1p(safe) / safe)


def _quantile(p: float, n: int) -> list[float]:
    """Derivative j of w = norminv(p) is P_j(w)/density(w)^j, with P_(j+1) = P_j' + j w P_j."""
    w, polynomial, terms = float(special.ndtri(p)), np.polynomial.Polynomial([1.0]), []
    for j in range(1, n + 1):
        terms.append(float(polynomial(w)) / float(_density(w)) ** j / math.factorial(j))
        polynomial = polynomial.deriv() + polynomial * np.polynomial.Polynomial([0, j])
    return terms


def _sign(x: float) -> float:
    return math.copysign(1.0, x) if abs(x) > 0 else x


def _sine(x: float, j: int) -> float:
    return (math.sin(x), math.cos(x), -math.sin(x), -math.cos(x))[j % 4]


def _hyperbolic(x: float, j: int) -> float:
    return math.cosh(x) if j % 2 else math.sinh(x)


UNARY: dict[str, Unary] = {
    "neg": Unary(operator.neg, np.negative, lambda x, n: [-1.0], curved=False),
    "abs": Unary(abs, np.abs, lambda x, n: [_sign(x)], curved=False),
    "sign": Unary(_sign, np.sign, lambda x, n: [0.0], curved=False),
    "exp": Unary(math.exp, np.exp, _exponential, quick_slope=lambda x, _, y: y),
    "log": Unary(math.log, np.log, _logarithm(1), relative=True, quick_slope=lambda x, _, y: 1 / x),
    "log10": Unary(math.log10, np.log10, _logarithm(1 / math.log(10)), relative=True),
    "sqrt": Unary(math.sqrt, np.sqrt, _root(math.sqrt, 1 / 2), relative=True),
    "cbrt": Unary(math.cbrt, np.cbrt, _root(math.cbrt, 1 / 3), relative=True),
    "sin": Unary(math.sin, np.sin, _from_derivatives(_sine)),
    "cos": Unary(math.cos, np.cos, _from_derivatives(lambda x, j: _sine(x, j + 1))),
    "tan": Unary(math.tan, np.tan, _tangent(math.tan, 1)),
    "asin": Unary(math.asin, np.arcsin, _inverse(1, 1, -1, -0.5)),
    "acos": Unary(math.acos, np.arccos, _inverse(-1, 1, -1, -0.5)),
    "atan": Unary(math.atan, np.arctan, _inverse(1, 1, 1, -1)),
    "sinh": Unary(math.sinh, np.sinh, _from_derivatives(_hyperbolic)),
    "cosh": Unary(math.cosh, np.cosh, _from_derivatives(lambda x, j: _hyperbolic(x, j + 1))),
    "tanh": Unary(math.tanh, np.tanh, _tangent(math.tanh, -1)),
    "asinh": Unary(math.asinh, np.arcsinh, _inverse(1, 1, 1, -0.5)),
    "acosh": Unary(math.acosh, np.arccosh, _inverse(1, -1, 1, -0.5)),
    "atanh": Unary(math.atanh, np.arctanh, _inverse(1, 1, -1, -1)),
    "erf": Unary(math.erf, special.erf, _error_function(1)),
    "erfc": Unary(math.erfc, special.erfc, _error_function(-1)),
    "normcdf": Unary(
        lambda x: math.erfc(-x / math.sqrt(2)) / 2,
        special.ndtr,
        _from_derivatives(lambda x, j: float(_density(x, j - 1))),
    ),
    "normpdf": Unary(
        lambda x: float(_density(x)),
        _density,
        _from_derivatives(lambda x, j: float(_density(x, j))),
    ),
    # MATLAB's, which Dynare reaches through `external_function`.
    "norminv": Unary(lambda p: float(special.ndtri(p)), special.ndtri, _quantile),
    "gammaln": Unary(
        lambda x: math.lgamma(x) if x > 0 else math.nan,
        lambda x: np.where(x > 0, special.gammaln(x), np.nan),
        _from_derivatives(lambda x, j: float(special.polygamma(j - 1, x))),
    ),
    # Not in Dynare: (exp(x) - 1)/x and log(1 + x)/x, both exact at and near x = 0.
    "exprel": Unary(
        lambda x: math.expm1(x) / x if x else 1.0,
        special.exprel,
        _from_derivatives(lambda x, j: float(special.hyp1f1(j + 1.0, j + 2.0, x)) / (j + 1)),
    ),
    "logrel": Unary(
        lambda x: math.log1p(x) / x if x else 1.0,
        _logrel,
        lambda x, n: [
            (-1) ** j * float(special.hyp2f1(j + 1, j + 1, j + 2, -x)) / (j + 1)
            for j in range(1, n + 1)
        ],
    ),
}


def _comparison(test: Callable[[Any, Any], Any]) -> Binary:
    return Binary(
        lambda a, b: float(test(a, b)),
        lambda a, b: test(a, b) * 1.0,
        lambda a, b, c: 0.0,
        lambda a, b, c: 0.0,
    )


def _choice(first_wins: Callable[[float, float], bool], array: Callable[[Any, Any], Any]) -> Binary:
    """max or min. At a tie the slope is that of the second argument, as in Dynare."""
    return Binary(
        lambda a, b: a if first_wins(a, b) or a != a else b,
        array,
        lambda a, b, c: float(first_wins(a, b)),
        lambda a, b, c: float(not first_wins(a, b)),
    )


BINARY: dict[str, Binary] = {
    "+": Binary(operator.add, np.add, lambda a, b, c: 1.0, lambda a, b, c: 1.0),
    "-": Binary(operator.sub, np.subtract, lambda a, b, c: 1.0, lambda a, b, c: -1.0),
    "*": Binary(operator.mul, np.multiply, lambda a, b, c: b, lambda a, b, c: a),
    "/": Binary(operator.truediv, np.divide, lambda a, b, c: 1 / b, lambda a, b, c: -c / b),
    "^": Binary(
        math.pow,
        np.power,
        lambda a, b, c: b * math.pow(a, b - 1) if b else 0.0,
        lambda a, b, c: c * math.log(a) if c else 0.0,
    ),
    "max": _choice(operator.gt, np.maximum),
    "min": _choice(operator.lt, np.minimum),
    "<": _comparison(operator.lt),
    ">": _comparison(operator.gt),
    "<=": _comparison(operator.le),
    ">=": _comparison(operator.ge),
    "==": _comparison(operator.eq),
    "!=": _comparison(operator.ne),
}


def evaluate(op: str, args: Sequence[float]) -> float:
    """One operation on numbers. Outside its domain it gives NaN or infinity."""
    function: Any = BINARY.get(op) or UNARY[op]
    try:
        return float(function.scalar(*args))
    except (ValueError, ArithmeticError):
        with np.errstate(all="ignore"):
            return float(function.array(*args))
