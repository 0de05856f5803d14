"""An economy whose equations are linearised, all but those of utility.

Its second-order solution values a first-order allocation with quadratic utility. That mixes two
orders, and Kim and Kim (2003) show that it can rank economies the wrong way round.
"""

from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from ..errors import MethodError, quoted
from ..model.blocks import blocks
from ..model.expressions import Expr, call, number, symbols
from ..model.structure import Economy, Structure


def with_linear_allocation(economy: Economy, utility: list[str], consumption: str) -> Economy:
    """Utility's equations are those behind the variables `utility`, but behind neither
    consumption nor a state.
    """
    structure, entries = _linearised(economy.structure, tuple(utility), consumption)
    slopes = economy.structure.tape.jacobian(economy.slots)[entries[:, 0], entries[:, 1]]
    return replace(economy, structure=structure, parameters=(*economy.parameters, *slopes.tolist()))


@lru_cache(maxsize=32)
def _linearised(
    structure: Structure, utility: tuple[str, ...], consumption: str
) -> tuple[Structure, np.ndarray]:
    """With a new parameter for each slope, and the (row, column) of each in the Jacobian."""
    parts, index = blocks(structure), structure.variables.index
    allocation = set(parts.closure([index(consumption), *structure.states]))
    if inside := [name for name in utility if index(name) in allocation]:
        raise MethodError(
            f"Choices depend on {quoted(inside)} in this model, so utility cannot be taken to a"
            " higher order than they are."
        )
    kept = {parts.rows[i] for i in set(parts.closure(map(index, utility))) - allocation}
    columns = {key: column for column, key in enumerate(structure.moving)}
    equations, entries = list(structure.equations), []
    names: list[str] = []
    for row in sorted(set(range(len(equations))) - kept):
        terms = []
        for op, name, lead in filter(columns.__contains__, symbols(equations[row].residual)):
            entries.append((row, columns[op, name, lead]))
            names.append(f"slope {len(names)}")
            steady = Expr("steady", name=name) if op == "variable" else number(0)
            change = call("-", Expr(op, name=name, lead=lead), steady)
            terms.append(call("*", Expr("parameter", name=names[-1]), change))
        residual = reduce(lambda a, b: call("+", a, b), terms)
        equations[row] = replace(equations[row], residual=residual)
    parameters = (*structure.parameters, *names)
    return replace(structure, parameters=parameters, equations=tuple(equations)), np.array(entries)
