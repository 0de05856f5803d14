"""What the names of a file stand for as its statements are followed from the top.

Values are formulas, not numbers, so that a changed parameter carries through to all that was
computed from it. A value that only MATLAB could compute is kept as the error that says so, and
is raised if the model turns out to need it.
"""

import math
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TypeVar

import numpy as np

from ...errors import ModelError, Place, suggestion
from ...model.expressions import Expr, number, walk
from ...model.functions import evaluate
from ..bounds import Budget
from ..language.source import Span, placed
from ..results import Results
from .names import Names
from .remarks import Remarks

T = TypeVar("T")

Value = np.ndarray | str
"""A MATLAB matrix of formulas, always with two axes, or a string."""


class Unknown(ModelError):
    """A value cannot be worked out from the file."""


class ForeignCall(Unknown):
    """A value comes from a MATLAB function."""


@dataclass(frozen=True)
class Pin:
    """A formula whose value MATLAB code branched on, so that it must not change."""

    formula: Expr
    value: float
    place: Place


def is_beside(path: Path | None, name: str) -> bool:
    return path is not None and os.path.exists(path.parent / name)


def known(value: T | Unknown) -> T:
    if isinstance(value, Unknown):
        raise type(value)(value.message, value.place)
    return value


class Values:
    def __init__(
        self,
        names: Names,
        remarks: Remarks,
        budget: Budget,
        path: Path | None,
        results: Results | None,
    ) -> None:
        self.names = names
        self.remarks = remarks
        self.budget = budget
        self.path = path
        """The file on disk. Without one, no other file may be read."""
        self.results = results
        """Gives the parameters that only MATLAB could compute."""
        self.frozen: dict[str, int] = {}
        """For each value taken from `results`, how many of `parameters` had been set before it."""
        self.unchecked = False
        """Whether the file asks that its steady state be taken on trust."""
        self.parameters: dict[str, Expr | Unknown] = {}
        self.assigned_at: dict[str, Span] = {}
        self.ineffective: dict[str, str] = {}
        """Why what looks like an assignment to a parameter is not one."""
        self.levels: dict[str, Expr] = {}
        """Variables and shocks, from `initval` or the steady state."""
        self.solved: Span | None = None
        """The `steady` command that has replaced `levels` by numbers not known yet."""
        self.workspace: dict[str, Value | Unknown] = {}
        self.covariance: dict[tuple[str, str], Expr | Unknown] = {}
        self.pins: list[Pin] = []
        self.doubt: Unknown | None = None
        """Set inside a MATLAB block that may or may not run."""
        self.opaque: Span | None = None
        """The first MATLAB command passed over that could have set anything."""
        self._hints = 0
        self._numbers: dict[Expr, float] = {}

    def hint(self, text: str, candidates: Iterable[str]) -> str:
        """A suggestion, for the first few names: most of these errors are never shown."""
        self._hints += 1
        return suggestion(text, islice(candidates, 3000)) if self._hints < 50 else ""

    def has_function_file(self, name: str) -> bool:
        """Whether a file beside the model takes the place of MATLAB's own function."""
        return is_beside(self.path, f"{name}.m")

    def unread(self) -> str:
        if self.opaque is None:
            return ""
        line = self.opaque.place.line
        return f" `{self.opaque.brief()}` (line {line}) may set it, but MATLAB code is not run."

    def attempt(self, compute: Callable[[], T]) -> T | Unknown:
        try:
            return self.doubt or compute()
        except Unknown as unknown:
            return unknown

    def warn_unless_run(self, span: Span, message: str) -> None:
        """For code whose effect on the values a results file would hold."""
        if self.results is None:
            self.remarks.warn(span, message)

    def kept(self, span: Span, what: str, unknown: Unknown) -> None:
        self.warn_unless_run(span, f"{what} keeps its earlier value. {unknown.message}")

    def freeze(self, name: str, after_all: bool = False) -> None:
        self.frozen[name] = sys.maxsize if after_all else len(self.parameters)

    def take_result(self, name: str, span: Span, after_all: bool = False) -> bool:
        """Set a parameter to its value in the results file, if there is one."""
        if self.results is None or name not in self.results.parameters:
            return False
        self.set_parameter(name, span, number(self.results.parameters[name]))
        self.freeze(name, after_all)
        return True

    def set_parameter(self, name: str, span: Span, value: Expr | Unknown) -> None:
        if isinstance(value, Expr):
            self.parameters[name] = Expr("local", (value,), name)
            if name in self.frozen:
                names = [node.name for node in walk([value])]
                self.budget.spend(len(names), span.place)
                if name not in names:
                    del self.frozen[name]
        elif self.take_result(name, span):
            return
        elif isinstance(self.parameters.get(name), Expr):
            self.kept(span, f"`{name}`", value)
            return
        else:
            self.parameters[name] = value
        self.assigned_at[name] = span

    def parameter(self, name: str, span: Span) -> Expr:
        if name not in self.parameters and not self.take_result(name, span):
            raise Unknown(
                f"`{name}` has no value yet. Set it above this line: `{name} = ...;`.", span.place
            )
        return known(self.parameters[name])

    def set_level(self, name: str, span: Span, value: Expr | Unknown) -> None:
        if isinstance(value, Expr):
            self.levels[name] = value
        else:
            self.kept(span, f"`{name}`", value)

    def level(self, name: str, span: Span) -> Expr:
        if self.solved and self.names.kind(name) == "var":
            raise Unknown(
                f"This needs the steady state of `{name}`, which is found numerically. Give it "
                "in a `steady_state_model` block.",
                span.place,
            )
        return self.levels.get(name) or number(0)

    def set_covariance(self, first: str, second: str, span: Span, value: Expr | Unknown) -> None:
        pair = min(first, second), max(first, second)
        is_set = isinstance(self.covariance.get(pair), Expr)
        if isinstance(value, Unknown) and is_set and self.results is None:
            self.kept(span, f"The size of `{first}`", value)
        else:
            self.covariance[pair] = value
            self.assigned_at[" ".join(pair)] = span

    def variance(self, shock: str) -> Expr:
        return known(self.covariance.get((shock, shock)) or number(0))

    def number(self, formula: Expr) -> float:
        """What `formula` is with the file's own parameters. No node is worked out twice."""
        numbers, stack = self._numbers, [formula]
        while stack:
            node = stack.pop()
            if waiting := [arg for arg in node.args if arg not in numbers]:
                stack += [node, *waiting]
            elif node not in numbers:
                args = [numbers[arg] for arg in node.args] or [node.value]
                numbers[node] = (
                    args[0] if node.op in ("number", "local") else evaluate(node.op, args)
                )
        return numbers[formula]

    def pin(self, formula: Expr, span: Span) -> float:
        """The number that `formula` is, and from now on must be."""
        if formula.op == "number":
            return formula.value
        with placed(span):
            self.budget.spend(20)
        value = self.number(formula)
        if math.isnan(value):
            raise Unknown(f"`{span.brief()}` is not a number.", span.place)
        self.pins.append(Pin(formula, value, span.place))
        return value
