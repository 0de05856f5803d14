"""Steady states, paths and moments against Dynare's stored results."""

import json
from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

DATA = Path(__file__).parents[2] / "data"
RESULTS = sorted(path.stem for path in (DATA / "dynare").glob("*.json"))
CASES = [(stem, False) for stem in RESULTS]
CASES += [(stem, True) for stem in RESULTS if stem.split(".")[0] in dw.builtin_models()]


@pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning")
@pytest.mark.parametrize(("stem", "built_in"), CASES)
def test_matches_dynare(stem, built_in):
    name = stem.split(".")[0]
    stored = json.loads((DATA / "dynare" / f"{stem}.json").read_text(encoding="utf-8"))
    files = [*DATA.glob(f"models/{name}.mod"), *DATA.glob(f"as_written/{name}.mod")]
    model = dw.load(name if built_in else files[0])
    solution = model.solve(order=stored["order"])
    assert model.variables == stored["variables"]
    assert model.shocks == stored["shock_names"]

    # The built-in utility weights consumption by 1 - beta, which moves v and w by a constant.
    shift = np.zeros(len(model.variables))
    if built_in and name.startswith("recursive"):
        values = model.parameters
        shift[2:4] = np.log(1 - values["beta"]) / (1 - 1 / values["psi"])
    steady = np.array(stored["steady_state"])
    np.testing.assert_allclose(solution.steady_state - shift, steady, rtol=1e-10, atol=1e-13)

    for scheme in {"pruned", "unpruned", "moving_average"} & set(stored):
        expected = np.array(stored[scheme])
        path = solution.simulate(stored["shocks"], scheme=scheme).to_numpy() - shift
        largest = np.abs(expected - steady).max(axis=0)
        assert (np.abs(path - expected) <= 1e-7 * np.minimum(largest, 1)).all(), scheme
    if "stochastic_steady_state" in stored:
        rest = solution.stochastic_steady_state - shift
        np.testing.assert_allclose(rest, stored["stochastic_steady_state"], rtol=1e-9, atol=1e-12)
    if "mean" in stored:
        moments = solution.moments()
        moments["mean"] -= shift
        for column in set(moments) & set(stored):
            np.testing.assert_allclose(moments[column], stored[column], rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize("name", dw.builtin_models())
def test_built_in_keeps_the_parameters_and_labels_everything(name):
    model = dw.load(name)
    assert dict(model.parameters) == dict(dw.load(DATA / "models" / f"{name}.mod").parameters)
    assert all(model.label(x).long_name and model.label(x).unit for x in model.variables)
    for parameter, value in model.parameters.items():
        low, high = model.label(parameter).range
        assert low <= value <= high, parameter
