"""Notes that say when utility or a price is finite."""

import json
from pathlib import Path

import pytest

import dsge_widgets as dw
from dsge_widgets.errors import NoSolutionError

TRUTH = Path(__file__).parents[1] / "data" / "truth"


@pytest.mark.parametrize("name", ["recursive_volatility", "long_run_risk"])
def test_the_index_is_that_of_every_reference_row(name):
    for row in json.loads((TRUTH / f"{name}.json").read_text()):
        model = dw.load(name).calibrate(row["parameters"])
        index = model._roles.existence.indices(model._economy)["utility"]
        assert index == pytest.approx(row["existence_index"], rel=1e-5)
        assert (model.no_solution is None) == (len(row) > 2)


@pytest.mark.parametrize(
    ("name", "psi", "phi", "gamma"),
    [
        ("recursive_volatility", 0.2, 0.987, 26.4),
        ("recursive_volatility", 0.5, 0.987, 36.5),
        ("recursive_volatility", 0.2, 0.999, 8.7),
        ("recursive_volatility", 0.5, 0.999, 10.3),
        ("long_run_risk", 0.2, 0.987, 12.2),
    ],
)
def test_utility_ends_at_the_reference_boundary(name, psi, phi, gamma):
    model = dw.load(name).calibrate(psi=psi, phi=phi)
    assert model.calibrate(gamma=gamma - 0.1).no_solution is None
    reason = model.calibrate(gamma=gamma + 0.1).no_solution
    assert "utility" in reason and "Lower" in reason and "`gamma`" in reason
    assert "raise `psi`" in reason


def test_smaller_shocks_bring_utility_back():
    model = dw.load("recursive_utility").calibrate(psi=0.5)
    assert "utility" in model.no_solution
    assert model.scale_shocks(0.5).no_solution is None
    assert model.in_levels("c", "k").no_solution == model.no_solution


@pytest.mark.parametrize(
    ("name", "inside", "outside"),
    [
        ("burnside", {"rho": 0.8}, {"rho": 0.87}),
        ("de_groot", {"phi": 0.99, "gamma": 10}, {"phi": 0.99, "gamma": 13}),
    ],
)
def test_a_tree_is_refused_where_its_strips_diverge(name, inside, outside):
    model = dw.load(name)
    assert model.calibrate(inside).solve(method="exact")
    assert "price–dividend ratio `y`" in model.calibrate(outside).no_solution
    unnoted = dw.parse(model.text.replace("dsge-widgets: finite", ""))
    for version in (model, unnoted):
        with pytest.raises(dw.ModelError, match="`y` is not finite"):
            version.calibrate(outside).solve(method="exact")


def test_either_direction_can_be_written_but_it_must_be_an_inequality():
    model = dw.load("growth")
    assert model.annotate(**{"finite.utility": "1 > beta"}).no_solution is None
    assert "Lower `beta`." in model.annotate(**{"finite.utility": "0.95 > beta"}).no_solution
    with pytest.raises(dw.ModelError, match="must be an inequality"):
        model.annotate(**{"finite.utility": "beta - 1"}).solve()


@pytest.mark.parametrize(
    ("name", "values", "subject"),
    [
        ("recursive_volatility", {"gamma": 50, "psi": 0.2, "phi": 0}, "utility"),
        ("long_run_risk", {"gamma": 12.5, "psi": 0.2}, "utility"),
        ("long_run_risk", {"gamma": 1, "psi": 1, "phi": 0.999}, "price–dividend ratio"),
        ("burnside", {"gamma": 10, "rho": 0.9}, "price–dividend ratio"),
    ],
)
def test_the_global_method_sees_without_the_note_what_the_note_says(name, values, subject):
    model = dw.load(name)
    assert subject in model.calibrate(values).no_solution
    unnoted = dw.parse(model.text.replace("dsge-widgets: finite", "")).calibrate(values)
    with pytest.raises(NoSolutionError, match=f"{subject}.*without bound"):
        unnoted.solve(method="global")


def test_the_market_has_a_price_just_inside_its_condition():
    model = dw.load("long_run_risk").calibrate(gamma=2, psi=2, phi=0.999)
    assert model.no_solution is None and model.calibrate(gamma=1.5).no_solution
    assert model.solve(method="global").residual < 1e-8
