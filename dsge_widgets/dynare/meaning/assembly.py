"""Puts the equations and the values together, and checks that they make a model."""

import math
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType

from ...errors import LimitError, ModelError, counted, quoted
from ...model.expressions import Expr, call, number, symbols, walk
from ...model.steady.system import StaticModel
from ...model.structure import Equation, Label, Structure
from .. import bounds
from .auxiliary import Auxiliaries
from .canonical import Canonical, mean_name
from .closed_form import ClosedForm
from .equations import ModelBlock, Written
from .negative_logs import real_equations
from .recipe import Recipe
from .saved import results_advice, steady_state_file
from .timing import substitute
from .values import ForeignCall, Unknown, Values


def check_counts(block: ModelBlock, values: Values, lenient: bool) -> None:
    """If `lenient`, as with Dynare's `nostrict`, variables in no equation do not count."""
    names, head = block.names, block.head or block.equations[0].span
    for kind, most in (
        ("var", bounds.NAMES),
        ("varexo", bounds.NAMES),
        ("parameters", bounds.PARAMETERS),
    ):
        if excess := names.of_kind(kind)[most:]:
            message = f"`{kind}` declares over {most:,} names, which is the limit."
            raise LimitError(message, names[excess[0]].span.place)
    static, dynamic = (sum(tag in e.tags for e in block.equations) for tag in ("static", "dynamic"))
    if static != dynamic or any({"static", "dynamic"} <= e.tags.keys() for e in block.equations):
        raise head.error(
            f"The model has {counted(static, '`[static]` equation')} and {dynamic} tagged "
            "`[dynamic]`. They must come in pairs."
        )
    variables, equations = names.of_kind("var"), len(block.equations) - static
    unused = [name for name in variables if name not in block.first_use]
    if equations != len(variables) - lenient * len(unused) or not equations:
        hint = " Each variable needs one equation."
        if unused:
            hint = f" No equation has {quoted(unused)}."
        raise head.error(
            f"The model has {counted(len(variables), 'variable')} but "
            f"{counted(equations, 'equation')}.{hint}"
        )
    for name in unused:
        if not lenient:
            raise names[name].span.error(f"`{name}` is in no equation, so nothing determines it.")
        values.remarks.warn(names[name].span, f"`{name}` is in no equation, so it is left out.")


def shock_means(values: Values) -> dict[str, Expr]:
    """The hidden parameters: the values of deterministic shocks, and means that are not zero."""
    means = {}
    for shock in values.names.of_kind("varexo", "varexo_det"):
        level = values.levels.get(shock) or number(0)
        if level.op != "number" or level.value or values.names.kind(shock) == "varexo_det":
            means[mean_name(shock)] = level
    return means


def build_structure(
    name: str, block: ModelBlock, means: Mapping[str, Expr], values: Values
) -> tuple[Structure, StaticModel]:
    names, budget = block.names, values.budget
    variables = tuple(text for text in names.of_kind("var") if text in block.first_use)
    shocks, parameters = names.of_kind("varexo"), (*names.of_kind("parameters"), *means)
    labels = {text: Label(text, tex=r"\mathrm{mean}") for text in means}
    labels = {
        text: labels.get(text) or names[text].label for text in (*variables, *shocks, *parameters)
    }
    auxiliaries = Auxiliaries(labels, len(variables), budget)
    canonical = Canonical(block, means, auxiliaries, budget)
    long = {
        written: canonical(call("-", written.left, written.right), written.span)
        for written in block.equations
    }
    long = dict(zip(long, real_equations(list(long.values()), partial(_start, values, means))))
    dynamic = [written for written in long if "static" not in written.tags]
    residuals, added = auxiliaries.shorten([(long[written], written.span) for written in dynamic])
    made = auxiliaries.made
    structure = Structure(
        name,
        (*variables, *made),
        len(variables),
        shocks,
        parameters,
        (*map(_equation, dynamic, residuals), *added),
        MappingProxyType(labels | {text: made[text].label for text in made}),
    )

    def without_auxiliaries(leaf: Expr) -> Expr:
        if leaf.op == "shock":
            return number(0)
        return made[leaf.name].steady if leaf.op == "variable" and leaf.name in made else leaf

    def static_equations() -> list[Equation]:
        static = [written for written in long if "dynamic" not in written.tags]
        roots = substitute([long[written] for written in static], without_auxiliaries)
        return list(map(_equation, static, roots))

    steady = [auxiliary.steady for auxiliary in made.values()]
    return structure, StaticModel(structure, static_equations, steady, len(long) > len(dynamic))


