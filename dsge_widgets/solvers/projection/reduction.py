"""A model's true states, and the equations that are left to solve on them.

Two kinds of variable have formulas, and so need no approximation. A *process* follows from its own
past and the shocks. An *output*, such as a return, is defined by one equation, is never lagged, and
is used elsewhere only with a lead, where its formula can stand in for it. A lag or a shock that
only outputs use is then no state.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...errors import MethodError, quoted
from ...model.blocks import blocks
from ...model.expressions import Expr, Key, call, fold, number, rewrite, symbols
from ...model.structure import Structure
from ...model.tape import Tape
from ..volatility import clip_roots, variances

MOST_STATES, MOST_FORWARD, MOST_SHOCKS, MOST_VARIABLES = 6, 16, 12, 100
_INVERSES = {"exp": "log", "log": "exp", "neg": "neg"}


def _solved_for(residual: Expr, key: Key) -> Expr | None:
    """A formula for a symbol that makes the residual zero, if each step to it can be undone."""
    counts: dict[Expr, int] = {}

    def count(node: Expr, args: list[int]) -> int:
        counts[node] = min(2, sum(args) + (node.key == key))
        return counts[node]

    if fold([residual], count) != [1]:
        return None
    node, value = residual, number(0)
    while node.key != key:
        side = counts[node.args[0]] == 0
        other = node.args[not side] if len(node.args) == 2 else node
        if node.op in _INVERSES:
            value = call(_INVERSES[node.op], value)
        elif node.op in ("+", "*"):
            value = call("-" if node.op == "+" else "/", value, other)
        elif node.op in ("-", "/") and side:
            value = call(node.op, other, value)
        elif node.op in ("-", "/"):
            value = call("+" if node.op == "-" else "*", value, other)
        elif node.op != "local":
            return None
        node = node.args[side]
    return value


def _substituted(roots: list[Expr], formulas: dict[Key, Expr]) -> list[Expr]:
    return rewrite(roots, lambda node: formulas.get(node.key, node))


def _a_period_on(roots: list[Expr]) -> list[Expr]:
    def later(node: Expr) -> Expr:
        return replace(node, lead=node.lead + 1) if node.op in ("variable", "shock") else node

    return rewrite(roots, later)


def _outputs(structure: Structure, residuals: dict[int, Expr], kept: set[int]) -> dict[Key, Expr]:
    """The outputs' formulas, each free of the others. Their equations leave `residuals`."""
    used = {row: set(symbols(residual)) for row, residual in residuals.items()}
    kept = {*kept, *structure.states}
    waiting = [("variable", name, 0) for i, name in enumerate(structure.variables) if i not in kept]
    found: dict[Key, Expr] = {}
    before = -1
    while len(found) > before:
        before = len(found)
        for key in waiting:
            rows = [row for row in residuals if key in used[row]]
            defined = len(rows) == 1 and all(lead <= 0 for _, _, lead in used[rows[0]])
            if defined and (formula := _solved_for(residuals[rows[0]], key)):
                found[key] = formula
                del residuals[rows[0]]
    formulas: dict[Key, Expr] = {}
    for key in reversed(found):
        (formulas[key],) = _substituted([found[key]], formulas)
    return formulas


def _processes(structure: Structure, residuals: dict[int, Expr]) -> dict[Key, Expr]:
    """The processes' formulas in lags and shocks. Their equations leave `residuals`."""
    parts = blocks(structure)
    keys = {i: ("variable", structure.variables[i], 0) for i in parts.exogenous}
    explicit = {
        i: formula
        for i in keys
        if parts.rows[i] in residuals
        and (formula := _solved_for(residuals[parts.rows[i]], keys[i]))
    }
    formulas: dict[Key, Expr] = {}
    for _ in explicit:
        for i, formula in explicit.items():
            now = {key for key in symbols(formula) if key[0] == "variable" and not key[2]}
            if keys[i] not in formulas and now <= formulas.keys():
                (formulas[keys[i]],) = _substituted([formula], formulas)
    kept = [i for i in parts.processes if all(keys[j] in formulas for j in parts.closure([i]))]
    for i in kept:
        del residuals[parts.rows[i]]
    return {keys[i]: formulas[keys[i]] for i in kept}


