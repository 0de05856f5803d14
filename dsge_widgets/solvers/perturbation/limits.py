"""How large a perturbation may be, judged from the model's dimensions before any work."""

from functools import lru_cache

from ...errors import ArgumentError, LimitError
from ...model.structure import Structure
from ..algebra.monomials import size
from ..algebra.series import nonlinear_steps

HIGHEST_ORDER = 8
MOST_BYTES = 2e9
MOST_LIVE_BYTES = 2.5e8
"""Time goes with the size of the arrays; a solve of this size takes a fraction of a second."""


@lru_cache(maxsize=256)
def memory(structure: Structure, order: int) -> float:
    """An upper estimate of the bytes that a solve needs."""
    n, forward, shocks = len(structure.variables), len(structure.forward), len(structure.shocks)
    now = len(structure.states) + shocks + 1
    total = 20 * n * n
    if order > 1:
        steps, count = nonlinear_steps(structure.tape), now + shocks
        total += 3 * steps * len(structure.tape.active)
        total += size(count, order) * (2 * steps + 3 * n + count)
        total += size(count, order - 1) * (8 * steps + count * (2 * forward + 12))
        total += 4 * now**order * forward
    return 8.0 * total


def highest_order(structure: Structure, most_bytes: float = MOST_BYTES) -> int:
    fitting = (k for k in range(1, HIGHEST_ORDER + 1) if memory(structure, k) <= most_bytes)
    return max(fitting, default=1)


def check_order(structure: Structure, order: int) -> None:
    if not 1 <= order <= HIGHEST_ORDER:
        raise ArgumentError(f"The order must be from 1 to {HIGHEST_ORDER}, not {order}.")
    if (needed := memory(structure, order)) > MOST_BYTES:
        raise LimitError(
            f"Order {order} would need about {needed / 1e9:,.0f} GB for {len(structure.states)}"
            f" states and {len(structure.shocks)} shocks, and the limit is {MOST_BYTES / 1e9:.0f}"
            f" GB. The highest order for this model is {highest_order(structure)}."
        )
