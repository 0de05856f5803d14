"""Every quick way to a path gives the path of the plain recursion."""

from pathlib import Path

import numpy as np
import pytest
from scipy import special

import dsge_widgets as dw
from dsge_widgets.solvers.algebra import lyapunov

FAULTS = Path(__file__).parents[1] / "data" / "faults"


@pytest.mark.parametrize("rho", [0.9, 0.9999])
def test_a_long_exact_path_run_in_stretches(rho):
    """At 0.9999 the joins never close, and the plain recursion takes over."""
    solution = dw.load("brock_mirman").calibrate(rho=rho).solve(method="exact")
    plain = solution.simulate_many(2, 4200, seed=0)["K"][0]
    np.testing.assert_allclose(solution.simulate(periods=4200, seed=0)["K"], plain, rtol=1e-12)


def test_a_shortened_rule_keeps_its_terms_of_risk():
    (equation,) = dw.load("growth").solve(3).rule_latex("c", max_terms=5)
    assert equation.count(r"\sigma^{2}") == 2 and r"\cdots" in equation


@pytest.mark.parametrize("periods", [4, 40, 3000])
def test_an_ill_conditioned_transition(periods):
    """Its entries reach 2e7 and its roots are 1/3 and 0, which leaves about five digits."""
    solution = dw.load(FAULTS / "ill_conditioned.mod").solve(1)
    response = solution.irf("u", periods)["land"][:4]
    np.testing.assert_allclose(response, 0.0668667 / 3 ** np.arange(4), atol=2e-6)
    paths = (solution.simulate(periods=periods, seed=0, scheme=s) for s in ("pruned", "unpruned"))
    np.testing.assert_allclose(*(path["land"] for path in paths), atol=1e-5)
    expected = [0.5, 0.0668667 / np.sqrt(8 / 9), 1 / 3]
    np.testing.assert_allclose(solution.moments().loc["land"], expected, rtol=1e-4)


def test_a_repeated_root_near_one():
    """(1 - 0.99 L)^4 x = e. Squaring its companion matrix loses digits at lags of hundreds."""
    model = dw.parse("""var x; varexo e; model; x = 3.96*x(-1) - 5.8806*x(-2) + 3.881196*x(-3)
        - 0.96059601*x(-4) + e; end; shocks; var e = 1; end;""")
    lags = np.arange(6000)
    expected = special.comb(lags + 3, 3) * 0.99**lags
    solution = model.solve(1)
    np.testing.assert_allclose(solution.irf("e", 2000)["x"], expected[:2000], atol=0.1)
    assert solution.moments().loc["x", "std"] == pytest.approx(np.linalg.norm(expected), rel=1e-6)


def test_a_lyapunov_sum_that_misses_is_replaced_or_refused(monkeypatch):
    motion, source = np.array([[0.5, 0.3], [-0.2, 0.9]]), np.eye(2)
    monkeypatch.setattr(lyapunov, "_by_doubling", lambda motion, source: source)
    found = lyapunov.lyapunov(motion, source)
    np.testing.assert_allclose(found, motion.T @ found @ motion + source)
    monkeypatch.setattr("scipy.linalg.solve_discrete_lyapunov", lambda *_: source)
    with pytest.raises(dw.ModelError, match="ill-conditioned"):
        lyapunov.lyapunov(motion, source)
