"""The rule in the form of Schmitt-Grohé and Uribe (2004): a function of the current states.

The states are the lagged endogenous variables and the *current* exogenous processes. Each process
is given a free shock, the model is perturbed again, and the series from those shocks to the
processes is reverted.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...errors import MethodError
from ...model.blocks import blocks
from ...model.expressions import Expr, Key, call
from ...model.structure import Structure
from ..algebra.monomials import Series, basis
from ..rule import PolynomialRule
from .higher_orders import perturb


@dataclass(frozen=True)
class CurrentStateRule:
    """Series in (`states`, σ): `present` is y_t, and `processes` is their next value at e = 0."""

    states: list[Key]
    present: Series
    processes: Series


@lru_cache(maxsize=32)
def _with_free_shocks(structure: Structure) -> Structure:
    equations, names = list(structure.equations), []
    for variable in blocks(structure).processes:
        row = blocks(structure).rows[variable]
        names.append(f"η({structure.variables[variable]})")
        residual = call("-", equations[row].residual, Expr("shock", name=names[-1]))
        equations[row] = replace(equations[row], residual=residual)
    return replace(structure, shocks=(*structure.shocks, *names), equations=tuple(equations))


def in_current_states(rule: PolynomialRule) -> CurrentStateRule:
    economy, order = rule.economy, rule.order
    structure = economy.structure
    processes, carried = blocks(structure).processes, blocks(structure).carried
    nz, third = len(processes), rule.distribution.third
    wider = replace(
        economy,
        structure=_with_free_shocks(structure),
        covariance=np.pad(economy.covariance, (0, nz)),
    )
    free = perturb(wider, order, None if third is None else np.pad(third, (0, nz)))

    states = carried + [("variable", structure.variables[i], 0) for i in processes]
    space = basis(len(states) + 1)
    given = structure.given
    arguments = [np.zeros((len(space[d]), free.basis.count)) for d in range(order + 1)]
    for row, key in enumerate(carried):
        arguments[1][row, given.index(key)] = 1
    arguments[1][-1, -1] = 1

    shocks = slice(len(given), len(given) + nz)
    values = [part[:, processes] for part in free.parts]
    try:
        inverse = np.linalg.inv(values[1][shocks])
    except np.linalg.LinAlgError:
        raise MethodError("The exogenous processes cannot serve as states of this model.") from None
    for degree in range(1, order + 1):
        gap = -space.compose(free.basis, values, arguments, degree)[degree]
        if degree == 1:
            gap[len(carried) : -1] += np.eye(nz)
        arguments[degree][:, shocks] = gap @ inverse
    present = space.compose(free.basis, free.parts, arguments, order)

    nx = len(structure.states)
    following = [np.zeros_like(part) for part in arguments]
    for part, now in zip(following, present):
        part[:, :nx] = now[:, structure.states]
    return CurrentStateRule(states, present, space.compose(free.basis, values, following, order))
