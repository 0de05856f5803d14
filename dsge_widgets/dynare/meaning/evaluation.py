"""Expressions outside the model block, in Dynare statements and in lines of MATLAB."""

import math
import re
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import chain

from scipy import special

from ...errors import ModelError
from ...model.expressions import Expr, call, number
from ...model.functions import BINARY, UNARY
from ..language.parser import check_brackets, parse_matlab
from ..language.source import Span, placed
from ..language.tree import Formula, Node
from . import operators
from .values import ForeignCall, Unknown, Value, Values, known

_CONSTANTS = {"pi": math.pi, "eps": 2.0**-52, "true": 1.0, "false": 0.0}
_NAME_LISTS = {"M_.param_names": "parameters", "M_.endo_names": "var", "M_.exo_names": "varexo"}
_LONGEST_VECTOR = 10_000
_ELEMENT_GAP = re.compile(r"[()]|[,;]|(?<=[\w.)])\s++(?=[\w(]|\.\d|[-+]\S)")

# These have no step on a tape, so their arguments are pinned.
_PINNED: dict[str, Callable[..., float]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "fix": math.trunc,
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "mod": lambda a, b: a % b if b else a,
    "rem": math.fmod,
    "gamma": math.gamma,
    "gammaln": math.lgamma,
    "factorial": lambda n: math.gamma(n + 1),
    "norminv": lambda p, mean=0, deviation=1: mean + deviation * special.ndtri(p),
    "erfinv": lambda x: special.erfinv(x),
}


def folded(node: Expr) -> Expr:
    """A number in place of an operation on numbers."""
    if node.args and all(arg.op == "number" for arg in node.args):
        function: Callable[..., float] = (BINARY.get(node.op) or UNARY[node.op]).scalar
        try:
            return number(function(*(arg.value for arg in node.args)))
        except (ValueError, ArithmeticError):
            pass
    return node


def _truth(value: Expr, test: str = "!=") -> Expr:
    return folded(call(test, value, number(0)))


def _operate(node: Node, args: list[Expr]) -> Expr:
    op = node.text.lstrip(".").replace("~", "!")
    if op == "!":
        return _truth(args[0], "==")
    if op[0] in "&|":
        return folded(call("min" if op[0] == "&" else "max", *map(_truth, args)))
    if node.kind == "binary":
        return folded(call(op, *args))
    return folded(call("neg", *args)) if op == "-" else args[0]


