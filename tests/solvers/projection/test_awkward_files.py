"""On files that are easy to get wrong, the truth is right or is refused with a reason."""

import numpy as np
import pytest
from support.small_models import DATA

import dsge_widgets as dw

FAULTS = DATA / "faults"


def test_an_ill_conditioned_model_is_refused_and_its_view_still_draws():
    model = dw.load(FAULTS / "ill_conditioned.mod")
    for _ in range(2):  # The second refusal is the remembered one.
        with pytest.raises(dw.ModelError, match="^[^:]*: its equations are too ill-conditioned"):
            model.solve(method="global")
    assert list(dw.views.responses(model).data.columns.levels[0]) == ["order 1"]


@pytest.mark.parametrize(
    ("name", "variable", "response"),
    [
        ("scaling_wrong_numbers", "infl", [-0.004441825, -0.002220913, -0.001110456]),
        ("scaling_false_refusal", "c", [-0.01040333, -0.005320917, -0.002768759]),
        ("log_of_negative_ratio", "change", [-0.05, -0.025, -0.0125]),
        ("external_cdf", "failed", [0.003983257, 0.001991629]),
    ],
)
def test_with_small_shocks_the_truth_is_dynares_first_order(name, variable, response):
    truth = dw.load(FAULTS / f"{name}.mod").scale_shocks(1e-3).solve(method="global")
    found = 1e3 * truth.irf("u", len(response))[variable]
    np.testing.assert_allclose(found, response, rtol=1e-3)


@pytest.mark.parametrize("rho", [0.5, 0.95])
def test_moments_of_a_variable_that_bends_more_than_the_equations(rho):
    equations = f"x = {rho}*x(-1) + e; y = exp(2*x); z = max(0, x);"
    model = f"var x y z; varexo e; model; {equations} end; shocks; var e; stderr 0.1; end;"
    with pytest.warns(dw.ModelWarning, match="kink"):
        moments = dw.parse(model).solve(method="global").moments()
    variance = 0.01 / (1 - rho**2)
    truths = {
        ("y", "mean"): np.exp(2 * variance),
        ("y", "std"): np.sqrt(np.exp(4 * variance) * np.expm1(4 * variance)),
        ("z", "mean"): np.sqrt(variance / (2 * np.pi)),
    }
    for (name, moment), truth in truths.items():
        error = moments.loc[name, f"{moment}_se"]
        assert abs(moments.loc[name, moment] - truth) < 4 * error < 0.1 * truth
