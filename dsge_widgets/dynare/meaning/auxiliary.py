"""Auxiliary variables, which bring every lead and lag down to one period.

A lag is a chain of copies. A lead is not: a variable x1 = E_t[x(+1)] gives x1(+1) = E_{t+1}[x(+2)],
which may replace x(+2) only where the equation is linear in it, with a coefficient known at
t + 1. Elsewhere the whole nonlinear term gets the variable.
"""

from dataclasses import dataclass

from ...errors import LimitError
from ...model.expressions import Expr, call, fold, walk
from ...model.printing import plain_text
from ...model.structure import Equation, Label
from ...model.tex import dated_tex, name_tex
from .. import bounds
from ..language.source import Span, placed
from .timing import at_rest, shifted, substitute


@dataclass(frozen=True)
class Auxiliary:
    """`steady` is its steady state, in terms of the declared variables' steady states."""

    label: Label
    residual: Expr
    steady: Expr
    origin: Span


class Auxiliaries:
    def __init__(self, labels: dict[str, Label], declared: int, budget: bounds.Budget) -> None:
        self.made: dict[str, Auxiliary] = {}
        self._labels = labels
        self._room = bounds.NAMES - declared
        self._budget = budget
        self._shapes: dict[tuple, int] = {}
        self._holders: dict[int, str] = {}

    def _add(self, label: Label, value: Expr, origin: Span, residual: Expr | None = None) -> None:
        if len(self.made) >= self._room:
            raise LimitError(
                f"With those that its leads and lags need, the model has over {bounds.NAMES:,} "
                "variables, which is the limit.",
                origin.place,
            )
        residual = residual or call("-", Expr("variable", name=label.name), value)
        steady = self.in_declared(at_rest([value], self._budget)[0])
        self.made[label.name] = Auxiliary(label, residual, steady, origin)

    def in_declared(self, steady: Expr) -> Expr:
        """An expression in steady states, with those of auxiliary variables written out."""

        def expand(leaf: Expr) -> Expr:
            made = self.made.get(leaf.name) if leaf.op == "steady" else None
            return made.steady if made else leaf

        return substitute([steady], expand)[0]

    def through_log(self, variable: Expr, origin: Span) -> Expr:
        """For `var(log) x`: exp of a new variable, which becomes the state."""
        name = f"log({variable.name})"
        if name not in self.made:
            level = Expr("variable", name=variable.name)
            label = Label(name, tex=rf"\log {self._labels[variable.name].tex}", unit="log")
            residual = call("-", level, call("exp", Expr("variable", name=name)))
            self._add(label, call("log", level), origin, residual)
        return call("exp", Expr("variable", name=name, lead=variable.lead))

    def expectation(self, value: Expr, date: int, origin: Span) -> Expr:
        """The expectation of `value` with what is known at t + date."""
        value = shifted(value, -date, self._budget)

        def shape(node: Expr, args: list[int]) -> int:
            return self._shapes.setdefault((*node.key, node.value, *args), len(self._shapes))

        key = fold([value], shape)[0]
        if key not in self._holders:
            text = plain_text(value, most=40)
            name = f"E[{text}]"
            if not text or name in self.made:
                name = f"E[term {len(self._holders) + 1}, line {origin.place.line}]"
            self._holders[key] = name
            self._add(Label(name, tex=name_tex(name)), value, origin)
        return Expr("variable", name=self._holders[key], lead=date)

    def shorten(self, equations: list[tuple[Expr, Span]]) -> tuple[list[Expr], list[Equation]]:
        """The residuals with short leads and lags, and the equations of all new variables."""
        residuals = [self._shortened(residual, origin) for residual, origin in equations]
        added: list[Equation] = []
        while len(added) < len(self.made):
            for made in list(self.made.values())[len(added) :]:
                residual = self._shortened(made.residual, made.origin)
                added.append(Equation(residual, made.origin.place, {"auxiliary": made.label.name}))
        return residuals, added

    def _shortened(self, root: Expr, origin: Span) -> Expr:
        leads = [(abs(node.lead), node.op == "variable") for node in walk([root]) if node.lead]
        if all(lead == 1 and is_variable for lead, is_variable in leads):
            return root
        if max(leads)[0] > bounds.LEAD + 1:
            raise LimitError(f"Leads and lags are limited to {bounds.LEAD} periods.", origin.place)
        with placed(origin):
            root = self._short_leads(root, origin)
            return substitute([root], lambda leaf: self._short_lag(leaf, origin), self._budget)[0]

    def _short_leads(self, root: Expr, origin: Span) -> Expr:
        reach: dict[Expr, int] = {}
        nodes = list(walk([root]))
        for node in nodes:
            reach[node] = max((reach[arg] for arg in node.args), default=node.lead)

        def is_linear(node: Expr) -> bool:
            if node.op == "*":
                return min(reach[arg] for arg in node.args) <= 1
            if node.op == "/":
                return reach[node.args[1]] <= 1
            return node.op in ("+", "-", "neg", "local")

        exposed = {root}
        for node in reversed(nodes):
            if node in exposed and is_linear(node):
                exposed.update(node.args)
        new: dict[Expr, Expr] = {}
        for node in nodes:
            if node not in exposed or reach[node] <= 1:
                continue
            if not is_linear(node):
                new[node] = self.expectation(node, 1, origin)
            elif node.op == "local":
                new[node] = new[node.args[0]]
            else:
                new[node] = call(node.op, *(new.get(arg, arg) for arg in node.args))
        return new.get(root, root)

    def _short_lag(self, leaf: Expr, origin: Span) -> Expr:
        """x(-3) is the lag of the variable `x(-2)`. A shock's first copy is `e(0)`."""
        is_shock = leaf.op == "shock"
        if not (leaf.lead if is_shock else leaf.lead < -1):
            return leaf
        last = f"{leaf.name}({min(leaf.lead + 1, 0)})"
        base = self.made[leaf.name].label if leaf.name in self.made else self._labels[leaf.name]
        held = Expr(leaf.op, name=leaf.name, lead=0 if is_shock else -1)
        for date in () if last in self.made else range(held.lead, min(leaf.lead, -1), -1):
            name = f"{leaf.name}({date})"
            if name not in self.made:
                long_name = base.long_name and f"{base.long_name} ({date})"
                self._add(
                    Label(name, long_name, dated_tex(base.tex, date), base.unit), held, origin
                )
            held = Expr("variable", name=name, lead=-1)
        return Expr("variable", name=last, lead=1 if leaf.lead > 0 else -1)
