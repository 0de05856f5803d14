"""A tape on arrays that broadcast, with the derivatives of its outputs' expectations.

Each shock has an array axis of its own, and the last axis runs over points. A step then costs only
as much as the shocks that it depends on.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...model.functions import BINARY, UNARY
from ...model.tape import Step, Tape


def _exprel(x: Any) -> Any:
    x = x + 1e-300  # Zero gives one. This is several times quicker than SciPy's.
    return np.expm1(x) / x


def _exprel_slope(x: Any, _: Any, value: Any) -> Any:
    return np.where(np.abs(x) < 1e-5, 0.5 + x / 3, value + (1 - value) / x)


_Slope = Callable[[Any, Any, Any], Any]
_SLOPES: dict[str, Sequence[_Slope]] = {
    "+": (lambda a, b, c: 1, lambda a, b, c: 1),
    "-": (lambda a, b, c: 1, lambda a, b, c: -1),
    "*": (lambda a, b, c: b, lambda a, b, c: a),
    "/": (lambda a, b, c: 1 / b, lambda a, b, c: -c / b),
    "^": (lambda a, b, c: b * np.power(a, b - 1), lambda a, b, c: c * np.log(a)),
    "max": (lambda a, b, c: a > b, lambda a, b, c: a <= b),
    "min": (lambda a, b, c: a < b, lambda a, b, c: a >= b),
    "neg": (lambda a, b, c: -1,),
    "exp": (lambda a, b, c: c,),
    "log": (lambda a, b, c: 1 / a,),
    "exprel": (_exprel_slope,),
}


def _function(op: str) -> Callable[..., Any]:
    return _exprel if op == "exprel" else (UNARY.get(op) or BINARY[op]).array


def _slope(op: str, side: int) -> _Slope:
    if op in _SLOPES:
        return _SLOPES[op][side]
    if op in BINARY:
        return lambda a, b, c: 0

    def by_difference(a: Any, b: Any, c: Any) -> Any:
        step = 1e-7 * np.where(a == 0, 1e-3, np.abs(a))
        return (_function(op)(a + step) - c) / step

    return by_difference


def _summed_to(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    axes = tuple(i for i, size in enumerate(shape[:-1]) if size < array.shape[i])
    return array.sum(axis=axes, keepdims=True) if axes else array


class ArrayTape:
    """Derivatives are in the tape's moving inputs. Its first `varying` inputs may be arrays."""

    def __init__(self, tape: Tape, varying: int) -> None:
        self._tape, self._varying = tape, varying
        arrays = set(range(varying))
        self._program = []
        for op, out, a, b in tape.steps:
            if a in arrays or b in arrays:
                arrays.add(out)
                self._program.append((_function(op), out, a, b))
        self._sweeps = [self._sweep(output, tape.steps) for output in tape.outputs]

    def _sweep(self, output: int, steps: list[Step]) -> list[tuple[_Slope, int, int, int, int]]:
        needed, sweep = {output}, []
        for op, out, a, b in reversed(steps):
            for side, argument in enumerate((a, b) if out in needed else ()):
                if argument in self._tape.active:
                    needed.add(argument)
                    sweep.append((_slope(op, side), argument, out, a, b))
        return sweep

    def constants(self, fixed: list[float]) -> list[Any]:
        """The slots that do not vary."""
        return self._tape.run([1.0] * self._varying + fixed)

    def run(self, inputs: Sequence[np.ndarray], constants: list[Any]) -> list[Any]:
        """Every slot."""
        slots = [*inputs, *constants[self._varying :]]
        for function, out, a, b in self._program:
            slots[out] = function(slots[a]) if b < 0 else function(slots[a], slots[b])
        return slots

    def outputs(self, slots: list[Any]) -> list[Any]:
        return [slots[slot] for slot in self._tape.outputs]

    def gradient(self, slots: list[Any], row: int, weights: np.ndarray) -> dict[int, np.ndarray]:
        """By moving input: the derivative, point by point, of an output's weighted sum."""
        found = {self._tape.outputs[row]: weights}
        for slope, argument, out, a, b in self._sweeps[row]:
            factor = slope(slots[a], slots[b], slots[out])
            if isinstance(factor, int):
                term = _summed_to(found[out], slots[argument].shape)
                term = term if factor == 1 else factor * term
            else:
                term = _summed_to(found[out] * factor, slots[argument].shape)
            found[argument] = found[argument] + term if argument in found else term
        return {slot: term for slot, term in found.items() if slot < self._tape.moving_count}


array_tape = lru_cache(maxsize=32)(ArrayTape)
