"""Says why a linearised model has no unique stable solution (Blanchard and Kahn 1980)."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...errors import Place, StabilityError, counted, quoted
from ...model.blocks import blocks
from ...model.expressions import symbols
from ...model.misdating import misdated_stock
from ...model.structure import Economy, Structure
from .first_order import Care, FirstOrder, stable_solution
from .linearisation import Linearisation, linearise
from .roots import Roots, find_roots

_MOST_HINTS = 5


def first_order(economy: Economy, care: Care = "checked") -> FirstOrder:
    """The unique stable solution, or a `StabilityError` that says what is wrong."""
    system = linearise(economy)
    _refuse_rounded_zeros(economy, system)
    solution = stable_solution(system, care)
    if solution is None:
        roots = find_roots(system)
        explain = _dependent if roots.singular else _miscounted
        raise StabilityError(*explain(economy.structure, system, roots))
    return solution


def _refuse_rounded_zeros(economy: Economy, system: Linearisation) -> None:
    """A search for the root of sd^2 = 0 stops near 1e-9, where the slope is tiny but not zero."""
    if system.has_model_units:
        return
    steady = economy.steady_state
    sizes = system.influences.sizes(system.forcing) * system.units
    rounded = np.abs(steady) < np.minimum(1e-9 * sizes, 1e-5)
    if steady[rounded].any():
        exact = linearise(replace(economy, steady_state=np.where(rounded, 0, steady)))
        if flat := _without_slope(economy.structure, exact):
            raise StabilityError(*flat)


def _names(structure: Structure, variables: np.ndarray) -> str:
    return quoted(structure.variables[i] for i in variables)


def _without_slope(structure: Structure, system: Linearisation) -> tuple[str, Place] | None:
    """The message for a variable that its equation holds, but with a slope of zero."""
    incidence = sparse.csr_matrix(system.slopes)
    if (csgraph.maximum_bipartite_matching(incidence) >= 0).all():
        return None
    for i, row in enumerate(blocks(structure).rows):
        name = structure.variables[i]
        if not system.slopes[row, i] and any(
            key[1] == name for key in blocks(structure).symbols(i)
        ):
            return (
                f"The linearised model is singular: this equation has a slope of zero in `{name}`"
                f" at the steady state, so it cannot determine `{name}`. A square or a product has"
                " no slope where its factors are zero. Give them a steady state other than zero, or"
                " write the model in the square or the product itself.",
                structure.equations[row].place,
            )
    return None


def _dependent(structure: Structure, system: Linearisation, _: Roots) -> tuple[str, Place]:
    """A singular pencil is singular at any point, so its null vectors there name the culprits."""
    if flat := _without_slope(structure, system):
        return flat
    point = 0.7319
    matrix = system.present.copy()
    matrix[:, system.timing.states] += system.past / point
    matrix[:, system.timing.forward] += system.future * point
    left, _values, right = np.linalg.svd(matrix)
    equations = [structure.equations[i] for i in np.flatnonzero(np.abs(left[:, -1]) > 1e-6)]
    lines = ", ".join(map(str, sorted({equation.place.line for equation in equations})))
    cause = (
        "this equation has no slope in any variable"
        if len(equations) == 1
        else f"the equations on lines {lines} repeat one another"
    )
    free = _names(structure, np.flatnonzero(np.abs(right[-1]) > 1e-6))
    message = f"The linearised model is singular: {cause}, so nothing determines {free}."
    return message, equations[-1].place


def _miscounted(
    structure: Structure, system: Linearisation, roots: Roots
) -> tuple[str, Place | None]:
    forward = len(structure.forward)
    explosive = len(roots.numerators) - roots.stable
    tally = (
        f"{counted(explosive, 'explosive root')} for {counted(forward, 'forward-looking variable')}"
    )
    if forward:
        tally += f", {_names(structure, structure.forward)}"
    if explosive > forward:
        message = f"The model has no stable solution: {tally}."
    elif explosive < forward:
        message = f"The model has many stable solutions (indeterminacy): {tally}."
    else:
        message = (
            f"The Blanchard-Kahn rank condition fails: there are {tally}, but those variables"
            " cannot offset the explosive roots, so there is no unique stable solution."
        )
    place, hints = None, 0
    for group in blocks(structure).groups:
        own = find_roots(system.part(blocks(structure).rows[group], group))
        if hint := _hint(structure, group, own):
            message += " " + hint
            # With several equations at fault, point at the first that links two periods.
            equations = [structure.equations[row] for row in sorted(blocks(structure).rows[group])]
            if not place and len(group) > 1 and (stock := misdated_stock(equations)):
                message, place = f"{message} {stock[0]}", stock[1]
            dated = [e for e in equations if any(lead for _, _, lead in symbols(e.residual))]
            place = place or (dated or equations)[0].place
            if (hints := hints + 1) == _MOST_HINTS:
                break
    return message, place


def _hint(structure: Structure, group: np.ndarray, roots: Roots) -> str:
    """What is wrong within one set of jointly determined variables, if anything."""
    states = np.intersect1d(group, structure.states)
    names = _names(structure, group)
    if roots.stable < len(states):
        root = min(roots.values[roots.stable :], key=abs)
        value = f"{root.real:.7g}" if root.imag == 0 else f"of modulus {abs(root):.7g}"
        hint = f"The root {value} lies outside the unit circle and belongs to {names}."
        if len(group) > 1:
            hint += f" Check the parameters, and the timing of {_names(structure, states)}."
        return hint
    if roots.stable == len(states):
        return ""
    if len(group) == 1:
        return (
            f"{names} appears with a lead{'' if len(states) else ' and no lag'}, so check its"
            " timing: a process or a stock is written as x = rho*x(-1) + e, not x(+1) = rho*x + e."
        )
    return (
        f"The missing root belongs to {names}. Check that policy responds strongly enough, and"
        " that each stock is dated when it is decided, as k(-1) in production."
    )
