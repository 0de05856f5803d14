"""Equations in the form that a textbook prints: with E_t, and without `exprel` and `logrel`."""

from collections.abc import Callable, Container
from functools import reduce

from ..model.expressions import Expr, call, fold, number, rewrite, walk

_MOST_FACTORS = 20
_RATIOS: dict[str, Callable[[Expr], Expr]] = {
    "exprel": lambda x: call("-", call("exp", x), number(1)),
    "logrel": lambda x: call("log", call("+", number(1), x)),
}
"""Each function times its argument."""


def _factors(node: Expr) -> list[Expr]:
    factors: list[Expr] = []
    while node.op == "*" and len(factors) < _MOST_FACTORS:
        node, last = node.args
        factors.append(last)
    return [node, *reversed(factors)]


def _product(factors: list[Expr]) -> Expr:
    return reduce(lambda a, b: call("*", a, b), factors) if factors else number(1)


def without_ratios(roots: list[Expr]) -> list[Expr]:
    """`x*exprel(t*x)` as (exp(t x) - 1)/t, and `x*logrel(t*x)` as log(1 + t x)/t."""
    if not any(node.op in _RATIOS for node in walk(roots)):
        return roots
    shapes: dict[tuple, int] = {}
    shape: dict[Expr, int] = {}

    def cancel(node: Expr) -> Expr:
        key = (*node.key, node.value, *(shape.get(arg, id(arg)) for arg in node.args))
        shape[node] = shapes.setdefault(key, len(shapes))
        factors = _factors(node)
        for ratio in [factor for factor in factors if factor.op in _RATIOS]:
            below = _factors(ratio.args[0])
            among = [shape.get(factor) for factor in below]
            common = next((f for f in factors if f in shape and shape[f] in among), None)
            if common:
                del below[among.index(shape[common])]
                above = _RATIOS[ratio.op](ratio.args[0])
                factors[factors.index(ratio)] = (
                    call("/", above, _product(below)) if below else above
                )
                factors.remove(common)
                return _product(factors)
        return node

    def spell(node: Expr) -> Expr:
        return call("/", _RATIOS[node.op](*node.args), *node.args) if node.op in _RATIOS else node

    return rewrite(rewrite(roots, cancel), spell)


def in_expectation(sides: list[Expr], predetermined: Container[str]) -> list[Expr]:
    """With E_t around each term that is not known at t. Known factors stay outside it."""
    unknown: set[Expr] = set()

    def visit(node: Expr, args: list[Expr]) -> Expr:
        if node.op in ("expectation", "steady_state") or not node.args:
            if node.lead <= (node.name in predetermined):
                return node
        elif unknown.isdisjoint(node.args):
            return node
        unknown.add(node)
        is_known = [arg not in unknown for arg in node.args]
        if node.op in ("+", "-", "neg") or (node.op == "*" and any(is_known)):
            return call(node.op, *args)
        if node.op == "/" and is_known[1]:
            return call("/", *args)
        factors = _factors(node)
        first = next(i for i, factor in enumerate(factors) if factor in unknown)
        return _product([*factors[:first], Expr("expectation", (_product(factors[first:]),))])

    return fold(sides, visit)
