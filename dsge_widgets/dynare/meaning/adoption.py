"""Puts the values of a results file in the place of a .mod file's own.

A formula that gives the run's value is kept, so that it goes on following the sliders. Any other
gives way to the number, which is then frozen.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...errors import ModelError, quoted
from ...model.expressions import Expr, fold, number
from ...model.steady.check import DYNARE_TOLERANCE, failing_at, failure
from ...model.steady.system import StaticModel
from ..language.source import Span
from ..results import Results
from .closed_form import ClosedForm
from .equations import ModelBlock
from .values import Values

_MOST_WARNINGS = 10


def check_names(results: Results, block: ModelBlock) -> None:
    """Names that no equation uses may be missing, since Dynare can drop them."""
    for kind, noun, theirs in (
        ("var", "variables", results.variables),
        ("varexo", "shocks", results.shocks),
    ):
        ours = block.names.of_kind(kind)
        absent = set(ours).intersection(block.first_use).difference(theirs)
        lacking = [name for name in ours if name in absent]
        extra = [name for name in theirs if block.names.kind(name) != kind]
        faults = [f"lack {quoted(lacking)}"] * bool(lacking)
        faults += [f"include {quoted(extra)}, which this model does not have"] * bool(extra)
        if faults:
            raise ModelError(
                f"The values in {results.name} are from another model: its {noun} "
                f"{', and '.join(faults)}. Run this file in Dynare to get its own results."
            )


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-10)


class Adoption:
    """Changes `values`, once the file's statements have been followed."""

    def __init__(self, results: Results, values: Values, head: Span) -> None:
        self._results, self._values, self._head = results, values, head
        self._differences: list[tuple[Span, str, float, float]] = []
        self._stated: dict[tuple[str, str], float] = {}

    def take_values(self) -> None:
        self._parameters()
        self._covariance()
        values = self._values
        for shock, level in self._results.shock_levels.items():
            if values.names.kind(shock) in ("varexo", "varexo_det"):
                stated = values.number(values.levels.get(shock) or number(0))
                if not _same(stated, level):
                    values.levels[shock] = number(level)
                    self._differs(shock, f"The steady state of `{shock}`", stated, level)
        self._warn()

    def _differs(self, key: str, what: str, stated: float, found: float) -> None:
        span = self._values.assigned_at.get(key, self._head)
        self._differences.append((span, what, stated, found))

    def _warn(self) -> None:
        remarks, name = self._values.remarks, self._results.name
        for span, what, stated, found in self._differences[:_MOST_WARNINGS]:
            digits = next(
                n for n in range(6, 18) if f"{stated:.{n}g}" != f"{found:.{n}g}" or n > 16
            )
            remarks.warn(
                span,
                f"{what} is {stated:.{digits}g} in this file but {found:.{digits}g} in {name}, "
                "which holds the values at the end of Dynare's run. That value is used.",
            )
        if rest := self._differences[_MOST_WARNINGS:]:
            listed = "; ".join(what for _, what, _, _ in rest[:100])
            remarks.warn(rest[0][0], f"{len(rest)} more differ from those in {name}: {listed}.")

    def _parameters(self) -> None:
        values, found = self._values, self._results.parameters
        for name in values.names.of_kind("parameters"):
            if name in found and name not in values.parameters:
                values.take_result(name, values.names[name].span, after_all=True)
        formulas = {k: v for k, v in values.parameters.items() if isinstance(v, Expr)}
        last = {formula: name for name, formula in formulas.items() if name in found}

        def visit(node: Expr, args: list[Expr]) -> Expr:
            new = node if tuple(args) == node.args else replace(node, args=tuple(args))
            if name := last.get(node):
                if not _same(stated := values.number(node), found[name]):
                    self._differs(name, f"`{name}`", stated, found[name])
                if not _same(values.number(new), found[name]):
                    values.freeze(name, after_all=True)
                    return Expr("local", (number(found[name]),), name)
                if self._results.by_matlab and name in values.frozen:
                    values.freeze(name, after_all=True)
            return new

        sizes = {k: v for k, v in values.covariance.items() if isinstance(v, Expr)}
        self._stated = {pair: values.number(size) for pair, size in sizes.items()}
        pins = [pin.formula for pin in values.pins]
        roots = [*formulas.values(), *values.levels.values(), *sizes.values(), *pins]
        changed = iter(fold(roots, visit))
        values.parameters.update(zip(formulas, changed))
        values.levels = dict(zip(values.levels, changed))
        values.covariance.update(zip(sizes, changed))
        values.pins = [
            replace(pin, formula=formula, value=values.number(formula))
            for pin, formula in zip(values.pins, changed)
        ]

    def _covariance(self) -> None:
        values, shocks, matrix = self._values, self._results.shocks, self._results.covariance
        index = {shock: i for i, shock in enumerate(shocks)}
        filled = (tuple(sorted((shocks[i], shocks[j]))) for i, j in np.argwhere(np.triu(matrix)))
        for first, second in dict.fromkeys([*values.covariance, *filled]):
            values.budget.spend(1, self._head.place)
            if first not in index or second not in index:
                continue
            pair, found = (first, second), float(matrix[index[first], index[second]])
            entry = values.covariance.get(pair, number(0))
            if isinstance(entry, Expr) and not _same(stated := self._stated.get(pair, 0.0), found):
                what = "variance of" if first == second else f"covariance of `{first}` and"
                self._differs(" ".join(pair), f"The {what} `{second}`", stated, found)
            if not (isinstance(entry, Expr) and _same(values.number(entry), found)):
                values.covariance[pair] = number(found)
                values.assigned_at.setdefault(" ".join(pair), self._head)
                values.freeze(first, after_all=True)

    def take_steady_state(
        self, static: StaticModel, means: Iterable[Expr], closed_form: ClosedForm
    ) -> bool:
        """Whether `values.levels` is then the steady state itself, not the start of a search."""
        values, results, structure = self._values, self._results, static.structure
        names = structure.variables[: structure.declared]
        formulas = [values.parameters.get(name) for name in values.names.of_kind("parameters")]
        parameters = [
            values.number(formula) if isinstance(formula, Expr) else math.nan
            for formula in [*formulas, *means]
        ]
        values.unchecked |= results.unchecked
        levels, holds = self._checked(static, parameters)
        if closed_form.head and not closed_form.failure:
            stated = [values.number(values.levels.get(name) or number(0)) for name in names]
            differing = ~np.isclose(stated, levels, rtol=1e-7, atol=1e-12)
            if not differing.any():
                return True
            values.remarks.warn(
                closed_form.head,
                "`steady_state_model` is passed over: it gives other values of "
                f"{quoted(np.array(names)[differing])} than {results.name}, whose values are used.",
            )
        values.levels |= {name: number(level) for name, level in zip(names, levels)}
        for name in () if holds else names:
            values.freeze(name, after_all=True)
        return not holds

    def _checked(self, static: StaticModel, parameters: list[float]) -> tuple[list[float], bool]:
        """The run's steady state, and whether it satisfies the equations, as it must unless the
        run had `nocheck`.
        """
        structure = static.structure
        names = structure.variables[: structure.declared]
        system = static.system(range(structure.declared))
        candidates = [[state[name] for name in names] for state in self._results.steady_states]
        for levels in candidates:
            point = system.at(np.array(levels + parameters))
            wrong = [i for i in failing_at(point) if not abs(point.residuals[i]) < DYNARE_TOLERANCE]
            if not wrong:
                return levels, True
        if self._values.unchecked:
            return candidates[0], False
        raise failure(
            f"The steady state in {self._results.name} fails this model's equations.",
            system.equations,
            point.residuals,
            wrong,
            dict(zip([*names, *structure.parameters], point.state.tolist())),
            "It is from another model or version, or the run changed a parameter after its last "
            "steady state. Run this file in Dynare again, cut off after its first `stoch_simul`.",
        )
