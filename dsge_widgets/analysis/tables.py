"""A polynomial rule as named tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import ArgumentError, MethodError, finite, position
from ..model.expressions import Key
from ..solvers.adjustments.conditionally_linear import ConditionallyLinearRule
from ..solvers.algebra.monomials import Series, basis
from ..solvers.perturbation.current_states import in_current_states
from ..solvers.rule import PolynomialRule, Rule
from . import labels

SIGMA: Key = ("sigma", "σ", 0)


@dataclass(frozen=True)
class Terms:
    """A row for each monomial in `arguments`, from the constant up, and a column an output."""

    arguments: list[Key]
    outputs: list[Key]
    exponents: np.ndarray
    factorials: np.ndarray
    coefficients: np.ndarray


def terms_of(rule: Rule, form: str) -> Terms:
    if not isinstance(rule, PolynomialRule):
        raise MethodError("A global or exact rule has no Taylor terms. Use `policy` to see it.")
    structure, steady = rule.economy.structure, rule.economy.steady_state
    count = structure.declared
    outputs: list[Key] = [("variable", name, 0) for name in labels.declared(structure)]
    series: Series = [part[:, :count] for part in rule.parts]
    levels = steady[:count]
    if position(form, ("dynare", "sgu"), "form") == 0:
        arguments = (rule.volatility.split.core if rule.volatility else structure).given
    elif rule.volatility:
        raise ArgumentError("form='sgu' is for perturbation. This method has form='dynare' only.")
    else:
        current = in_current_states(rule)
        arguments = current.states
        processes = [name for op, name, lead in arguments if op == "variable" and not lead]
        kept = [i for i, key in enumerate(outputs) if key[1] not in processes]
        outputs = [outputs[i] for i in kept] + [("variable", name, 1) for name in processes]
        series = [np.hstack([y[:, kept], z]) for y, z in zip(current.present, current.processes)]
        levels = steady[[structure.variables.index(name) for _, name, _ in outputs]]
    space = basis(len(arguments) + 1)
    degrees = [space[d] for d in range(len(series))]
    exponents = np.vstack([monomials.exponents for monomials in degrees]).astype(int)
    coefficients = np.vstack([levels, *series[1:]])
    # Leave out the terms that are zero whatever the parameters.
    sigma = exponents[:, -1]
    shown = (sigma % 2 == 0) | coefficients.any(axis=1)
    if rule.volatility:
        absent = len(rule.states) + np.flatnonzero(~rule.volatility.split.bare.astype(bool))
        shown &= ~exponents[:, absent].any(axis=1)
    if rule.lognormal:
        shown &= (exponents.sum(axis=1) < 2) | (sigma > 0)
    order = np.lexsort((*-exponents[:, -2::-1].T, sigma, exponents.sum(axis=1)))
    rows = order[shown[order]]
    factorials = np.concatenate([monomials.factorials for monomials in degrees])
    return Terms(
        [*arguments, SIGMA], outputs, exponents[rows], factorials[rows], coefficients[rows]
    )


def rule_table(rule: Rule, form: str, derivatives: bool, sigma: float) -> pd.DataFrame:
    terms = terms_of(rule, form)
    if not finite(sigma, "sigma") > 0:
        raise ArgumentError(f"`sigma` must be positive, not {sigma}.")
    scale = (terms.factorials if derivatives else 1) / float(sigma) ** terms.exponents[:, -1]
    names = [labels.dated(key) for key in terms.arguments]
    rows = [
        "*".join(name + f"^{k}" * (k > 1) for name, k in zip(names, powers) if k) or "steady state"
        for powers in terms.exponents.tolist()
    ]
    columns = [name + "(+1)" * lead for _, name, lead in terms.outputs]
    values = terms.coefficients * scale[:, None] + 0.0
    return pd.DataFrame(values, pd.Index(rows, name="term"), columns)


def volatility_terms(rule: Rule) -> pd.DataFrame:
    """The risk terms in the notation of Benigno, Benigno and Nisticò (2010), in levels of u."""
    if not isinstance(rule, ConditionallyLinearRule) or not rule.risk or not rule.volatility:
        raise MethodError("These terms need solve(order=2, method='conditionally_linear').")
    structure, risk = rule.economy.structure, rule.risk
    process = [i for i, state in enumerate(rule.states) if state in rule.volatility.split.process]
    names = [structure.variables[rule.states[i]] for i in process]
    mean = rule.economy.steady_state[rule.states]
    half_slope = np.tensordot(mean, risk.quadratic, 1)
    slope = risk.linear - 2 * half_slope
    is_deviation = np.abs(rule.volatility.quadratic).sum(axis=(1, 2, 3)) > 0
    rows: dict[str, np.ndarray] = {}
    for i, name in zip(process, names):
        tag = f"[{name}]" * (len(names) > 1)
        if not is_deviation[i]:
            rows[f"g_uu{tag}"] = 2 * slope[i]
            continue
        rows[f"g_uu{tag}"] = 2 * risk.quadratic[i, i]
        for j, other in zip(process, names):
            if j > i and rule.volatility.quadratic[i, j].any():
                rows[f"g_uu[{name}, {other}]"] = 2 * risk.quadratic[i, j]
        rows[f"g_zu{tag}"] = slope[i]
    rows["g_zz"] = 2 * (risk.constant - mean @ (risk.linear - half_slope))
    if is_deviation.any():
        rows["g_vv"] = 2 * risk.from_volatility_risk
    table = pd.DataFrame({key: labels.by_variable(structure, row) for key, row in rows.items()})
    return table.T.rename_axis("term") + 0.0
