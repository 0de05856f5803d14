"""Draws lessons/pictures/: for each page of the course, a few curves from its own model."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import dsge_widgets as dw
from dsge_widgets.pictures.palette import HUES, STROKES

FOLDER = Path(__file__).parents[1] / "lessons" / "pictures"
WIDTH, HEIGHT, MARGIN = 320, 180, 22
Curves = dict[str, ArrayLike]
"""Heights at even steps, by stroke."""


def sketches() -> Iterator[tuple[str, Curves]]:
    growth, mirman, risk = map(dw.load, ["growth", "brock_mirman", "long_run_risk"])
    production = dw.load("recursive_volatility")

    def rule(solution: dw.Solution, low: float, high: float) -> ArrayLike:
        return solution.policy({"K": np.linspace(low, high, 60)})["K"]

    def premia(models: list[dw.Model], **options: object) -> ArrayLike:
        return [m.solve(**options).asset_prices().loc["risk_premium"].iloc[0] for m in models]

    exact = mirman.solve(method="exact")
    tangent = {"truth": rule(exact, 0.01, 0.45), "order-1": rule(mirman.solve(1), 0.01, 0.45)}
    yield "00_perturbation", tangent
    orders = {f"order-{k}": rule(mirman.solve(k), 0.01, 0.55) for k in (2, 3, 4)}
    yield "01_brock_mirman", {"truth": rule(exact, 0.01, 0.55), **orders}
    calm = {f"order-{k}": growth.solve(k).simulate(np.zeros(150))["k"] for k in (1, 2)}
    yield "02_precautionary_saving", calm
    paths = {k: risk.solve(k).conditional_prices(periods=200, seed=3) for k in (1, 2, 3)}
    yield "03_risk_premia", {f"order-{k}": path["risk_premium"] for k, path in paths.items()}
    lasting = [risk.calibrate(phi=phi) for phi in np.linspace(0.95, 0.997, 16)]
    methods = {
        "lognormal": premia(lasting, method="lognormal"),
        "order-2": premia(lasting, order=2),
    }
    yield "04_lognormal", methods
    shaken = {f"order-{k}": production.solve(k).irf("e_s", 200)["k"] for k in (2, 3)}
    yield "05_volatility_shocks", shaken

    wild = growth.calibrate(sigma=0.2).solve(2)
    tame, loose = (wild.simulate_many(40, 120, seed=1, scheme=s) for s in ("pruned", "unpruned"))
    worst = loose.exploded_at.argmax()
    pruned = tame["k"][worst]
    reach = 1.6 * (pruned - pruned[0]).abs().max()
    seen = loose["k"][worst].where(((loose["k"][worst] - pruned[0]).abs() < reach).cummin())
    yield "06_pruning", {"pruned": pruned, "unpruned": seen}

    parts = growth.solve(3).irf_parts("e_a", 120, 5).xs("k", axis=1, level=1).iloc[:, :3]
    scaled = parts / parts.abs().max()
    yield "07_moving_average", {f"order-{k + 1}": scaled.iloc[:, k] for k in range(3)}
    sizes = np.linspace(-10, 10, 80)
    errors = {k: growth.solve(k).euler_errors("e_a", sizes).iloc[0].abs() for k in (1, 2, 3)}
    yield "08_accuracy", {f"order-{k}": np.log(error) for k, error in errors.items()}
    averse = [production.calibrate(gamma=gamma).solve(3) for gamma in (5, 15, 30)]
    fan = {f"series-{i}": s.irf("e_s", 200)["c"] for i, s in enumerate(averse, start=1)}
    yield "09_explorer", fan
    cycle = dw.load("hansen").solve(1)
    moves = cycle.irf(cycle.model.shocks[0], 60)
    yield "10_your_own_model", {f"series-{i}": moves[v] for i, v in enumerate("yck", start=1)}

    habits = [dw.load("jermann").calibrate(h=h) for h in np.linspace(0, 0.82, 20)]
    free = premia([model.calibrate(xi=0) for model in habits], order=2)
    yield "11_habits", {"series-1": premia(habits, order=2), "series-2": free}
    tree = dw.load("disasters")
    rare = tree.solve(method="exact").simulate(periods=120, seed=4)
    yield "12_disasters", {"series-1": rare["dc"].cumsum()}
    walks = [risk.calibrate(psi=1, phi_x=0, omega=0, gamma=g) for g in np.linspace(1, 50, 20)]
    yield "13_welfare", {"series-3": [m.solve(2).welfare_cost().iloc[0] for m in walks]}
    sticky = [dw.load("sticky_prices").calibrate(phi=phi).solve(3) for phi in (0, 20, 100)]
    slumps = {f"series-{i}": s.irf("e_s", 24)["y"] for i, s in enumerate(sticky, start=1)}
    yield "14_recessions", slumps


def svg(curves: Curves) -> str:
    heights = np.array(list(curves.values()), dtype=float)
    low, high = np.nanmin(heights), np.nanmax(heights)
    rows = HEIGHT - MARGIN - (heights - low) / (high - low) * (HEIGHT - 2 * MARGIN)
    across = np.linspace(MARGIN, WIDTH - MARGIN, heights.shape[1])
    lines = []
    for name, row in zip(curves, rows):
        hue, dash, width = STROKES[name]
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across, row) if np.isfinite(y))
        style = f'stroke="{HUES[hue][0]}" stroke-width="{1.3 * width:g}" stroke-dasharray="{dash}"'
        lines.append(f'<polyline {style} points="{points}"/>\n')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" fill="none"'
        f' stroke-linecap="round" stroke-linejoin="round">\n{"".join(lines)}</svg>\n'
    )


if __name__ == "__main__":
    for name, curves in sketches():
        (FOLDER / f"{name}.svg").write_text(svg(curves), encoding="utf-8")
