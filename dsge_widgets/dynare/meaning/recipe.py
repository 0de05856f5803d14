"""How a file's numbers follow from its parameters, as one tape."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import ArgumentError, ModelError, Place, quoted
from ...model.expressions import Expr, fold, walk
from ...model.tape import Tape
from .values import Pin

_MOST_TAPES = 64


class Numbers(NamedTuple):
    parameters: list[float]
    levels: list[float]
    covariance: list[float]


@dataclass(frozen=True, eq=False)
class Recipe:
    """Formulas for the parameters, the variables' levels and the covariance's entries.

    Each parameter's formula is the node of its last assignment, which the formulas computed from
    it share. An override takes that node's place. `levels` is the steady state if `closed_form`,
    and otherwise a guess. `missing` says why a parameter that the model needs has no value.
    """

    parameters: Mapping[str, Expr]
    levels: tuple[Expr, ...]
    covariance: Mapping[tuple[int, int], Expr]
    closed_form: bool
    set_by_steady_state: frozenset[str]
    missing: Mapping[str, ModelError]
    pins: tuple[Pin, ...]
    places: Mapping[str, Place]
    """Where each name, or each pair of shocks joined by a space, got its value."""
    unchecked: bool
    """Whether a steady state that is given may fail the equations (`nocheck`)."""
    advice: str
    """What to do if no steady state is found because MATLAB code was to give it."""
    results: str
    """The name of the results file, if there is one."""
    assigned: tuple[str, ...]
    """The parameters, in the order in which they first got a value."""
    frozen: Mapping[str, int]
    """For each value that is the results file's, how many of `assigned` it may depend on."""
    _tapes: dict[tuple[str, ...], Tape] = field(default_factory=dict)

    def _tape(self, overridden: tuple[str, ...]) -> Tape:
        inputs = {self.parameters[name]: Expr("parameter", name=name) for name in overridden}

        def visit(node: Expr, args: list[Expr]) -> Expr:
            return inputs.get(node) or (Expr(node.op, tuple(args)) if args else node)

        outputs = [*self.parameters.values(), *self.levels, *self.covariance.values()]
        outputs += [pin.formula for pin in self.pins]
        return Tape(fold(outputs, visit), [], [leaf.key for leaf in inputs.values()])

    def numbers(self, overrides: Mapping[str, float]) -> Numbers:
        names = tuple(overrides)
        tape = self._tapes.get(names)
        if tape is None:
            if len(self._tapes) >= _MOST_TAPES:
                self._tapes.clear()
            tape = self._tapes[names] = self._tape(names)
        values = tape.values(list(overrides.values()))
        first = len(self.parameters)
        second = first + len(self.levels)
        third = second + len(self.covariance)
        for pin, value in zip(self.pins, values[third:]):
            if not math.isclose(value, pin.value, rel_tol=1e-14):
                raise self._unpinned(pin, overrides)
        return Numbers(values[:first], values[first:second], values[second:third])

    def frozen_by(self, parameter: str) -> list[str]:
        moved = {self.parameters[parameter]}
        for node in walk(self.parameters.values() if self.frozen else ()):
            if not moved.isdisjoint(node.args):
                moved.add(node)
        first = min(
            (i for i, name in enumerate(self.assigned) if self.parameters[name] in moved),
            default=len(self.assigned),
        )
        return [name for name, count in self.frozen.items() if first < count and name != parameter]

    def _unpinned(self, pin: Pin, overrides: Mapping[str, float]) -> ModelError:
        nodes = set(walk([pin.formula]))
        names = [name for name in overrides if self.parameters[name] in nodes]
        return ArgumentError(
            f"This MATLAB code depends on {quoted(names)}, and was read for the file's own "
            "values only. Change the value in the file.",
            pin.place,
        )
