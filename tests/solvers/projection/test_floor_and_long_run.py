"""A variance that is floored at zero, and moments that need no simulation."""

import numpy as np
import pytest
from scipy import stats

import dsge_widgets as dw
from dsge_widgets.solvers.projection.quadrature import split_normal

FLOORED = """var y x s2; varexo e u;
model; y = 0.9*y(+1) + x(+1)^2; x = sqrt(s2(-1))*e; s2 = 0.002 + 0.8*s2(-1) + u; end;
initval; s2 = 0.01; end; shocks; var e; stderr 1; var u; stderr 0.006; end;"""


def positive_part(mean, std):
    """E max(x, 0) for a normal x."""
    return mean * stats.norm.cdf(mean / std) + std * stats.norm.pdf(mean / std)


def test_each_side_of_a_cut_is_integrated_exactly():
    cuts = np.linspace(-5.9, 5.9, 31)
    nodes, weights = split_normal(cuts, 4)
    found = (np.maximum(nodes - cuts, 0) * weights).sum(axis=0)
    np.testing.assert_allclose(found, positive_part(-cuts, 1), rtol=1e-9)
    np.testing.assert_allclose((nodes**6 * weights).sum(axis=0), 15, rtol=1e-9)


def test_the_discounted_sum_of_a_floored_variance():
    solution = dw.parse(FLOORED).solve(method="global")
    found = solution.policy({"s2": np.linspace(-0.03, 0.05, 33)})
    now, ahead = found["s2"].to_numpy(), np.arange(1, 400)[:, None]
    later = positive_part(0.01 + 0.8**ahead * (now - 0.01), 0.01 * np.sqrt(1 - 0.64**ahead))
    expected = np.maximum(now, 0) + (0.9**ahead * later).sum(axis=0)
    np.testing.assert_allclose(found["y"], expected, atol=2e-8)
    variance = positive_part(0.01, 0.01)
    assert solution.ergodic_mean["y"] == pytest.approx(10 * variance, rel=1e-6)
    assert solution.moments().loc["x", "std"] == pytest.approx(np.sqrt(variance), rel=1e-6)


@pytest.mark.parametrize("name", ["variance_growth", "jermann"])
def test_moments_agree_with_a_long_simulation(name):
    solution = dw.load(name).solve(method="global")
    exact, drawn = solution.moments(), solution.simulated_moments(600, 100)
    assert drawn.attrs["exploded_share"] == 0
    assert not exact.filter(like="_se").any(axis=None), "Nothing was simulated."
    for column in ("mean", "std", "autocorrelation"):
        assert (abs(exact[column] - drawn[column]) < 4 * drawn[f"{column}_se"]).all(), column