class Reduction:
    """The states are `stocks`, the lags that the remaining equations use, and then `drivers`: the
    current processes, and any shock that enters those equations directly.

    `processes`, `outputs`, `unknown` and `forward` are indices of variables. Those that are `kept`
    do not become outputs.
    """

    def __init__(self, structure: Structure, kept: set[int]) -> None:
        index = {name: i for i, name in enumerate(structure.variables)}
        residuals = dict(enumerate(clip_roots([eq.residual for eq in structure.equations])))
        outputs = _outputs(structure, residuals, kept)
        processes = _processes(structure, residuals)
        self.processes = [index[name] for _, name, _ in processes]
        self.outputs = [index[name] for _, name, _ in outputs]
        self.unknown = sorted(set(index.values()) - {*self.processes, *self.outputs})

        ahead = zip(outputs, _a_period_on(list(outputs.values())))
        later = {(op, name, 1): formula for (op, name, _), formula in ahead}
        equations = _substituted(list(residuals.values()), later)
        used = set(symbols(*equations))
        carried = [key for key in structure.given if key in used]
        self.stocks = [key for key in carried if key[0] == "variable"]
        self.drivers = [*processes, *(key for key in carried if key[0] == "shock")]
        self.states = self.stocks + self.drivers
        self.stock_rows = [index[name] for _, name, _ in self.stocks]
        self.direct_shocks = [
            structure.shocks.index(key[1]) for key in carried if key[0] == "shock"
        ]
        self.forward = [i for i in self.unknown if ("variable", structure.variables[i], 1) in used]
        closing = {(op, name, 0) for op, name, _ in self.stocks}
        budgets = [keys for keys in map(symbols, equations) if closing.intersection(keys)]
        spent = {key[1] for keys in budgets if all(k[2] <= 0 for k in keys) for key in keys}
        self.sums = np.array([structure.variables[i] not in spent for i in self.forward], bool)
        """Which forward variables may be discounted sums: none that a budget ties to a stock."""
        self.floored = {
            len(self.stocks) + i: [name for op, name, _ in symbols(formula) if op == "shock"]
            for i, formula in enumerate(processes.values())
            if self.processes[i] in variances(structure)
        }
        """The states that are variances, whose roots are floored at zero, and their shocks."""

        def dated(rows: list[int], lead: int) -> list[Key]:
            return [("variable", structure.variables[i], lead) for i in rows]

        sought = dated(self.unknown, 0) + dated(self.forward, 1)
        shocks = [("shock", name, 1) for name in structure.shocks]
        known = self.states + dated(self.processes, 1) + shocks
        self.equations = Tape(equations, sought, known + structure.fixed)
        self.process_tape = Tape(list(processes.values()), structure.given, structure.fixed)
        present = dated(self.unknown + self.processes, 0)
        self.output_tape = Tape(list(outputs.values()), present + structure.given, structure.fixed)

    @property
    def names(self) -> list[str]:
        """Of the states. The lag of a process is dated, to tell it from the current value."""
        return [
            name + "(-1)" * (lead < 0 and (op, name, 0) in self.drivers)
            for op, name, lead in self.states
        ]

    def levels(self, steady: np.ndarray) -> np.ndarray:
        """The states at the steady state."""
        return np.append(
            steady[self.stock_rows + self.processes], np.zeros(len(self.direct_shocks))
        )


@lru_cache(maxsize=32)
def reduction(structure: Structure) -> Reduction:
    """With the fewest states, and then few forward variables: an output's formula can add some."""
    kept: set[int] = set()
    best = Reduction(structure, kept)
    if len(best.states) <= MOST_STATES:
        for row in [i for i in best.outputs if i in structure.forward][:MOST_FORWARD]:
            other = Reduction(structure, kept | {row})
            if other.states == best.states and len(other.forward) < len(best.forward):
                best, kept = other, kept | {row}
    return best


def _at_most(most: int, things: str, names: Sequence[str]) -> None:
    if len(names) > most:
        raise MethodError(
            f"The global method takes up to {most} {things}, and this model has {len(names)}:"
            f" {quoted(names)}."
        )


def within_reach(structure: Structure) -> Reduction:
    """The reduced model, or a `MethodError` if it is too large for the global method."""
    _at_most(MOST_VARIABLES, "variables", structure.variables)
    _at_most(MOST_SHOCKS, "shocks", structure.shocks)
    reduced = reduction(structure)
    _at_most(MOST_STATES, "states", reduced.names)
    forward = [structure.variables[i] for i in reduced.forward]
    _at_most(MOST_FORWARD, "forward-looking variables", forward)
    return reduced
