"""How the error of perturbation changes with its order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ...errors import ArgumentError, MethodError
from ..axes import NOISE
from ..calculation import Calculation, Topic
from ..picture import Curve, Panel, Picture
from ..settings import Choice, Setting
from ..wording import TRUTHS, heading, periods_of, rate_unit, unit_of

_PRICES = {"risk_free_rate": "Risk-free rate", "risk_premium": "Risk premium"}
_COLUMNS = ["value", "benchmark", "error", "response_error", "reliable", "response_reliable"]


def by_order(
    solutions: list[Solution], quantity: str, periods: int, columns: list[str], scale: float
) -> pd.DataFrame:
    rows = {s.order: s.accuracy(periods).loc[quantity, [*columns, "against"]] for s in solutions}
    table = pd.DataFrame(rows).T.infer_objects().rename_axis("order")
    table[["value", "benchmark"]] = scale * (table[["value", "benchmark"]] - table.at[1, "value"])
    return table


@dataclass(frozen=True)
class Accuracy(Topic):
    """The effect of risk on a `quantity`, and its error and its responses', at each order.

    The orders run to `highest`, or as far as the model is fast enough. See `Solution.accuracy`.
    """

    name = "accuracy"
    title = "Accuracy by order"
    tab = "Accuracy"
    uses = ("quantity", "periods")
    offers = ("quantity",)

    highest: int = 8

    @classmethod
    def settings(cls, model: Model) -> dict[str, Setting]:
        options = {name: heading(model, name) for name in model.variables}
        options |= dict(list(_PRICES.items())[: model.has_prices + model.has_return])
        usual = model.capital or (model.main_variables or model.variables)[0]
        is_endowment = model.has_return and not model.capital
        return {"quantity": Choice(options, "risk_premium" if is_endowment else usual, "Quantity")}

    def slow(self, values: Mapping[str, Any]) -> bool:
        return True

    def draw(self, calc: Calculation) -> Picture:
        model, quantity = calc.model, calc["quantity"]
        if quantity in _PRICES:
            title, factor, unit = (
                _PRICES[quantity],
                100.0,
                rate_unit(model).replace("%", "% points"),
            )
        else:
            shown = unit_of(model, quantity)
            title, factor, unit = heading(model, quantity), shown.factor, shown.short
        solutions = [calc.solve(order) for order in range(1, self._last_order(calc) + 1)]
        frame = calc.run(
            by_order,
            solutions=solutions,
            quantity=quantity,
            periods=calc["periods"],
            columns=_COLUMNS,
            scale=factor,
        )
        orders, source = frame.index.to_numpy(dtype=float), frame["against"].iloc[0]
        values = frame[["value", "benchmark"]].to_numpy(dtype=float)
        own, true = np.where(np.abs(values) < NOISE, 0.0, values).T
        true = np.where(frame["error"] == 0, own, true)  # Not the benchmark's noise.
        curves = [
            Curve("perturbation", orders, own, "series-1"),
            Curve(source if source in TRUTHS else "a higher order", orders, true, "truth"),
        ]
        effect = Panel(title, "order", f"effect of risk, {unit}", curves, zero=True)
        effect.if_flat = (
            "It has no point of rest" if np.isnan(own).all() else "Risk does not move it"
        )
        effect.guides.append(replace(curves[0], name="", dots=True))
        notes = [
            "The effect of risk is the stochastic steady state less the deterministic one, and its "
            "error is a share of the benchmark's. A response's error is the largest gap within "
            f"{calc['periods']} {periods_of(model)} of any 1 s.d. shock, as a share of its peak.",
            *_verdict(frame),
        ]
        if (frame[["error", "response_error"]] == 0).any(axis=None):
            notes.append("Where a dot is missing, the error is too small to measure.")
        return Picture([effect, _errors(frame, orders)], notes, download=frame)

    def _last_order(self, calc: Calculation) -> int:
        """With no truth, only an order that has a higher even one above it can be judged."""
        if not isinstance(self.highest, int) or self.highest < 2:
            raise ArgumentError(f"`highest` must be an order, 2 or more, not {self.highest!r}.")
        live, method = calc.model.max_live_order, calc.truth_method()
        if method:
            calc.model.solve(method=method)
        else:
            calc.notes.append("A higher order stands in for it, which is weaker evidence.")
        last = min(self.highest, live if method else live - live % 2 - 1)
        if last < 2:
            raise MethodError(
                "This model is too large for a true solution, or for an order high enough to "
                "judge the others by."
            )
        return last


def _errors(frame: pd.DataFrame, orders: np.ndarray) -> Panel:
    curves = [
        Curve(
            name, orders, np.log10(frame[column].where(frame[column] > 0).to_numpy(float)), stroke
        )
        for name, column, stroke in (
            ("error in the effect of risk", "error", "series-2"),
            ("error in the responses", "response_error", "series-3"),
        )
    ]
    limit = Curve("a tenth: reliable below", orders[[0, -1]], np.full(2, -1.0), "guide")
    guides = [limit, *(replace(curve, name="", dots=True) for curve in curves)]
    panel = Panel("Error against the order", "order", "log₁₀ of the error's share", curves)
    heights = np.concatenate([[-1.0, 0.0], *(curve.y for curve in curves)])
    panel.guides, panel.limits = (
        guides,
        (np.floor(np.nanmin(heights) - 0.2), np.nanmax(heights) + 0.4),
    )
    panel.if_flat = "No error to measure" if np.isnan(heights[2:]).all() else ""
    return panel


def _verdict(frame: pd.DataFrame) -> list[str]:
    def since(column: str) -> str:
        failing = frame.index[~frame[column].to_numpy(dtype=bool)]
        if not len(failing):
            return "at every order"
        if failing[-1] == frame.index[-1]:
            return f"not yet at order {failing[-1]}"
        return f"from order {failing[-1] + 1}"

    if frame["error"].isna().all():
        return []
    return [
        f"Reliable, which is within a tenth: the effect of risk {since('reliable')}; the responses "
        f"{since('response_reliable')}."
    ]
