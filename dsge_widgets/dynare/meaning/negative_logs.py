"""Logs of negative numbers whose imaginary parts cancel, as in log(x) - log(xbar).

MATLAB takes log(u) of a negative u as log(-u) + i pi. The result is real if adding one constant to
all such logs leaves it as it was. Each then becomes log(s u), where s is the sign of the first
one's argument. So the formula also holds if all turn positive, and fails if only some do.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from ...model.expressions import SYMBOLS, Expr, call, fold, walk
from ...model.functions import evaluate
from .timing import at_rest

_LOGS = ("log", "log10")
_MOST_NODES = 1000


def real_equations(residuals: list[Expr], start: Callable[[Expr], float]) -> list[Expr]:
    """`start` gives each symbol's value at the steady state, or a guess of it."""
    logs = [node for node in walk(residuals) if node.op in _LOGS]
    if len(logs) < 2:
        return residuals
    arguments = _evaluated([node.args[0] for node in logs], start)
    negative = {node for node, value in zip(logs, arguments) if value < 0}
    return (
        [_mended(root, negative.__contains__, start) for root in residuals]
        if negative
        else residuals
    )


def real_formula(formula: Expr, number: Callable[[Expr], float]) -> Expr:
    """For a formula outside the model block. `number` gives the value of any part of it."""
    return _mended(formula, lambda node: number(node.args[0]) < 0, number)


def _evaluated(
    roots: list[Expr], start: Callable[[Expr], float], shifted: dict[Expr, float] | None = None
) -> list[float]:
    """A log in `shifted` is of its argument's size, times the factor given."""

    def visit(node: Expr, args: list[float]) -> float:
        if not args:
            return start(node) if node.op in SYMBOLS else node.value
        if shifted and node in shifted:
            args = [abs(args[0]) * shifted[node]]
        return args[0] if node.op == "local" else evaluate(node.op, args)

    return fold(roots, visit)


def _is_large(root: Expr) -> bool:
    stack = [root]
    for _ in range(_MOST_NODES):
        if not stack:
            return False
        stack += stack.pop().args
    return True


def _mended(
    root: Expr, is_negative: Callable[[Expr], bool], start: Callable[[Expr], float]
) -> Expr:
    nodes = [] if _is_large(root) else list(walk([root]))
    logs = [node for node in nodes if node.op in _LOGS and is_negative(node)]
    if len(logs) < 2:
        return root

    # Away from the steady state, where a variable of zero could hide an imaginary part.
    keys = dict.fromkeys(node.key for node in nodes if node.op in ("variable", "shock"))
    nudges = {key: 1e-3 * math.sin(i + 1) for i, key in enumerate(keys)}

    def nearby(leaf: Expr) -> float:
        return start(leaf) + nudges.get(leaf.key, 0.0) * (abs(start(leaf)) or 1.0)

    first, *others = (
        _evaluated([root], nearby, dict.fromkeys(logs, factor))[0] for factor in (1.0, 2.0, 0.3)
    )
    if not all(math.isclose(first, other, rel_tol=1e-10, abs_tol=1e-12) for other in others):
        return root
    sign = call("sign", at_rest(logs[0].args)[0])

    def visit(node: Expr, args: list[Expr]) -> Expr:
        if node in logs:
            return call(node.op, call("*", sign, args[0]))
        return node if tuple(args) == node.args else replace(node, args=tuple(args))

    return fold([root], visit)[0]
