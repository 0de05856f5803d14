"""The recursive structure of a model: which equation sets which variable, and from what."""

from collections.abc import Iterable
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .expressions import Key, symbols
from .structure import Equation, Structure


class Blocks:
    """Pairs each variable with an equation. Variables are indices into `structure.variables`."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        index = {name: i for i, name in enumerate(structure.variables)}
        self._symbols = [symbols(equation.residual) for equation in structure.equations]
        incidence = np.zeros((len(index), len(index)), dtype=bool)
        for row, keys in enumerate(self._symbols):
            incidence[row, [index[name] for op, name, _ in keys if op == "variable"]] = True
        rows = csgraph.maximum_bipartite_matching(sparse.csr_matrix(incidence))
        rows[rows < 0] = np.setdiff1d(np.arange(len(index)), rows)
        self.rows: np.ndarray = rows
        """The equation of each variable."""
        self._graph = sparse.csr_matrix(incidence[rows])

    def equation(self, variable: int) -> Equation:
        return self.structure.equations[self.rows[variable]]

    def symbols(self, variable: int) -> list[Key]:
        """The symbols in a variable's equation."""
        return self._symbols[self.rows[variable]]

    def closure(self, variables: Iterable[int]) -> list[int]:
        """The variables and all that they depend on."""
        reached: set[int] = set()
        for variable in variables:
            reached.update(csgraph.breadth_first_order(self._graph, variable)[0].tolist())
        return sorted(reached)

    @cached_property
    def groups(self) -> list[np.ndarray]:
        """The sets of variables that are determined together."""
        count, labels = csgraph.connected_components(self._graph, connection="strong")
        return [np.flatnonzero(labels == label) for label in range(count)]

    @cached_property
    def exogenous(self) -> list[int]:
        """The variables that follow from the past and the shocks, with no expectations."""
        count = len(self.rows)
        looking = {i for i in range(count) if any(lead > 0 for _, _, lead in self.symbols(i))}
        return [i for i in range(count) if looking.isdisjoint(self.closure([i]))]

    @cached_property
    def processes(self) -> list[int]:
        """The exogenous states: exogenous variables that are lagged or hit by a shock."""
        return [
            i
            for i in self.exogenous
            if i in self.structure.states or any(op == "shock" for op, _, _ in self.symbols(i))
        ]

    @cached_property
    def carried(self) -> list[Key]:
        """What else the present depends on: lags and shocks outside the processes' equations."""
        others = set(range(len(self.rows))) - set(self.processes)
        used = {key for i in others for key in self.symbols(i)}
        return [k for k in self.structure.moving if k in used and (k[0] == "shock" or k[2] < 0)]


blocks = lru_cache(maxsize=32)(Blocks)
