"""The share of unpruned paths that explode."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ...api.model import Model
from ...errors import LimitError
from ..calculation import Calculation, Topic
from ..picture import Panel, Picture, curves_of
from ..wording import periods_of


def exploding_shares(
    model: Model, orders: list[int], multiples: list[float], paths: int, periods: int, seed: int
) -> pd.DataFrame:
    shares = pd.DataFrame(index=multiples, dtype=float)
    for multiple in multiples:
        scaled = model.scale_shocks(multiple)
        for order in orders:
            solution = scaled.solve(order=order)
            many = solution.simulate_many(paths, periods, seed=seed, scheme="unpruned")
            shares.loc[multiple, solution.name] = 100 * many.exploded_share
    return shares


@dataclass(frozen=True)
class Explosions(Topic):
    """The share of unpruned `paths` that explode, as all shocks grow by each of `multiples`."""

    name = "explosions"
    title = "How often unpruned paths explode"
    uses = ("length", "seed")
    offers = ("length", "seed")

    orders: Sequence[int] = (2, 3)
    multiples: Sequence[float] = (1, 5, 10, 15, 20, 25, 30)
    paths: int = 100

    def slow(self, values: Mapping[str, Any]) -> bool:
        return True

    def draw(self, calc: Calculation) -> Picture:
        live = calc.model.max_live_order
        # A model that stops at a low order has many states, and its last order simulates slowly.
        orders = [order for order in self.orders if order < live or order == live > 3]
        if len(orders) < len(self.orders):
            reason = f"A model of this size is too slow to simulate at order {max(self.orders)}."
            if not orders:
                raise LimitError(reason)
            calc.notes.append(reason)
        frame = calc.run(
            exploding_shares,
            model=calc.model,
            orders=orders,
            multiples=sorted(map(float, self.multiples)),
            paths=self.paths,
            periods=calc["length"],
            seed=calc["seed"],
        )
        curves = curves_of(frame)
        panel = Panel(
            f"Paths that explode within {calc['length']} {periods_of(calc.model)}",
            "size of the shocks, times the model's own",
            "% of paths",
            curves,
            if_flat="" if frame.to_numpy().any() else "No path explodes",
            guides=[replace(curve, name="", dots=True) for curve in curves],
            limits=(-4, 104),
        )
        note = f"Each dot counts {self.paths} paths from the deterministic steady state."
        return Picture([panel], [f"{note} Pruned paths never explode."])
