"""The papers' figures, and the docs page that lists them."""

from pathlib import Path

import pytest

import dsge_widgets as dw
from dsge_widgets.replication import figures


@pytest.mark.parametrize("section", figures.SECTIONS)
def test_each_figure_is_reproduced_and_listed(section):
    page = (Path(__file__).parents[2] / "docs" / "published-figures.md").read_text(encoding="utf-8")
    figures = list(section())
    assert len(figures) > 10
    for name, reference, ours, tolerance in figures:
        assert abs(ours - reference) <= tolerance, name
        listed = page.partition(f"| {name} | {reference:.7g} | ")[2].partition(" |")[0]
        assert float(listed) == pytest.approx(ours, rel=1e-5), name


def test_second_order_constants_of_example_one():
    solution, names = figures.example_one().solve(2), ["c", "v", "rf", "k"]
    constants = solution.rule().loc["σ^2", names].tolist()
    assert constants == pytest.approx([-0.58083, -8.26517, -0.00023, 0.01381], abs=1e-5)
    rest = (solution.stochastic_steady_state - solution.steady_state)[names].tolist()
    assert rest == pytest.approx([0.03769, -8.22749, -0.00681, 0.86557], abs=1e-5)


def test_figure_five_is_the_simulated_correlation_and_falls_with_the_elasticity():
    model = dw.load("variance_growth")
    correlations = [
        figures.consumption_variance(model.calibrate(gamma=1 / psi))["correlation"]
        for psi in (0.2, 0.5, 1.5)
    ]
    assert max(correlations) < 0
    paths = model.solve(method="lognormal").simulate_many(200_000, 1, seed=0)
    assert paths["c"].loc[0].corr(paths["s2"].loc[0]) == pytest.approx(correlations[0], abs=0.009)
