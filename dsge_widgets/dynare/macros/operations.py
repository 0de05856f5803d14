"""The values of the macro language, and its operators and functions.

A value is a bool, a float, a string, a tuple or a list (an array). Unlike in Python, `true` is not
the number 1.
"""

import math
import operator
from collections.abc import Callable
from itertools import accumulate, repeat
from numbers import Real
from typing import Any

import numpy as np

from ...errors import LimitError
from ...model.functions import BINARY, UNARY
from .. import bounds

Value = bool | float | str | tuple | list

_TYPES = {"boolean": bool, "real": float, "string": str, "tuple": tuple, "array": list}
_NOUNS = {bool: "a boolean", float: "a number", str: "a string", tuple: "a tuple", list: "an array"}
_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_ON_NUMBERS: dict[str, Callable[..., float]] = {
    **{name: function.scalar for name, function in UNARY.items() if name != "neg"},
    "ln": math.log,
    "max": BINARY["max"].scalar,
    "min": BINARY["min"].scalar,
    "mod": math.fmod,
    "floor": math.floor,
    "ceil": math.ceil,
    "trunc": math.trunc,
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "gamma": math.gamma,
    "lgamma": math.lgamma,
    "normcdf": lambda x, mean=0, sd=1: UNARY["normcdf"].scalar((x - mean) / sd),
    "normpdf": lambda x, mean=0, sd=1: UNARY["normpdf"].scalar((x - mean) / sd) / sd,
}
FUNCTIONS = (*_ON_NUMBERS, *(f"is{name}" for name in _TYPES), "length", "empty", "isempty", "sum")


class Mismatch(Exception):
    """An operation does not fit its values. The caller knows the place."""


def noun(value: Value) -> str:
    return _NOUNS[type(value)]


def from_python(value: object, depth: int = 0) -> Value:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, tuple | list | range | np.ndarray) and depth < bounds.BLOCK_DEPTH:
        items = [from_python(item, depth + 1) for item in value]
        return tuple(items) if isinstance(value, tuple) else items
    raise Mismatch(f"it must be a number, a bool, a string or a list, not {type(value).__name__}")


def weight(value: Value, depth: int = 0) -> int:
    """How much work it is to copy, compare or print a value."""
    if isinstance(value, tuple | list):
        if depth > bounds.BLOCK_DEPTH:
            raise LimitError(f"Macro arrays are nested over {bounds.BLOCK_DEPTH} deep, the limit.")
        return 1 + sum(weight(item, depth + 1) for item in value)
    return 1 + len(value) // 10 if isinstance(value, str) else 1


