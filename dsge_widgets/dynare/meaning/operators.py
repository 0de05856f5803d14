"""Numbers, operators and built-in functions, which mean the same in every statement."""

import math

from ...errors import ModelError
from ...model.expressions import Expr, call, number
from ...model.functions import UNARY
from ..language.tree import Formula, Node

_ALIASES = {"ln": "log"}
_INNER = ("neg", "norminv", "gammaln")
_ARITIES = {name: (1,) for name in [*UNARY, *_ALIASES] if name not in _INNER} | {
    "max": (2,),
    "min": (2,),
    "normcdf": (1, 3),
    "normpdf": (1, 3),
}
FUNCTIONS = tuple(_ARITIES)
CONSTANTS = {"inf": math.inf, "nan": math.nan}


def literal(node: Node) -> Expr:
    return number(float(node.text.lower().replace("d", "e")))


def operate(node: Node, args: list[Expr]) -> Expr:
    """The value of a "unary" or "binary" node."""
    if node.kind == "binary":
        return call(node.text, *args)
    return call("neg", *args) if node.text == "-" else args[0]


def apply_function(formula: Formula, node: Node, args: list[Expr]) -> Expr:
    name = node.text.lower()
    if len(args) not in _ARITIES[name]:
        counts = " or ".join(map(str, _ARITIES[name]))
        noun = "argument" if counts == "1" else "arguments"
        raise formula.at(node).error(f"`{node.text}` takes {counts} {noun}, not {len(args)}.")
    if len(args) == 3:
        x, mean, deviation = args
        value = call(name, call("/", call("-", x, mean), deviation))
        return value if name == "normcdf" else call("/", value, deviation)
    return call(_ALIASES.get(name, name), *args)


def whole_number(value: Expr) -> int | None:
    """The integer, if `value` is one written out with any signs before it."""
    sign = 1
    while value.op == "neg":
        sign, value = -sign, value.args[0]
    return sign * int(value.value) if value.op == "number" and value.value.is_integer() else None


def misplaced(formula: Formula, node: Node) -> ModelError:
    span = formula.at(node)
    if node.kind == "adjacent":
        return span.error(f"Two brackets follow `{node.text}`. Is a `*` or a `;` missing?")
    return span.error(f"`{span.brief()}` cannot stand here: a number or a name is needed.")
