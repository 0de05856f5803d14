"""Expressions outside the model block, in Dynare statements and in lines of MATLAB."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain

import numpy as np

from ...errors import ModelError
from ...model.expressions import Expr, call, number
from ..language.parser import check_brackets, parse_matlab
from ..language.source import Span, placed
from ..language.tree import Formula, Node
from . import matrices, operators
from .matlab_functions import MATRIX_FUNCTIONS, PINNED, SMOOTH
from .matrices import folded, single
from .negative_logs import real_formula
from .values import ForeignCall, Unknown, Value, Values, known

_CONSTANTS = {"pi": math.pi, "eps": 2.0**-52, "true": 1.0, "false": 0.0}
_NAME_LISTS = {"M_.param_names": "parameters", "M_.endo_names": "var", "M_.exo_names": "varexo"}
_ELEMENT_GAP = re.compile(r"[()\[\]]|[,;\n]|(?<=[\w.)\]'])[^\S\n]++(?=[\w(\[]|\.\d|[-+]\S)")


@contextmanager
def _within_reach(span: Span) -> Iterator[None]:
    """Shapes that do not fit and forms that are not followed are left to MATLAB."""
    try:
        yield
    except ModelError:
        raise
    except (ValueError, ArithmeticError, TypeError, IndexError):
        raise ForeignCall(f"`{span.brief()}` needs MATLAB.", span.place) from None


def _truth(value: Expr, test: str = "!=") -> Expr:
    return folded(call(test, value, number(0)))


def _operate(node: Node, *args: Expr) -> Expr:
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
        if isinstance(value, str) or value.size != 1:
            raise Unknown(f"`{formula.span.brief()}` is not one number.", formula.span.place)
        item, values = value.item(), self._values
        if "log" in formula.span.text.lower() and math.isnan(values.number(item)):
            values.budget.spend(200, formula.span.place)
            return real_formula(item, values.number)
        return item

    def parse(self, span: Span) -> Formula:
        """MATLAB text, which is no error if it cannot be read."""
        try:
            check_brackets(span)
            return parse_matlab(span)
        except ModelError as error:
            raise Unknown(f"`{span.brief()}` needs MATLAB.", error.place) from None

    def value(self, formula: Formula) -> Value:
        ends = self._ends(formula)

        def visit(node: Node, args: list[Value]) -> Value:
            value = ends[node] if node in ends else self._visit(formula, node, args)
            self._values.budget.spend(1 if isinstance(value, str) else max(1, value.size))
            return value

        with placed(formula.span), _within_reach(formula.span):
            return formula.fold(visit)

    def _ends(self, formula: Formula) -> dict[Node, Value]:
        """What each `end` and each bare `:` in an index stands for."""
        ends: dict[Node, Value] = {}
        if not re.search(r"\bend\b|:\s*[,)]", formula.span.text):
            return ends
        lengths: dict[Node, int] = {}
        for node in reversed(formula.nodes()):
            if node in lengths:
                lengths |= dict.fromkeys(node.args, lengths[node])
            matrix = self._values.workspace.get(node.text) if node.kind == "apply" else None
            if isinstance(matrix, np.ndarray):
                lengths |= zip(node.args, matrix.shape if node.args[1:] else [matrix.size])
            elif node.kind == "name" and node in lengths and node.text in ("end", ":"):
                self._values.budget.spend(lengths[node], formula.span.place)
                every = np.arange(1, lengths[node] + 1)[:, None]
                ends[node] = matrices.of_numbers(every if node.text == ":" else lengths[node])
        return ends

    def with_elements(self, target: Formula, value: Value) -> Value:
        """The matrix that `target` indexes, with `value` put there."""
        root, ends = target.root, self._ends(target)
        with placed(target.span), _within_reach(target.span):
            old = known(self._values.workspace.get(root.text, matrices.EMPTY))
            if root.kind != "apply" or root.text.startswith(("M_.", "oo_.")):
                raise ValueError
            visit = partial(self._visit, target)
            indices = [
                Formula(target.span, index).fold(
                    lambda node, args: ends[node] if node in ends else visit(node, args)
                )
                for index in root.args
            ]
            before, after = matrices.numeric([old, value])
            new = matrices.assigned(before, self._numbers(indices, target.span), after)
            self._values.budget.spend(new.size // 10)
            return new

    def _visit(self, formula: Formula, node: Node, args: list[Value]) -> Value:
        if node.kind == "number":
            return single(operators.literal(node))
        if node.kind == "string" and not node.text.startswith("["):
            return node.text[1:-1]
        if node.kind in ("unary", "binary"):
            return self._operation(formula, node, matrices.numeric(args))
        if node.kind == "transpose":
            return matrices.numeric(args)[0].T
        span = formula.at(node)
        if node.kind == "name":
            return self._name(span)
        if node.kind == "apply":
            return self._apply(formula, node, args)
        if node.kind == "range":
            return matrices.spaced(*(end.item() for end in self._numbers(args, formula.span)))
        if node.kind == "vector":
            return self._matrix(span)
        raise operators.misplaced(formula, node)

    def _operation(self, formula: Formula, node: Node, args: list[np.ndarray]) -> Value:
        op, left, right = node.text, args[0], args[-1]
        if op == "*" and left.size != 1 and right.size != 1:
            self._values.budget.spend(left.size * right.shape[1])
            return matrices.product(left, right)
        if op == "\\" or (op == "/" and right.size != 1):
            (divisor,) = self._numbers([left if op == "\\" else right], formula.span)
            inverse = matrices.of_numbers(np.linalg.inv(divisor))
            self._values.budget.spend(left.size * len(right.T))
            return matrices.product(*((inverse, right) if op == "\\" else (left, inverse)))
        if op == "^" and left.size * right.size != 1:
            base, power = self._numbers(args, formula.span)
            return matrices.of_numbers(np.linalg.matrix_power(base, matrices.whole(power).item()))
        return matrices.each(partial(_operate, node), *args)

    def _kind(self, text: str) -> str:
        """A `#` variable exists only in the model block, so its name is free outside."""
        kind = self._values.names.kind(text)
        return "" if kind == "model_local_variable" else kind

    def _name(self, span: Span) -> Value:
        text, values = span.text, self._values
        kind = self._kind(text)
        if text in self._scope:
            return single(known(self._scope[text]))
        if text in values.workspace and (self._matlab or not kind):
            return known(values.workspace[text])
        if kind == "parameters" and not (self._matlab and text in _CONSTANTS):
            return single(values.parameter(text, span))
        if kind in ("var", "varexo", "varexo_det") and not self._matlab:
            return single(values.level(text, span))
        if text in _NAME_LISTS:
            return text
        constant = _CONSTANTS.get(text, operators.CONSTANTS.get(text.lower()))
        if constant is not None:
            return single(number(constant))
        if "." in text or kind:
            raise Unknown(f"Only MATLAB knows `{span.brief()}`.", span.place)
        hint = values.hint(text, chain(self._scope, values.names, values.workspace))
        hint = hint or values.unread()
        raise Unknown(f"`{span.brief()}` is not declared and has no value.{hint}", span.place)

    def _numbers(self, args: Sequence[Value], span: Span) -> list[np.ndarray]:
        """The values as numbers, which pins them."""
        return [
            np.reshape([self._values.pin(item, span) for item in matrix.flat], matrix.shape)
            for matrix in matrices.numeric(args)
        ]

    def index(self, value: Value, length: int, span: Span) -> int:
        """A MATLAB index, counted from 0."""
        with _within_reach(span):
            index = self._numbers([value], span)[0].item()
        if not (1 <= index <= length and index.is_integer()):
            raise Unknown(f"The index {index:g} is not between 1 and {length}.", span.place)
        return int(index) - 1

    def _matrix(self, span: Span) -> Value:
        inside = span.part(1, -1)
        rows: list[list[Span]] = [[]]
        depth = start = 0
        for match in _ELEMENT_GAP.finditer(inside.text):
            depth += (match[0] in "([") - (match[0] in ")]")
            if depth == 0 and match[0] not in ")]":
                rows[-1].append(inside.part(start, match.start()))
                rows += [[]] if match[0] in ";\n" else []
                start = match.end()
        rows[-1].append(inside.part(start))
        parts = [[self.value(self.parse(part)) for part in row if part.text] for row in rows]
        return matrices.joined([matrices.numeric(row) for row in parts])

    def _apply(self, formula: Formula, node: Node, args: list[Value]) -> Value:
        text, span, values = node.text, formula.at(node), self._values
        kind, word = self._kind(text), text.lower()
        if text in values.workspace and (self._matlab or not kind):
            (matrix,) = matrices.numeric([known(values.workspace[text])])
            is_flat = [arg.text for arg in node.args] == [":"]
            return matrices.picked(matrix, self._numbers(args, span), is_flat)
        if word in operators.FUNCTIONS and not (word in ("max", "min") and len(args) == 1):
            return matrices.each(partial(self._function, formula, node), *matrices.numeric(args))
        if kind and not self._matlab:
            raise span.error(
                f"`{text}` cannot have a lead or lag outside the model block. To multiply, write "
                f"`{text}*(...)`."
            )
        if not values.has_function_file(text):
            if text in PINNED:
                with np.errstate(all="ignore"):
                    return matrices.of_numbers(PINNED[text](*self._numbers(args, span)))
            if text in SMOOTH:
                return matrices.each(SMOOTH[text], *matrices.numeric(args))
            if text in MATRIX_FUNCTIONS:
                function, free = MATRIX_FUNCTIONS[text]
                sizes = (matrices.whole(size).item() for size in self._numbers(args[free:], span))
                return function(*matrices.numeric(args[:free]), *sizes)
        if (value := self._lookup(span, args)) is not None:
            return single(value)
        hint = values.hint(text, operators.FUNCTIONS) if text not in values.workspace else ""
        raise ForeignCall(f"`{span.brief()}(...)` needs MATLAB.{hint}", span.place)

    def _function(self, formula: Formula, node: Node, *args: Expr) -> Expr:
        try:
            return folded(operators.apply_function(formula, node, list(args)))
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
