"""Evaluates a tape on truncated power series, one degree at a time.

The degree-k part of any step is linear in the degree-k parts of its arguments, plus a *source*
made of lower parts alone. All sources are found in one batch and carried to the outputs by the
tape's sensitivities, so the number of NumPy calls does not grow with the number of equations.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ...model.functions import UNARY, binomials
from ...model.tape import Step, Tape, dense
from .monomials import Basis, Series


class _Plan:
    """The nonlinear steps of a tape. Each has a source of the form left * right."""

    def __init__(self, tape: Tape) -> None:
        self.functions: list[Step] = []
        self.products: list[Step] = []
        active = tape.active
        for step in tape.steps:
            op, _, a, b = step
            if a in active and (op == "^" or (b < 0 and UNARY[op].curved)):
                self.functions.append(step)
            elif b in active and (op == "/" or (op == "*" and a in active)):
                self.products.append(step)
        # c = a / b has the source -(c * b) / b0.
        left = [a for _, _, a, _ in self.functions]
        left += [out if op == "/" else a for op, out, a, _ in self.products]
        right = [b for _, _, _, b in self.products]
        self.operands = np.array([active[slot] for slot in left + right], dtype=int)
        sources = [active[out] for _, out, _, _ in self.functions + self.products]
        self.sources = np.array(sources, dtype=int)


_plan = lru_cache(maxsize=32)(_Plan)


def nonlinear_steps(tape: Tape) -> int:
    return len(_plan(tape).sources)


def _taylor(step: Step, slots: list[float], order: int) -> tuple[float, list[float]]:
    """(s, c) such that the step is c[0] h + c[1] h^2 + ... in h = s * (change in its argument)."""
    op, out, a, b = step
    x = slots[a]
    try:
        if op != "^":
            return 1 / x if UNARY[op].relative else 1.0, UNARY[op].taylor(x, order)
        power = slots[b]
        terms = binomials(power, order)
        if abs(x) > 1e-200 and not (power.is_integer() and 0 <= power <= order):
            return 1 / x, [slots[out] * term for term in terms]
        return 1.0, [c and c * math.pow(x, power - j) for j, c in enumerate(terms, start=1)]
    except (ValueError, ArithmeticError):
        return 1.0, [math.nan] * order


class Expansion:
    """The outputs of a tape as series. Call `accept` and `sources` in turn, from degree 1."""

    def __init__(
        self, tape: Tape, slots: list[float], sensitivities: Any, basis: Basis, order: int
    ) -> None:
        plan = _plan(tape)
        self._basis = basis
        self._functions = len(plan.functions)
        self._count = len(plan.sources)
        taylor = [_taylor(step, slots, order) for step in plan.functions]
        self._taylor = np.array([terms for _, terms in taylor]).reshape(-1, order).T
        scales = [scale for scale, _ in taylor] + [1.0] * len(plan.products)
        scales += [-1 / slots[b] if op == "/" else 1.0 for op, _, _, b in plan.products]
        operands = dense(sensitivities[plan.operands]).T * np.array(scales)
        self._from_inputs = operands[: tape.moving_count]
        self._from_sources = operands[plan.sources]
        self.to_outputs = dense(sensitivities[tape.output_rows][:, plan.sources]).T
        """Sources times this matrix are the nonlinear terms of the outputs."""
        none = np.empty(0)
        self._left: Series = [none]
        self._right: Series = [none]
        self._powers: dict[int, Series] = {1: [none]}
        self._sources = none

    def accept(self, inputs: np.ndarray) -> None:
        """Take the next part of the moving inputs."""
        degree, functions = len(self._left), self._functions
        operands = inputs @ self._from_inputs
        if degree > 1:
            operands += self._sources @ self._from_sources
        self._left.append(operands[:, : self._count])
        argument = self._powers[1]
        argument.append(operands[:, :functions])
        # A function's source is h * (c[1] h + c[2] h^2 + ...).
        factor = argument[degree] * self._taylor[1]
        for j in range(2, degree + 1):
            power = self._basis.product(argument, self._powers[j - 1], degree, lowest=j - 1)
            self._powers.setdefault(j, [np.empty(0)] * j).append(power)
            factor += power * self._taylor[j]
        self._right.append(np.concatenate([factor, operands[:, self._count :]], axis=1))

    def sources(self) -> np.ndarray:
        """The sources of the next degree, a column a nonlinear step."""
        self._sources = self._basis.product(self._left, self._right, len(self._left))
        return self._sources

    def singular_outputs(self) -> np.ndarray:
        """The outputs that use a step whose higher derivatives do not exist."""
        broken = ~np.isfinite(self._taylor).all(axis=0)
        return np.flatnonzero((self.to_outputs[: self._functions][broken] != 0).any(axis=0))


def expand(tape: Tape, slots: list[float], basis: Basis, inputs: Series) -> Series:
    """The series of the outputs, given that of the moving inputs around the point `slots`."""
    order = len(inputs) - 1
    sensitivities = tape.sensitivities(slots)
    slopes = dense(sensitivities[tape.output_rows][:, : tape.moving_count]).T
    outputs = [np.array([[slots[slot] for slot in tape.outputs]]), inputs[1] @ slopes]
    expansion = Expansion(tape, slots, sensitivities, basis, order)
    for degree in range(2, order + 1):
        expansion.accept(inputs[degree - 1])
        outputs.append(inputs[degree] @ slopes + expansion.sources() @ expansion.to_outputs)
    return outputs


def exponential(basis: Basis, series: Series) -> Series:
    """exp of a series with no constant, from d·e_d = Σ i·s_i·e_{d-i}."""
    slopes = [degree * part for degree, part in enumerate(series)]
    result = [np.ones_like(series[0]), series[1]]
    for degree in range(2, len(series)):
        result.append(series[degree] + basis.product(slopes, result, degree) / degree)
    return result


def logarithm(basis: Basis, series: Series) -> Series:
    """log of a series whose constant is one: `exponential`, solved the other way."""
    slopes = [np.zeros_like(series[0]), series[1]]
    for degree in range(2, len(series)):
        slopes.append(degree * series[degree] - basis.product(slopes, series, degree))
    return [part / max(degree, 1) for degree, part in enumerate(slopes)]
