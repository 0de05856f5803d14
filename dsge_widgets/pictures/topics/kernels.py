"""The kernels of the nonlinear moving average (Lan and Meyer-Gohde 2011)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...api.solution import Solution
from ...errors import LimitError
from ..calculation import Calculation, Topic
from ..picture import Heat, Panel, Picture, curves_of
from ..wording import heading, periods_of, the_shock, unit_of


def weights(solution: Solution, variable: str, shock: str, lags: int, scale: float) -> pd.DataFrame:
    return scale * solution.kernel(variable, shock, lags=lags).to_frame("first order")


def risk_weights(
    solution: Solution, variable: str, shock: str, lags: int, scale: float
) -> pd.DataFrame:
    return scale * solution.risk_kernel(variable, shock, lags=lags).to_frame("risk")


def kernel(
    solution: Solution, variable: str, shocks: list[str], lags: int, last_lag: int, scale: float
) -> pd.DataFrame:
    return scale * solution.kernel(variable, *shocks, lags=lags, last_lag=last_lag)


@dataclass(frozen=True)
class Kernels(Topic):
    """A variable's weights on past shocks: a curve at first order, a heat map at second or third.

    With a `second_shock` that differs from `shock` the map is a cross kernel. The third-order
    kernel has `shock` once more, at `last_lag`.
    """

    name = "kernels"
    title = "Moving-average kernels"
    tab = "Kernels"
    uses = ("kernel", "variable", "shock", "second_shock", "last_lag", "lags")
    offers = ("kernel", "variable", "shock", "second_shock", "last_lag")

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        unused = {"third": (), "second": ("last_lag",)}
        return unused.get(values["kernel"], ("second_shock", "last_lag"))

    def draw(self, calc: Calculation) -> Picture:
        model, variable, kind, shock = (
            calc.model,
            calc["variable"],
            calc["kernel"],
            calc["shock"],
        )
        unit, periods = unit_of(model, variable), periods_of(model)
        order = {"first": 1, "second": 2}.get(kind, 3)
        if order > model.max_live_order:
            raise LimitError(
                f"This kernel needs order {order}, and a model of this size is too slow at it."
            )
        shared = {
            "solution": calc.solve(order),
            "variable": variable,
            "lags": calc["lags"],
            "scale": unit.factor,
        }
        named = the_shock(model, shock)
        title = heading(model, variable)
        centre = "about the stochastic steady state"
        if kind in ("first", "risk"):
            frame = calc.run(weights if kind == "first" else risk_weights, shock=shock, **shared)
            panel = Panel(
                title,
                f"lag of {named}, {periods}",
                f"{unit.short} per unit",
                curves_of(frame),
                True,
            )
            panel.if_flat = "Zero at every lag"
            what = "The weight" if kind == "first" else "The change that risk makes to the weight"
            return Picture([panel], [f"{what} on one unit of {named} at each lag, {centre}."])
        second = calc["second_shock"]
        other = the_shock(model, second)
        shocks = [shock, second, shock][:order]
        frame = calc.run(kernel, shocks=shocks, last_lag=calc["last_lag"], **shared)
        heat = Heat(
            title,
            f"lag of {other}, {periods}",
            f"lag of {named}, {periods}",
            f"{unit.short} per unit of each shock",
            frame,
        )
        pair = f"values of {named}" if second == shock else f"{named} and {other}"
        third = f", and {named} at lag {calc['last_lag']}" if order == 3 else ""
        note = f"The weight on the product of {pair} at two lags{third}, {centre}."
        return Picture([heat], [note])
