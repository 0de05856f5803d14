"""The `steady_state_model` block: formulas for the steady state, which may set parameters."""

import re
from collections.abc import Sequence
from functools import partial

from ...errors import quoted
from ...model.expressions import Expr
from ..language.parser import parse_assignment, parse_expression
from ..language.source import Span
from ..language.statements import Statement
from ..language.tree import Formula
from .evaluation import Evaluator
from .values import Unknown, Values


class ClosedForm:
    """`failure` is the first formula that the last `apply` could not work out."""

    def __init__(self, statements: Sequence[Statement], values: Values) -> None:
        self._values = values
        self._lines = [_parse(span) for statement in statements for span in statement.body]
        self.head = statements[0].span if statements else None
        self.failure: Unknown | None = None
        self.places = {name.text: name for targets, _ in self._lines for name in targets}
        self.parameters = [name for name in self.places if values.names.kind(name) == "parameters"]
        self._check_order()
        unset = [name for name in values.names.of_kind("var") if name not in self.places]
        if statements and unset:
            values.remarks.warn(
                statements[0].span,
                f"`steady_state_model` does not set {quoted(unset)}: the `initval` value or "
                "zero is used.",
            )

    def _check_order(self) -> None:
        names, pending = self._values.names, set(self.places)
        for targets, formula in self._lines:
            for node in formula.nodes():
                if node.kind != "name" or node.text not in pending:
                    continue
                if names.kind(node.text) == "parameters":
                    self._values.remarks.warn(
                        formula.at(node),
                        f"`steady_state_model` reads `{node.text}` and then sets it, so the result "
                        "depends on how often the block runs, and may differ from Dynare's.",
                    )
                else:
                    raise formula.at(node).error(
                        f"`{node.text}` is used before `steady_state_model` sets it, on line "
                        f"{self.places[node.text].place.line}. Change the order of the lines."
                    )
            for target in targets:
                if target.text in names:
                    names.require(target, "var", "parameters", "model_local_variable")
                pending.discard(target.text)

    def apply(self) -> None:
        values = self._values
        scope: dict[str, Expr | Unknown] = {}
        evaluator = Evaluator(values, scope=scope)
        values.solved = self.failure = None
        for targets, formula in self._lines:
            value = values.attempt(partial(evaluator.scalar, formula))
            if len(targets) > 1 and isinstance(value, Expr):
                raise formula.span.error("This gives one value, but several are assigned.")
            if isinstance(value, Unknown):
                self.failure = self.failure or value
            for target in targets:
                name, kind = target.text, values.names.kind(target.text)
                if kind == "parameters":
                    values.set_parameter(name, target, value)
                    continue
                scope[name] = value
                if kind == "var" and isinstance(value, Expr):
                    values.levels[name] = value


def _parse(span: Span) -> tuple[list[Span], Formula]:
    if match := re.match(r"\[([\w\s,]+)\]\s*=", span.text):
        inside = span.group(match, 1)
        targets = [inside.group(name, 0) for name in re.finditer(r"\w+", inside.text)]
        return targets, parse_expression(span.part(match.end()), span)
    name, formula = parse_assignment(span)
    return [name], formula
