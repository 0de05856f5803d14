"""The model block as it is written.

Its trees are `Expr` trees with four more ops, which `canonical` removes: the leaf "trend", and
"steady_state", "diff" and "expectation" (dated by `lead`) of one argument.
"""

import re
from dataclasses import dataclass
from functools import reduce

from ...errors import LimitError, counted, suggestion
from ...model.expressions import Expr, call, number
from ...model.structure import Label
from ...model.tex import name_tex
from .. import bounds
from ..language.parser import parse_equation
from ..language.source import Span, placed
from ..language.statements import Statement
from ..language.tree import Formula, Line, Node
from . import operators
from .matlab_functions import SMOOTH
from .names import Names
from .remarks import Remarks
from .timing import shifted

_MARKS = {"|e": "var", "|x": "varexo", "|p": "parameters"}
_DECLARING_TAGS = {"endogenous": "var", "exogenous": "varexo", "parameter": "parameters"}
_LEAVES = {"var": "variable", "varexo": "shock", "varexo_det": "shock"}
_TAGS = re.compile(r"(\[('[^']*'|\"[^\"]*\"|[^\]'\"])*+\]\s*)*+")


@dataclass(frozen=True, eq=False)
class Written:
    left: Expr
    right: Expr
    span: Span
    tags: dict[str, str]


