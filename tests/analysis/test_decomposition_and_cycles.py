"""Variance decompositions and HP-filtered moments, against Dynare 5.3 and closed forms."""

import json
from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

DATA = Path(__file__).parents[1] / "data" / "moments"
DYNARE = {
    name: np.array(values, dtype=float)
    for name, values in json.loads((DATA / "correlated_shocks.json").read_text("utf-8")).items()
}


@pytest.fixture(scope="module")
def linear():
    return dw.load(DATA / "correlated_shocks.mod").solve(1)


def test_decompositions_are_dynares(linear):
    """The price level has none in the long run, but has one at each horizon and once filtered."""
    table = linear.variance_decomposition()
    assert list(table) == ["e_z", "e_g", "e_p"]
    np.testing.assert_allclose(table, DYNARE["decomposition"], atol=1e-6)
    by_horizon = linear.variance_decomposition([1, 4, 40])
    np.testing.assert_allclose(by_horizon, np.vstack(DYNARE["by_horizon"]), atol=1e-8)
    np.testing.assert_allclose(linear.variance_decomposition(4), by_horizon.loc[4], atol=1e-12)
    filtered = linear.variance_decomposition(hp_filter=1600)
    np.testing.assert_allclose(filtered, DYNARE["hp_decomposition"], atol=1e-6)


def test_filtered_moments_are_dynares(linear):
    np.testing.assert_allclose(linear.covariance(hp_filter=1600), DYNARE["hp_covariance"], 1e-8)
    found = linear.autocorrelation(5, hp_filter=1600)
    np.testing.assert_allclose(found, DYNARE["hp_autocorrelation"], atol=1e-8)
    table = linear.moments(hp_filter=1600)
    np.testing.assert_allclose(table["std"] ** 2, DYNARE["hp_covariance"].diagonal(), rtol=1e-8)
    np.testing.assert_array_equal(table["mean"], linear.moments()["mean"])


@pytest.mark.parametrize("smoothing", [0.01, 6.25, 1600, 129600])
def test_cycles_have_the_filters_gain(smoothing):
    """For a slow process, a random walk and its sum. The filter leaves a root of -1 as it is."""
    model = dw.parse("""var x p q s; varexo e; model; x = 0.9999*x(-1) + e; p = p(-1) + e;
        q = q(-1) + p; s = -s(-1) + e; end; shocks; var e = 1; end;""")
    z = np.exp(1j * (np.arange(20_000) + 0.5) * np.pi / 20_000)
    gain = 1 / (1 + 1 / (smoothing * np.abs(1 - z) ** 4))
    transfers = np.abs([1 - 0.9999 * z, 1 - z, (1 - z) ** 2])
    expected = [*np.sqrt(((gain / transfers) ** 2).mean(axis=1)), np.nan]
    np.testing.assert_allclose(model.solve(1).moments(hp_filter=smoothing)["std"], expected, 1e-8)


PRODUCTS = """var y a b; varexo e u; model; y = {}; a = 0.6*a(-1) + e; b = 0.8*b(-1) + u; end;
    shocks; var e = 0.64; var u = 0.36; end;"""


@pytest.mark.parametrize(
    ("formula", "order", "variances"),
    [
        ("a + 2*b + 3*a*b", 2, [1, 4, 9]),
        ("a^2 + b", 2, [2, 1, 0]),
        ("a*b^2", 3, [1, 0, 2]),  # Given a's history, y is a on average.
        ("a^2*b^2", 4, [2, 2, 4]),
    ],
)
def test_what_belongs_to_no_single_shock(formula, order, variances):
    """`a` and `b` are independent and standard normal."""
    solution = dw.parse(PRODUCTS.format(formula)).solve(order)
    for table in (solution.variance_decomposition(), solution.variance_decomposition(80)):
        assert list(table) == ["e", "u", "interaction"]
        np.testing.assert_allclose(table.loc["y"], 100 * np.array(variances) / sum(variances), 1e-9)


def test_interaction_grows_with_the_horizon():
    table = dw.parse(PRODUCTS.format("a + a*b")).solve(2).variance_decomposition(range(1, 6))
    spread = 1 - 0.64 ** np.arange(1, 6)
    found = table.xs("y", level="variable")["interaction"]
    np.testing.assert_allclose(found, 100 * spread / (1 + spread))


def test_correlated_shocks_above_first_order():
    """u = 0.6 ξ + 0.8 ζ with e = ξ, so u² = 0.36 ξ² + 0.64 ζ² + 0.96 ξζ."""
    model = dw.parse("""var y; varexo e u off; model; y = u^2 + off; end;
        shocks; var e = 1; var u = 1; corr e, u = 0.6; end;""")
    found = model.solve(2).variance_decomposition().loc["y"]
    np.testing.assert_allclose(found, [100 * 0.36**2, 100 * 0.64**2, 0, 50 * 0.96**2])


def test_a_skewed_shock_takes_all_that_is_its_own():
    table = dw.load("disasters").solve(4).variance_decomposition().dropna()
    assert len(table) and (table >= 0).all(axis=None)
    np.testing.assert_allclose(table.sum(axis=1), 100)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: m.solve(2).moments(hp_filter=1600), "order 1 only"),
        (lambda m: m.solve(1).moments(hp_filter=0), "smoothing parameter"),
        (lambda m: m.solve(1).moments(hp_filter=True), "smoothing parameter"),
        (lambda m: m.solve(1).moments(hp_filter=[1600]), "finite number"),
        (lambda m: m.solve(1).variance_decomposition(0), "at least 1"),
        (lambda m: m.solve(1).variance_decomposition([]), "at least one"),
        (lambda m: m.solve(1).variance_decomposition(10**10), "the limit is"),
        (lambda m: m.solve(2).variance_decomposition(10**10), "the limit is"),
        (lambda m: m.solve(1).variance_decomposition(4, hp_filter=1600), "not filtered"),
        (lambda m: m.solve(method="exact").variance_decomposition(), "needs perturbation"),
    ],
)
def test_bad_requests(call, words):
    with pytest.raises(dw.ModelError, match=words):
        call(dw.load("brock_mirman"))
