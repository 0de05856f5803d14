"""Expressions as Dynare text and as TeX, with only the brackets that they need."""

import math
from collections.abc import Mapping
from itertools import islice

from .expressions import Expr, fold, rewrite, walk
from .structure import Label
from .tex import dated_tex

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_BINDING = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_RELATIONS = {"<": r"\lt", ">": r"\gt", "<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_WRAPPERS = {
    "sqrt": r"\sqrt{%s}",
    "cbrt": r"\sqrt[3]{%s}",
    "abs": r"\left|%s\right|",
    "log10": r"\log_{10}\left(%s\right)",
    "normcdf": r"\Phi\left(%s\right)",
    "norminv": r"\Phi^{-1}\left(%s\right)",
    "gammaln": r"\log\Gamma\left(%s\right)",
    "diff": r"\Delta\left(%s\right)",
}
_LONGEST_TEX = 20_000
_TOO_LONG = r"\ldots", _ATOM

Printed = tuple[str, int]
"""Text, and how tightly its outermost operator binds."""


def _bracketed(part: Printed, least: int, form: str = "(%s)") -> str:
    return part[0] if part[1] >= least else form % part[0]


def _plain(node: Expr, args: list[Printed]) -> Printed:
    if node.op == "number":
        return f"{node.value:.12g}", _ATOM if node.value >= 0 else _SUM
    if node.op == "steady":
        return f"steady_state({node.name})", _ATOM
    if node.name:
        return node.name + (f"({node.lead:+d})" if node.lead else ""), _ATOM
    if node.op == "neg":
        return "-" + _bracketed(args[0], _PRODUCT), _SUM
    if node.op[0].isalpha():
        return f"{node.op}({', '.join(text for text, _ in args)})", _ATOM
    binding = _BINDING.get(node.op, _COMPARISON)
    left = _bracketed(args[0], binding + (node.op == "^"))
    return left + node.op + _bracketed(args[1], binding + 1), binding


def plain_text(root: Expr, most: int) -> str:
    """The expression as it would be typed, or '' if that takes more than `most` characters."""
    if len(list(islice(walk([root]), most + 1))) > most:
        return ""

    def visit(node: Expr, args: list[Printed]) -> Printed:
        text, binding = _plain(node, args)
        return text[: most + 1], binding

    text = fold([root], visit)[0][0]
    return text if len(text) <= most else ""


def _number_tex(value: float) -> Printed:
    if not math.isfinite(value):
        return (r"\infty" if value > 0 else r"\mathrm{NaN}"), _ATOM
    digits, _, exponent = f"{value:.12g}".partition("e")
    return (rf"{digits} \cdot 10^{{{int(exponent)}}}", _PRODUCT) if exponent else (digits, _ATOM)


def _round(part: Printed, least: int) -> str:
    return _bracketed(part, least, r"\left(%s\right)")


def _operator_tex(node: Expr, args: list[Printed]) -> Printed:
    op, left, right = node.op, args[0], args[-1]
    if op == "neg":
        return "-" + _round(left, _PRODUCT), _SUM
    if op in ("+", "-"):
        least = _PRODUCT if op == "-" or right[0].startswith("-") else _SUM
        return f"{_round(left, _SUM)} {op} {_round(right, least)}", _SUM
    if op == "*":
        second = _round(right, _PRODUCT)
        sign = r" \cdot " if second[0].isdigit() else r" \, "
        if node.args[0].op == "neg":
            return left[0] + sign + second, _SUM
        return _round(left, _PRODUCT) + sign + second, _PRODUCT
    if op == "/":
        return rf"\frac{{{left[0]}}}{{{right[0]}}}", _POWER
    if op == "^":
        base = _round(left, _ATOM)
        return (f"{{{base}}}" if "^" in base or "'" in base else base) + f"^{{{right[0]}}}", _POWER
    if op in _RELATIONS:
        return f"{_round(left, _SUM)} {_RELATIONS[op]} {_round(right, _SUM)}", _COMPARISON
    if op == "expectation":
        return dated_tex(r"\mathbb{E}", node.lead) + rf"\left[{left[0]}\right]", _POWER
    if op == "steady_state":
        return rf"\overline{{{left[0]}}}", _ATOM
    form = _WRAPPERS.get(op, rf"\operatorname{{{op}}}\left(%s\right)")
    return form % ", ".join(text for text, _ in args), _POWER


def tex(roots: list[Expr], labels: Mapping[str, Label]) -> list[str]:
    """TeX for expressions as written. A `#` variable shows as its name."""

    def visit(node: Expr, args: list[Printed]) -> Printed:
        if node.op == "number":
            return _number_tex(node.value)
        if node.op in ("parameter", "local"):
            symbol = labels[node.name].tex
        elif node.name:
            symbol = dated_tex(labels[node.name].tex, node.lead)
        elif node.op == "steady_state" and node.args[0].op == "variable":
            return rf"\overline{{{labels[node.args[0].name].tex}}}", _ATOM
        elif _TOO_LONG in args:
            return _TOO_LONG
        else:
            printed = _operator_tex(node, args)
            return printed if len(printed[0]) <= _LONGEST_TEX else _TOO_LONG
        return symbol, _ATOM

    named = rewrite(
        roots, lambda node: Expr("local", name=node.name) if node.op == "local" else node
    )
    return [fold([root], visit)[0][0] for root in named]
