"""Every quick way to a path gives the path of the plain recursion."""

import numpy as np
import pytest

import dsge_widgets as dw


@pytest.mark.parametrize("rho", [0.9, 0.9999])
def test_a_long_exact_path_run_in_stretches(rho):
    """At 0.9999 the joins never close, and the plain recursion takes over."""
    solution = dw.load("brock_mirman").calibrate(rho=rho).solve(method="exact")
    plain = solution.simulate_many(2, 4200, seed=0)["K"][0]
    np.testing.assert_allclose(solution.simulate(periods=4200, seed=0)["K"], plain, rtol=1e-12)


def test_a_shortened_rule_keeps_its_terms_of_risk():
    (equation,) = dw.load("growth").solve(3).rule_latex("c", max_terms=5)
    assert equation.count(r"\sigma^{2}") == 2 and r"\cdots" in equation