class Evaluator:
    """In MATLAB a name is a variable of the workspace; in Dynare a declared name comes first.

    `scope` holds names that hide all others.
    """

    def __init__(
        self,
        values: Values,
        *,
        matlab: bool = False,
        scope: Mapping[str, Expr | Unknown] | None = None,
    ) -> None:
        self._values = values
        self._matlab = matlab
        self._scope = {} if scope is None else scope

    def scalar(self, formula: Formula) -> Expr:
        value = self.value(formula)
        if isinstance(value, str) or len(value) != 1:
            raise Unknown(f"`{formula.span.brief()}` is not one number.", formula.span.place)
        return value[0]

    def parse(self, span: Span) -> Formula:
        """MATLAB text, which is no error if it cannot be read."""
        try:
            check_brackets(span)
            return parse_matlab(span)
        except ModelError as error:
            raise Unknown(f"`{span.brief()}` needs MATLAB.", error.place) from None

    def value(self, formula: Formula) -> Value:
        def visit(node: Node, args: list[Value]) -> Value:
            value = self._visit(formula, node, args)
            self._values.budget.spend(max(1, len(value)))
            return value

        with placed(formula.span):
            return formula.fold(visit)

    def _visit(self, formula: Formula, node: Node, args: list[Value]) -> Value:
        if node.kind == "number":
            return (operators.literal(node),)
        if node.kind == "string" and not node.text.startswith("["):
            return node.text[1:-1]
        if node.kind in ("unary", "binary"):
            return self._each(formula, node, args, lambda row: _operate(node, row))
        span = formula.at(node)
        if node.kind == "name":
            return self._name(span)
        if node.kind == "apply":
            return self._apply(formula, node, args)
        if node.kind == "range":
            return self._range(formula.span, [self._number(arg, formula.span) for arg in args])
        if node.kind == "vector":
            return self._vector(span)
        raise operators.misplaced(formula, node)

    def _each(
        self, formula: Formula, node: Node, args: list[Value], step: Callable[[list[Expr]], Expr]
    ) -> Value:
        """`step` on each element. Products and powers of matrices are left to MATLAB."""
        vectors = [arg for arg in args if not isinstance(arg, str)]
        long = [len(vector) for vector in vectors if len(vector) != 1]
        is_matrix = bool(long) and (
            node.text == "^"
            or (node.text == "*" and len(long) == 2)
            or (node.text == "/" and len(args[1]) != 1)
        )
        if len(vectors) < len(args) or len(set(long)) > 1 or is_matrix:
            raise Unknown(f"`{formula.span.brief()}` needs MATLAB.", formula.at(node).place)
        count = long[0] if long else 1
        return tuple(step([vector[i % len(vector)] for vector in vectors]) for i in range(count))

    def _kind(self, text: str) -> str:
        """A `#` variable exists only in the model block, so its name is free outside."""
        kind = self._values.names.kind(text)
        return "" if kind == "model_local_variable" else kind

    def _name(self, span: Span) -> Value:
        text, values = span.text, self._values
        kind = self._kind(text)
        if text in self._scope:
            return (known(self._scope[text]),)
        if text in values.workspace and (self._matlab or not kind):
            return known(values.workspace[text])
        if kind == "parameters" and not (self._matlab and text in _CONSTANTS):
            return (values.parameter(text, span),)
        if kind in ("var", "varexo", "varexo_det") and not self._matlab:
            return (values.level(text, span),)
        if text in _NAME_LISTS:
            return text
        constant = _CONSTANTS.get(text, operators.CONSTANTS.get(text.lower()))
        if constant is not None:
            return (number(constant),)
        if "." in text or kind:
            raise Unknown(f"Only MATLAB knows `{span.brief()}`.", span.place)
        hint = values.hint(text, chain(self._scope, values.names, values.workspace))
        hint = hint or values.unread()
        raise Unknown(f"`{span.brief()}` is not declared and has no value.{hint}", span.place)

    def _number(self, value: Value, span: Span) -> float:
        if isinstance(value, str) or len(value) != 1:
            raise Unknown(f"`{span.brief()}` needs MATLAB.", span.place)
        return self._values.pin(value[0], span)

    def index(self, value: Value, length: int, span: Span) -> int:
        """A MATLAB index, counted from 0."""
        index = self._number(value, span)
        if not (1 <= index <= length and index.is_integer()):
            raise Unknown(f"The index {index:g} is not between 1 and {length}.", span.place)
        return int(index) - 1

    def _range(self, span: Span, ends: list[float]) -> Value:
        first, step, last = ends if len(ends) == 3 else (ends[0], 1, ends[1])
        steps = (last - first) / step if step else -1
        if not abs(steps) < _LONGEST_VECTOR:
            raise Unknown(f"The range has over {_LONGEST_VECTOR:,} elements.", span.place)
        return tuple(number(first + i * step) for i in range(math.floor(steps + 1e-10) + 1))

    def _vector(self, span: Span) -> Value:
        inside = span.part(1, span.text.rindex("]"))
        parts, depth, start = [], 0, 0
        for match in _ELEMENT_GAP.finditer(inside.text):
            depth += (match[0] == "(") - (match[0] == ")")
            if depth == 0 and match[0] != ")":
                parts.append(inside.part(start, match.start()))
                start = match.end()
        parts = [part for part in [*parts, inside.part(start)] if part.text]
        rows = len([row for row in re.split("[;\n]", inside.text) if row.strip()])
        pieces = [self.value(self.parse(part)) for part in parts]
        elements = tuple(item for piece in pieces if not isinstance(piece, str) for item in piece)
        if any(isinstance(piece, str) for piece in pieces) or 1 < rows < len(elements):
            raise Unknown(f"`{span.brief()}` needs MATLAB.", span.place)
        return elements

    def _apply(self, formula: Formula, node: Node, args: list[Value]) -> Value:
        text, span, values = node.text, formula.at(node), self._values
        kind, word = self._kind(text), text.lower()
        if text in values.workspace and (self._matlab or not kind):
            vector = known(values.workspace[text])
            if len(args) == 1 and not isinstance(vector, str):
                return (vector[self.index(args[0], len(vector), span)],)
        elif word in ("max", "min", "sum", "prod", "mean", "length", "numel") and len(args) == 1:
            if args[0] and not isinstance(args[0], str):
                return (_summary(word, args[0]),)
        elif word in operators.FUNCTIONS:
            return self._each(formula, node, args, lambda row: self._function(formula, node, row))
        elif kind and not self._matlab:
            raise span.error(
                f"`{text}` cannot have a lead or lag outside the model block. To multiply, write "
                f"`{text}*(...)`."
            )
        elif text in _PINNED:
            try:
                return (number(_PINNED[text](*(self._number(arg, span) for arg in args))),)
            except (ValueError, ArithmeticError, TypeError):
                raise Unknown(f"`{text}` is not defined for these values.", span.place) from None
        elif (value := self._lookup(span, args)) is not None:
            return (value,)
        hint = values.hint(text, operators.FUNCTIONS) if text not in values.workspace else ""
        raise ForeignCall(f"`{span.brief()}(...)` needs MATLAB.{hint}", span.place)

    def _function(self, formula: Formula, node: Node, args: list[Expr]) -> Expr:
        try:
            return folded(operators.apply_function(formula, node, args))
        except ModelError as error:
            raise Unknown(error.message, error.place) if self._matlab else error from None

    def _lookup(self, span: Span, args: list[Value]) -> Expr | None:
        """The ways in which MATLAB code reads Dynare's own values."""
        values = self._values
        match span.text, args:
            case "get_param_by_name", [str(name)] if values.names.kind(name) == "parameters":
                return values.parameter(name, span)
            case "get_shock_stderr_by_name", [str(name)] if values.names.kind(name) == "varexo":
                return call("sqrt", values.variance(name))
            case "M_.params", [index]:
                names = values.names.of_kind("parameters")
                return values.parameter(names[self.index(index, len(names), span)], span)
            case "oo_.steady_state", [index]:
                names = values.names.of_kind("var")
                return values.level(names[self.index(index, len(names), span)], span)
            case "strmatch", [str(name), str(among), "exact"] if among in _NAME_LISTS:
                names = values.names.of_kind(_NAME_LISTS[among])
                return number(names.index(name) + 1) if name in names else None
            case "strcmp", [str(first), str(second)] if not {first, second} & _NAME_LISTS.keys():
                return number(first == second)
        return None


def _summary(word: str, vector: tuple[Expr, ...]) -> Expr:
    if word in ("length", "numel"):
        return number(len(vector))
    op = {"sum": "+", "mean": "+", "prod": "*"}.get(word, word)
    total = reduce(lambda a, b: folded(call(op, a, b)), vector)
    return folded(call("/", total, number(len(vector)))) if word == "mean" else total
