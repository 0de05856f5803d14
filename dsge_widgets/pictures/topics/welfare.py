"""The welfare cost of risk against a parameter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...api.solution import Solution
from ...errors import position
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture, curves_by_panel
from ..wording import caption
from .shared.sweeps import mark_sweep, swept

_TITLES = {
    "conditional": "Cost from the steady state",
    "unconditional": "Cost on average, in the long run",
}


def cost(solution: Solution, kinds: list[str]) -> tuple[dict, str]:
    costs = solution.welfare_cost()
    return {kind: 100 * costs[kind] for kind in kinds}, costs.attrs["note"]


@dataclass(frozen=True)
class Welfare(Topic):
    """The welfare cost of risk at `points` values of the parameter `over`, across its slider.

    `quantities` are rows of `Solution.welfare_cost`.
    """

    name = "welfare"
    title = "The welfare cost of risk"
    tab = "Welfare"
    uses = ("order", "over", "method")
    offers = ("order", "over")
    needs_solution = False

    compare: Sequence[Approximation] = (1, "order", "method", "truth")
    quantities: Sequence[str] = tuple(_TITLES)
    points: int = 13

    def slow(self, values: Mapping[str, Any]) -> bool:
        return True

    def draw(self, calc: Calculation) -> Picture:
        for kind in self.quantities:
            position(kind, _TITLES, "welfare cost")
        need = "A welfare cost needs lifetime utility, and its slope in the log of all consumption."
        calc.require(need, utility=calc.model.has_utility, utility_slope=calc.model.has_utility)
        frame = swept(calc, self.compare, self.points, cost, kinds=list(self.quantities))
        across = caption(calc.model, calc["over"])
        panels = [
            Panel(_TITLES[kind], across, "% of consumption", curves, True, "It does not move")
            for kind, curves in curves_by_panel(frame).items()
        ]
        note = (
            "The rise in consumption, at every date, that would leave the household as well off as "
            "at the deterministic steady state with no risk."
        )
        return Picture(panels, [note, *mark_sweep(calc, frame, panels)])
