"""A rule that misses its equations is mended or refused."""

from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw
from dsge_widgets.solvers.algebra import sylvester
from dsge_widgets.solvers.perturbation import first_order

FAULTS = Path(__file__).parents[2] / "data" / "faults"


def path(order):
    return dw.load("recursive_utility").calibrate().solve(order).simulate(periods=30, seed=0)


def test_a_spoilt_saddle_path_is_refined(monkeypatch):
    expected, saddle_path = path(2), first_order.saddle_path
    monkeypatch.setattr(first_order, "saddle_path", lambda system: saddle_path(system) * 1.0001)
    np.testing.assert_allclose(path(2), expected, rtol=0, atol=1e-11)


def test_a_first_order_that_cannot_be_refined_is_refused(monkeypatch):
    saddle_path = first_order.saddle_path
    monkeypatch.setattr(first_order, "saddle_path", lambda system: saddle_path(system) * 1.0001)
    monkeypatch.setattr(first_order, "linear_gaps", lambda system, slopes: 0 * slopes)
    with pytest.raises(dw.ModelError, match="first-order rule cannot be found in floating point"):
        path(1)


@pytest.mark.parametrize("degree", range(6))
@pytest.mark.parametrize("factor", [1.001, np.nan])
def test_a_spoilt_sylvester_solution_is_caught_at_every_degree(degree, factor, monkeypatch):
    expected, quickly = path(5), sylvester.Sylvester._quickly

    def spoilt(self, known, own):
        return quickly(self, known, own) * (factor if own == degree else 1)

    monkeypatch.setattr(sylvester.Sylvester, "_quickly", spoilt)
    np.testing.assert_allclose(path(5), expected, rtol=0, atol=1e-11)


def test_doubling_is_mended_where_the_transition_cannot_be_squared(monkeypatch):
    """The roots are 0.9 and 0.1, and their eigenvectors are nearly parallel."""
    monkeypatch.setattr(sylvester, "_LARGEST_DIRECT", 0)
    to = np.array([[1, 100.0], [1, 100.01]])
    motion, feedback = np.linalg.solve(to, np.diag([0.9, 0.1]) @ to), np.array([[0.5]])
    known = np.array([[1.0], [2.0]])
    found = sylvester.Sylvester(motion, feedback, 1).solve(known, 1)
    sums = np.linalg.solve(to, np.diag([0.9 / 0.55, 0.1 / 0.95]) @ to @ known)
    np.testing.assert_allclose(found, sums, rtol=1e-7)


@pytest.mark.parametrize("order", [2, 3, 5])
def test_terms_that_cancel_to_nothing_are_refused(order):
    with pytest.raises(dw.ModelError, match=r"order 2 cannot be found .* Solve at order 1"):
        dw.load(FAULTS / "ill_conditioned.mod").solve(order)


def test_a_steady_state_too_small_for_floating_point():
    with pytest.raises(dw.ModelError, match=r"`EV` is 1e-236, too small .* its steady state"):
        dw.load(FAULTS / "ez_levels_underflow.mod").solve(3)


@pytest.mark.parametrize("start", ["", "initval; sd = 0.1; end;"])
def test_a_square_at_zero_is_blamed_on_its_slope(start):
    """From 0.1, the search for the steady state stops a little short of zero."""
    equations = "y = sd*u;\nsd^2 = v;\nv = 0.9*v(-1) + e;"
    model = dw.parse(f"var y sd v; varexo e u; model; {equations} end; {start}")
    with pytest.raises(dw.ModelError, match=r"line 2: .* a slope of zero in `sd`"):
        model.solve(1)
