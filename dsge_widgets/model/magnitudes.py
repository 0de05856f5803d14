"""Powers that leave the range of floating point, as Epstein-Zin utility in levels soon does."""

import math
from collections.abc import Mapping, Sequence

from ..errors import SteadyStateError, quoted
from .expressions import Expr, symbols, walk
from .printing import plain_text
from .structure import Equation
from .tape import Tape

DECADES = 300
"""Floating point reaches about this many powers of ten to either side of one."""


def extreme_power(
    equations: Sequence[Equation], values: Mapping[str, float]
) -> SteadyStateError | None:
    """An error for the first power that takes an ordinary number out of range, if any does."""
    roots = [equation.residual for equation in equations]
    powers = [node for node in walk(roots) if node.op in ("^", "exp")]
    keys, arguments = symbols(*powers), [arg for node in powers for arg in node.args]
    inputs = [0.0 if op == "shock" else values[name] for op, name, _ in keys]
    value = dict(zip(arguments, Tape(arguments, [], keys).values(inputs)))
    for node in powers:
        base = math.e if node.op == "exp" else abs(value[node.args[0]])
        if not 1e-30 < base < 1e30:
            continue
        size = value[node.args[-1]] * math.log10(base)
        if DECADES < abs(size) < math.inf and (inside := _variables(node)):
            equation = next(e for e in equations if node in walk([e.residual]))
            return _error(equation, node, inside, size, values)
    return None


def _variables(root: Expr) -> list[str]:
    return list(dict.fromkeys(name for op, name, _ in symbols(root) if op == "variable"))


def _error(
    equation: Equation, power: Expr, inside: list[str], size: float, values: Mapping[str, float]
) -> SteadyStateError:
    term = plain_text(power, 60)
    term = f"`{term}`" if term else "a power in this equation"
    others = (name for name in _variables(equation.residual) if name not in inside)
    holder = next((name for name in others if not 1e-30 < abs(values[name]) < 1e30), None)
    remedy = f"Divide {quoted(inside)} by its steady state before taking the power"
    if power.op == "exp":
        remedy = f"Subtract from {quoted(inside)} its steady state inside `exp`"
    return SteadyStateError(
        f"{f'`{holder}`' if holder else 'A term'} is too {'small' if size < 0 else 'large'} for "
        f"floating point: {term} is about 1e{size:.0f} at the steady state. {remedy}, so that the "
        "result is near 1, and undo that where the result is used.",
        equation.place,
    )