def printed(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        items = ", ".join(map(printed, value))
        return f"({items})" if isinstance(value, tuple) else f"[{items}]"
    return value if isinstance(value, str) else f"{value:.15g}"


def truth(value: Value) -> bool:
    if not isinstance(value, bool | float):
        raise Mismatch(f"A condition must be a boolean or a number, not {noun(value)}.")
    return bool(value)


def _identity(value: Value) -> tuple:
    """Hashable, and equal only for equal values of one type."""
    return type(value), tuple(map(_identity, value)) if isinstance(value, tuple | list) else value


def _parts(value: Value) -> tuple:
    return value if isinstance(value, tuple) else (value,)


def _product(left: list, right: list, budget: bounds.Budget) -> list:
    budget.spend(len(left) * weight(right) + len(right) * weight(left))
    return [_parts(a) + _parts(b) for a in left for b in right]


def _on_arrays(op: str, left: list, right: list, budget: bounds.Budget) -> list | None:
    if op == "+":
        return left + right
    if op == "*":
        return _product(left, right, budget)
    in_left, in_right = ({_identity(item): item for item in side} for side in (left, right))
    if op == "-":
        return [item for item in left if _identity(item) not in in_right]
    if op == "|":
        return left + [item for key, item in in_right.items() if key not in in_left]
    return [item for item in right if _identity(item) in in_left] if op == "&" else None


def binary(op: str, left: Value, right: Value, budget: bounds.Budget) -> Value:
    if op in ("==", "!="):
        return (_identity(left) == _identity(right)) == (op == "==")
    if op == "in" and isinstance(right, tuple | list):
        return _identity(left) in map(_identity, right)
    if op in _ORDERS and type(left) is type(right) and isinstance(left, float | str):
        return _ORDERS[op](left, right)
    match left, right:
        case float(), float() if op in BINARY:
            with np.errstate(all="ignore"):
                return float(BINARY[op].array(left, right))
        case str(first), str(second) if op == "+":
            return first + second
        case list(first), list(second) if (
            items := _on_arrays(op, first, second, budget)
        ) is not None:
            return items
        case list(base), float(power) if op == "^" and power.is_integer() and power >= 1:
            budget.spend(int(power))
            result = base
            for _ in range(int(power) - 1):
                result = _product(result, base, budget)
            return result
    raise Mismatch(f"`{op}` does not apply to {noun(left)} and {noun(right)}.")


def prefix(op: str, value: Value) -> Value:
    if op == "!":
        return not truth(value)
    if op.startswith("("):
        return _cast(op[1:-1].strip(), value)
    if not isinstance(value, float):
        raise Mismatch(f"`{op}` does not apply to {noun(value)}.")
    return -value if op == "-" else value


def _cast(kind: str, value: Value) -> Value:
    if kind == "string":
        return printed(value)
    if kind in ("tuple", "array"):
        return _TYPES[kind](value if isinstance(value, tuple | list) else [value])
    if isinstance(value, tuple | list) and len(value) == 1:
        return _cast(kind, value[0])
    if kind == "bool" and isinstance(value, str) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    try:
        real = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise Mismatch(f"`{printed(value)[:60]}` cannot be cast to {kind}.") from None
    return bool(real) if kind == "bool" else real


def series(ends: list[Value], budget: bounds.Budget) -> list:
    match ends:
        case [float(first), float(last)]:
            step = 1.0
        case [float(first), float(step), float(last)] if step:
            pass
        case _:
            raise Mismatch("A range needs numbers, and a step that is not zero.")
    steps = (last - first) / step
    if steps < 0:
        return []
    count = math.floor(steps) + 2 if steps < bounds.MACRO_STEPS else bounds.MACRO_STEPS + 1
    budget.spend(count)
    values = accumulate(repeat(step, count - 1), initial=first)
    return [value for value in values if (last - value) * step >= 0]


def select(value: Value, indices: list[Value]) -> Value:
    """One index gives an element; several give an array, or a string."""
    if not isinstance(value, str | tuple | list):
        raise Mismatch(f"Only arrays and strings have elements, and this is {noun(value)}.")
    items = []
    for index in (i for group in indices for i in (group if isinstance(group, list) else [group])):
        if not (isinstance(index, float) and index.is_integer() and 1 <= index <= len(value)):
            raise Mismatch(f"The index {printed(index)[:60]} is not between 1 and {len(value)}.")
        items.append(value[int(index) - 1])
    if isinstance(value, str):
        return "".join(items)
    return items[0] if len(items) == 1 else items


def apply(name: str, args: list[Any]) -> Value:
    only = args[0] if len(args) == 1 else None
    try:
        if name in _ON_NUMBERS and all(isinstance(arg, float) for arg in args):
            return float(_ON_NUMBERS[name](*args))
    except (TypeError, ValueError, ArithmeticError):
        raise Mismatch(f"`{name}{printed(tuple(args))[:60]}` is not defined.") from None
    if name[2:] in _TYPES and only is not None:
        return type(only) is _TYPES[name[2:]]
    if name in ("length", "empty", "isempty") and isinstance(only, str | tuple | list):
        return float(len(only)) if name == "length" else not only
    if name == "sum" and isinstance(only, list) and all(isinstance(x, float) for x in only):
        return float(sum(only))
    raise Mismatch(f"`{name}` does not apply to {' and '.join(map(noun, args[:4])) or 'nothing'}.")