def _start(values: Values, means: Mapping[str, Expr], leaf: Expr) -> float:
    """A symbol's value where the search for the steady state starts."""
    if leaf.op == "parameter":
        formula = means.get(leaf.name) or values.parameters.get(leaf.name)
        return values.number(formula) if isinstance(formula, Expr) else math.nan
    if leaf.op == "shock":
        return 0.0
    if values.results and leaf.name in values.results.steady_states[0]:
        return values.results.steady_states[0][leaf.name]
    return values.number(values.levels[leaf.name]) if leaf.name in values.levels else 0.0


def _equation(written: Written, residual: Expr) -> Equation:
    return Equation(residual, written.span.place, MappingProxyType(written.tags))


def _explained(unknown: Unknown, values: Values) -> str:
    is_matlab = "MATLAB" in unknown.message or "numerically" in unknown.message
    return f"{unknown.message} {results_advice(values)}" if is_matlab else unknown.message


def _why_unset(name: str, values: Values, block: ModelBlock) -> ModelError:
    value = values.parameters.get(name)
    if isinstance(value, Unknown):
        return ModelError(f"`{name}` has no value. {_explained(value, values)}", value.place)
    advice = f"Add `{name} = ...;` after the `parameters` line.{values.unread()}"
    if name in values.ineffective:
        advice = values.ineffective[name]
    elif near := values.hint(name, (text for text in values.workspace if text not in values.names)):
        advice += f" The file sets {near.split()[-1][:-1]}, which is not declared: is it misspelt?"
    elif companion := steady_state_file(values.path):
        advice = f"{companion} may set it, but MATLAB code is not run. {results_advice(values)}"
        advice += " Or replace that code by a Python function, passed as `steady_state=`."
    elif values.opaque or values.results or values.path is None:
        advice += f" {results_advice(values)}"
    return block.first_use[name].error(f"The parameter `{name}` has no value. {advice}")


def unset_parameters(block: ModelBlock, values: Values) -> dict[str, ModelError]:
    """Why each parameter that the model needs has no value."""
    needed = (name for name in values.names.of_kind("parameters") if name in block.first_use)
    unset = (name for name in needed if not isinstance(values.parameters.get(name), Expr))
    return {name: _why_unset(name, values, block) for name in unset}


def build_recipe(
    structure: Structure,
    block: ModelBlock,
    values: Values,
    closed_form: ClosedForm,
    means: dict[str, Expr],
    is_given: bool,
) -> tuple[Recipe, tuple[str, ...]]:
    """The recipe, and the parameters whose values matter and can be set.

    `values.levels` is the steady state if `is_given`, and otherwise a guess.
    """
    parameters, missing = {}, unset_parameters(block, values)
    for name in values.names.of_kind("parameters"):
        value = values.parameters.get(name)
        parameters[name] = value if isinstance(value, Expr) else number(math.nan)
    parameters |= {name: Expr("local", (mean,), name) for name, mean in means.items()}
    failure = None if values.results else closed_form.failure
    if isinstance(failure, ForeignCall) and closed_form.head:
        message = f"{failure.message} The steady state is sought numerically instead."
        values.remarks.warn(closed_form.head, message)
    elif failure and not missing:
        missing[""] = ModelError(_explained(failure, values), failure.place)

    index = {shock: i for i, shock in enumerate(structure.shocks)}
    covariance = {}
    for (first, second), entry in values.covariance.items():
        if isinstance(entry, Unknown):
            raise ModelError(
                f"The size of `{first}` is not known. {_explained(entry, values)}", entry.place
            )
        covariance[index[first], index[second]] = entry
    spans = {text: name.span for text, name in values.names.items()}
    spans |= values.assigned_at | closed_form.places
    needs_matlab = failure or values.opaque or steady_state_file(values.path)
    recipe = Recipe(
        parameters,
        tuple(
            values.levels.get(name) or number(0)
            for name in structure.variables[: structure.declared]
        ),
        covariance,
        is_given,
        frozenset(closed_form.parameters),
        missing,
        tuple(values.pins),
        {text: span.place for text, span in spans.items()},
        values.unchecked,
        results_advice(values) if needs_matlab and not values.results else "",
        values.results.name if values.results else "",
        tuple(values.parameters),
        values.frozen,
    )
    used = symbols(*(side for e in block.equations for side in (e.left, e.right)))
    roots = [parameters[name] for op, name, _ in {*used, *structure.used} if op == "parameter"]
    levels = recipe.levels if recipe.closed_form else ()
    matter = set(walk([*roots, *levels, *covariance.values()]))
    free = tuple(
        name
        for name in values.names.of_kind("parameters")
        if parameters[name] in matter and name not in recipe.set_by_steady_state
    )
    return recipe, free
