"""Replaces a state of extreme size by its ratio to the steady state.

A rule's fifth derivative in a state of 1e-97 is past the range of floating point, and so are that
state's moments. Epstein-Zin models in levels have such states.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...model.blocks import blocks
from ...model.expressions import Expr, call, rewrite
from ...model.structure import Economy, Equation, Label, Structure
from .linearisation import linearise

_EXTREME = 1e15


def with_relative_states(economy: Economy) -> Economy:
    """The same economy, with an auxiliary variable `x/steady` as the state for each extreme x."""
    structure, steady = economy.structure, economy.steady_state
    sizes = np.abs(steady[structure.states]).tolist()
    extreme = [
        i for i, size in zip(structure.states, sizes) if size and not 1 / _EXTREME < size < _EXTREME
    ]
    if extreme:  # A tiny steady state may be a rounded zero; its slopes then have ordinary units.
        units = linearise(economy).units
        extreme = [i for i in extreme if 1e-6 < units[i] / np.median(units) / abs(steady[i]) < 1e6]
    if not extreme:
        return economy
    return replace(
        economy,
        structure=_with_ratios(structure, tuple(extreme)),
        steady_state=np.append(steady, np.ones(len(extreme))),
    )


@lru_cache(maxsize=32)
def _with_ratios(structure: Structure, states: tuple[int, ...]) -> Structure:
    ratios = {structure.variables[i]: f"{structure.variables[i]}/steady" for i in states}

    def from_ratio(name: str, lead: int) -> Expr:
        return call("*", Expr("steady", name=name), Expr("variable", name=ratios[name], lead=lead))

    def change(node: Expr) -> Expr:
        lagged = node.op == "variable" and node.lead < 0 and node.name in ratios
        return from_ratio(node.name, -1) if lagged else node

    residuals = rewrite([equation.residual for equation in structure.equations], change)
    equations = [replace(old, residual=new) for old, new in zip(structure.equations, residuals)]
    labels = dict(structure.labels)
    for i, (name, ratio) in zip(states, ratios.items()):
        residual = call("-", Expr("variable", name=name), from_ratio(name, 0))
        equations.append(Equation(residual, blocks(structure).equation(i).place))
        tex = labels[name].tex
        labels[ratio] = Label(ratio, tex=rf"({tex}/\overline{{{tex}}})")
    variables = (*structure.variables, *ratios.values())
    return replace(structure, variables=variables, equations=tuple(equations), labels=labels)
