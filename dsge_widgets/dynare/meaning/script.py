"""Follows a file's statements in order, as far as its first computing command."""

import re
from collections.abc import Sequence
from functools import partial

from ...model.expressions import Expr
from .. import bounds
from ..language.flow import Block, Branch, flatten
from ..language.keywords import COMPUTING
from ..language.parser import parse_assignment, parse_expression
from ..language.source import Span
from ..language.statements import Statement, split_commas
from . import matrices
from .closed_form import ClosedForm
from .commands import STRUCTURAL, pass_over
from .evaluation import Evaluator
from .matlab import Matlab, has_effect
from .saved import load_saved
from .shocks import read_matrix, read_shocks
from .values import Unknown, Value, Values

Items = Sequence[Statement | Block]


class Script:
    """After `run`, `values` holds what is in force at `command`, or at the end of the file."""

    def __init__(self, values: Values, closed_form: ClosedForm) -> None:
        self.values = values
        self.command: Statement | None = None
        self.estimated: list[Statement] = []
        self._closed_form = closed_form
        self._remarks = values.remarks
        self._matlab = Matlab(values)
        self._evaluator = Evaluator(values)
        self._homotopy: tuple[Span, ...] = ()
        self._steps = bounds.Budget(
            bounds.MATLAB_STEPS, "The MATLAB loops take more than {} steps, which is the limit."
        )

    def run(self, items: Items) -> None:
        for item in items:
            if self.command:
                return
            if isinstance(item, Block):
                self._block(item)
            elif item.kind in COMPUTING:
                self.command = item
                self.values.unchecked |= "diffuse_filter" in item.settings()
            elif item.kind not in STRUCTURAL:
                self._statement(item)

    def _statement(self, statement: Statement) -> None:
        values, kind = self.values, statement.kind
        if kind == "assignment":
            self._assign(statement.span)
        elif kind == "matlab":
            self._matlab.follow(statement.span)
        elif kind in ("initval", "endval"):
            self._initial_values(statement)
        elif kind == "shocks":
            read_shocks(statement, values)
        elif kind == "sigma_e":
            try:
                read_matrix(statement.span, values)
            except Unknown:
                if values.results is None:
                    raise
        elif kind == "unit_root_vars":
            values.unchecked = True
        elif kind == "homotopy_setup":
            self._homotopy = statement.body
        elif kind == "load_params_and_steady_state" and (values.path or not values.results):
            load_saved(statement, values)
        elif kind in ("steady", "check"):
            self._steady(statement)
        else:
            if kind in ("estimated_params", "estimated_params_init"):
                self.estimated.append(statement)
            pass_over(statement, self._remarks)

    def _assign(self, span: Span) -> None:
        values = self.values
        name, formula = parse_assignment(span)
        if values.names.kind(name.text) != "parameters":
            raise name.error(
                f"`{name.text}` is not a parameter, so it cannot be set here. Give a variable its "
                "value inside `initval` or `steady_state_model`."
            )
        value = values.attempt(partial(self._evaluator.scalar, formula))
        values.set_parameter(name.text, name, value)
        copy = values.parameters[name.text]
        values.workspace[name.text] = matrices.single(copy) if isinstance(copy, Expr) else copy

    def _initial_values(self, statement: Statement) -> None:
        values = self.values
        values.solved = None if statement.kind == "initval" else values.solved
        for span in statement.body:
            name, formula = parse_assignment(span)
            if values.names.kind(name.text) in ("", "parameters"):
                hint = "It is a parameter." if name.text in values.names else "It is not declared."
                self._remarks.warn(name, f"The initial value of `{name.text}` is not used. {hint}")
                continue
            values.names.require(name, "var", "varexo", "varexo_det")
            value = values.attempt(partial(self._evaluator.scalar, formula))
            values.set_level(name.text, name, value)

    def _steady(self, statement: Statement) -> None:
        """The steady state changes what later statements see, so its formulas apply here too."""
        self.values.unchecked |= "nocheck" in statement.settings()
        if statement.kind == "steady":
            self._finish_homotopy()
        if self._closed_form.head and not self.values.doubt:
            self._closed_form.apply()
        if statement.kind == "steady" and (self._closed_form.failure or not self._closed_form.head):
            self.values.solved = statement.span

    def _finish_homotopy(self) -> None:
        values = self.values
        for span in self._homotopy:
            name, *ends = split_commas(span)
            if len(ends) not in (1, 2):
                raise span.error("Write `name, first value, last value;` or `name, last value;`.")
            kind = values.names.require(name, "parameters", "varexo", "varexo_det").kind
            value = values.attempt(partial(self._evaluator.scalar, parse_expression(ends[-1])))
            setter = values.set_parameter if kind == "parameters" else values.set_level
            setter(name.text, name, value)
        self._homotopy = ()

    def _block(self, block: Block) -> None:
        first, inside = block.branches[0], list(flatten([block]))
        if not any(item.kind != "matlab" or has_effect(item.span) for item in inside):
            self._remarks.pass_over(first.span, f"{first.span.brief()} ... end")
        elif first.word in ("if", "try"):
            self._choose(block)
        else:
            self._loop(block, inside)

    def _choose(self, block: Block) -> None:
        chosen = self.values.attempt(lambda: next(filter(self._holds, block.branches), None))
        if isinstance(chosen, Unknown):
            self._undecided(block, chosen)
            return
        for branch in block.branches:
            if branch is chosen:
                self.run(branch.body)
            elif branch.body:
                self._remarks.pass_over(branch.span, f"{branch.span.brief()} (not taken)")

    def _holds(self, branch: Branch) -> bool:
        if branch.word in ("else", "try"):
            return True
        evaluator = self._matlab.evaluator
        return bool(self.values.pin(evaluator.scalar(evaluator.parse(branch.head)), branch.head))

    def _loop(self, block: Block, inside: list[Statement]) -> None:
        branch = block.branches[0]
        rounds = self.values.attempt(lambda: self._rounds(branch, inside))
        if isinstance(rounds, Unknown):
            self._undecided(block, rounds)
            return
        counter, elements = rounds
        for element in elements:
            if self.command:
                return
            self._steps.spend(1 + len(inside), branch.span.place)
            self.values.budget.spend(sum(map(_size, inside)) // 8, branch.span.place)
            self.values.workspace[counter] = element
            self.run(branch.body)

    def _rounds(self, branch: Branch, inside: list[Statement]) -> tuple[str, list[Value]]:
        """The counter of a plain `for` loop, and its values: the columns of a matrix."""
        head, evaluator = branch.head, self._matlab.evaluator
        if head.text.startswith("(") and head.text.endswith(")"):
            head = head.part(1, -1)
        match = re.match(r"(\w+)\s*=", head.text)
        jumps = any(item.span.text in ("break", "continue") for item in inside)
        if branch.word in ("for", "parfor") and match and not jumps:
            elements = evaluator.value(evaluator.parse(head.part(match.end())))
            if not isinstance(elements, str):
                return match[1], [column[:, None] for column in elements.T]
        raise Unknown(f"`{branch.span.brief()}` needs MATLAB.", branch.span.place)

    def _undecided(self, block: Block, reason: Unknown) -> None:
        """Take the branch with the computing command. Without one, trust nothing set inside."""
        values, span = self.values, block.branches[0].span
        doubt = Unknown(
            f"The value depends on `{span.brief()}` (line {span.place.line}), which only MATLAB "
            "can decide.",
            span.place,
        )
        if counter := re.match(r"(?:par)?for\W+(\w+)", span.text):
            values.workspace[counter[1]] = doubt
        for branch in block.branches:
            if any(item.kind in COMPUTING for item in flatten(branch.body)):
                self._remarks.warn(
                    branch.span, f"`{branch.span.brief()}` is taken to run once. {reason.message}"
                )
                self.run(branch.body)
                return
        self._remarks.pass_over(span, f"{span.brief()} ... end")
        outer, values.doubt = values.doubt, doubt
        for branch in block.branches:
            self.run(branch.body)
        values.doubt = outer


def _size(statement: Statement) -> int:
    return len(statement.span.text) + sum(len(span.text) for span in statement.body)