class ModelBlock:
    """Takes in model blocks with `parse`; `resolve` gives their names a meaning at the end."""

    def __init__(self, names: Names, remarks: Remarks) -> None:
        self.names = names
        self.head: Span | None = None
        self.linear = False
        self.locals: dict[str, Expr] = {}
        self.equations: list[Written] = []
        self.external: dict[str, bool] = {}
        """The external functions, and whether each has a file of its own beside the model."""
        self.first_use: dict[str, Span] = {}
        self._remarks = remarks
        self._lines: list[tuple[Span, Line]] = []

    def parse(self, statement: Statement) -> None:
        self.head = self.head or statement.span
        self.linear |= "linear" in statement.settings()
        for span in statement.body:
            line = parse_equation(span)
            self._lines.append((span, line))
            self._declare_on_the_fly(span, line)

    def _declare_on_the_fly(self, span: Span, line: Line) -> None:
        for tag, kind in _DECLARING_TAGS.items():
            if re.fullmatch(r"[A-Za-z_]\w*", text := line.tags.get(tag, ""), re.A):
                self.names.add(kind, span, Label(text, tex=name_tex(text)))
        if "|" not in span.text and "adl" not in span.text.lower():
            return
        for formula in (Formula(span, side) for side in (line.left, line.right) if side):
            for node in formula.nodes():
                if node.kind == "declare":
                    self.names.add(_MARKS[node.args[0].text], formula.at(node))
                elif self._is_operator(node, "adl"):
                    for text in self._lag_weights(formula, node).values():
                        label = Label(text, tex=name_tex(text))
                        self.names.add("parameters", formula.at(node), label)

    def resolve(self, budget: bounds.Budget) -> None:
        for span, line in self._lines:
            left = self.expression(Formula(span, line.left), budget)
            if line.local:
                self._define(Formula(span, line.local).at(line.local), left)
                continue
            right = self.expression(Formula(span, line.right), budget) if line.right else number(0)
            if "bind" in line.tags or "relax" in line.tags:
                raise span.error("Occasionally binding constraints (OccBin) are not supported.")
            if "mcp" in line.tags:
                self._remarks.warn(span, "The `mcp` bound is passed over: it never binds here.")
            tags = _TAGS.match(span.text)
            body = span.part(tags.end() if tags else 0)
            self.equations.append(Written(left, right, body, line.tags))

    def _define(self, span: Span, value: Expr) -> None:
        if span.text in self.locals:
            raise span.error(f"`{span.text}` is defined twice. Remove or rename one of them.")
        self.names.add("model_local_variable", span)
        self.locals[span.text] = Expr("local", (value,), span.text)

    def expression(self, formula: Formula, budget: bounds.Budget) -> Expr:
        def visit(node: Node, args: list[Expr]) -> Expr:
            if node.kind == "number":
                return operators.literal(node)
            if node.kind == "string":
                return Expr("string")
            if node.kind == "declare":
                return self._symbol(formula, node, 0)
            if self._is_operator(node, "adl") and args:
                return self._distributed_lag(formula, node, args[0], budget)
            for argument in node.args:
                if argument.kind == "string":
                    raise operators.misplaced(formula, argument)
            if node.kind in ("unary", "binary"):
                return operators.operate(node, args)
            if node.kind == "name":
                return self._symbol(formula, node, 0)
            if node.kind == "apply":
                return self._apply(formula, node, args)
            raise operators.misplaced(formula, node)

        if formula.root.kind == "string":
            raise operators.misplaced(formula, formula.root)
        budget.spend(len(formula.nodes()) // 4, formula.span.place)
        return formula.fold(visit)

    def _is_operator(self, node: Node, word: str) -> bool:
        return node.kind == "apply" and node.text.lower() == word and node.text not in self.names

    def _symbol(self, formula: Formula, node: Node, lead: int) -> Expr:
        text, kind = node.text, self.names.kind(node.text)
        if not kind:
            if text.lower() in operators.CONSTANTS:
                return number(operators.CONSTANTS[text.lower()])
            raise self.names.undeclared(formula.at(node))
        if text not in self.first_use:
            self.first_use[text] = formula.at(node)
        if kind == "parameters":
            return Expr("parameter", name=text)
        if kind != "model_local_variable":
            return Expr(_LEAVES.get(kind, "trend"), name=text, lead=lead)
        if text not in self.locals:
            raise formula.at(node).error(f"`{text}` is used before the `#` line that defines it.")
        if lead:
            raise formula.at(node).error(
                f"The `#` variable `{text}` cannot have a lead or lag. Define a second one for "
                "that date, or declare it with `var`."
            )
        return self.locals[text]

    def _apply(self, formula: Formula, node: Node, args: list[Expr]) -> Expr:
        word, span = node.text.lower(), formula.at(node)
        dated = len(args) == 1 and operators.whole_number(args[0]) is not None
        if node.text in self.names and (dated or word not in operators.FUNCTIONS):
            return self._symbol(formula, node, self._lead(span, args))
        if word in operators.FUNCTIONS:
            return operators.apply_function(formula, node, args)
        if word in ("steady_state", "diff"):
            if len(args) != 1:
                raise span.error(f"`{node.text}` takes 1 argument, not {len(args)}.")
            return call(word, *args)
        if word == "expectation":
            if len(args) != 2:
                raise span.error("Write an expectation as `EXPECTATION(-1)(x(+1))`.")
            return Expr(word, (args[1],), lead=self._lead(span, args[:1]))
        if node.text in self.external:
            return self._external(span, args)
        if dated:
            raise self.names.undeclared(span)
        hint = suggestion(node.text, [*operators.FUNCTIONS, "steady_state", *self.names])
        raise span.error(f"`{span.brief()}` is not a known function.{hint}")

    def _external(self, span: Span, args: list[Expr]) -> Expr:
        if span.text not in SMOOTH or self.external[span.text]:
            raise span.error(
                f"`{span.text}` is an external function, written in MATLAB, and those are not "
                "supported. Write its formula in the model."
            )
        try:
            return SMOOTH[span.text](*args)
        except TypeError:
            raise span.error(
                f"`{span.text}` cannot take {counted(len(args), 'argument')}."
            ) from None

    def _lead(self, span: Span, args: list[Expr]) -> int:
        lead = operators.whole_number(args[0]) if len(args) == 1 else None
        if lead is None:
            raise span.error(
                f"The bracket after `{span.text}` must hold a whole number of periods, as in "
                f"`{span.text}(-1)`. To multiply, write `{span.text}*(...)`."
            )
        if abs(lead) > bounds.LEAD:
            raise LimitError(f"Leads and lags are limited to {bounds.LEAD} periods.", span.place)
        return lead

    def _lag_weights(self, formula: Formula, node: Node) -> dict[int, str]:
        """The parameter of each lag in `adl(x, 'name', 3)` or `adl(x, 'name', [1 4])`."""
        written = " ".join(argument.text for argument in node.args[1:])
        match = re.fullmatch(r"'([A-Za-z_]\w*)'(?: (\d{1,3})| \[([\d ,]{1,999})\])?", written, re.A)
        lags: list[int] = []
        if match and match[3]:
            lags = [int(lag) for lag in match[3].replace(",", " ").split()]
        elif match:
            lags = list(range(1, int(match[2] or 1) + 1))
        if match is None or not lags or max(lags) > bounds.LEAD:
            raise formula.at(node).error(
                f"Write `adl(x, 'name', 3)` or `adl(x, 'name', [1 4])`, up to lag {bounds.LEAD}."
            )
        return {lag: f"{match[1]}_lag_{lag}" for lag in lags}

    def _distributed_lag(
        self, formula: Formula, node: Node, value: Expr, budget: bounds.Budget
    ) -> Expr:
        if node.args[0].kind == "string":
            raise operators.misplaced(formula, node.args[0])
        terms = []
        for lag, name in self._lag_weights(formula, node).items():
            if name not in self.names:
                raise formula.at(node).error(f"`{name}` is not a parameter of the model.")
            self.first_use.setdefault(name, formula.at(node))
            with placed(formula.span):
                lagged = shifted(value, -lag, budget)
            terms.append(call("*", Expr("parameter", name=name), lagged))
        return reduce(lambda a, b: call("+", a, b), terms)
