"""Files as people write them give the steady states and paths that Dynare 5.3 gives."""

import json
from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

pytestmark = pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning")

DATA = Path(__file__).parents[1] / "data"
CASES = [
    (result.with_name(result.name.split(".")[0] + ".mod"), result)
    for result in sorted((DATA / "written").glob("*.json"))
] + [
    (model, result)
    for model in sorted((DATA / "as_written").glob("*.mod"))
    for result in sorted((DATA / "dynare").glob(f"{model.stem}.*.json"))
]


@pytest.mark.parametrize(("path", "result"), CASES, ids=[result.stem for _, result in CASES])
def test_steady_state_and_paths_are_dynares(path, result):
    expected = json.loads(result.read_text(encoding="utf-8"))
    model = dw.load(path)
    assert model.variables == expected["variables"]
    assert model.shocks == expected["shock_names"]
    steady = np.array(expected["steady_state"])
    np.testing.assert_allclose(model.steady_state, steady, rtol=1e-11, atol=1e-13)
    solution = model.solve(order=expected["order"])
    for scheme in {"pruned", "unpruned"} & expected.keys():
        theirs = np.array(expected[scheme])
        ours = solution.simulate(np.array(expected["shocks"]), scheme=scheme).to_numpy()
        size = np.abs(theirs - steady).max(axis=0)
        assert (np.abs(ours - theirs).max(axis=0) <= 1e-7 * size + 1e-12).all(), scheme


def test_epstein_zin_in_levels_agrees_with_the_same_model_well_scaled():
    """Dynare fails on this file, so the answer comes from a form with no tiny variable."""
    model = dw.load(DATA / "written" / "levels.mod")
    assert model.steady_state["ev"] == pytest.approx(3.61308e-97, rel=1e-5, abs=0)
    scaled = dw.parse(
        model.text.replace("ev^((1 - 1/psi)/(1 - gamma))", "ev^(1 - 1/psi)")
        .replace("ev = v(+1)^(1 - gamma)", "1 = (v(+1)/ev)^(1 - gamma)")
        .replace(
            "(v^(1 - gamma)/ev(-1))^((1/psi - gamma)/(1 - gamma))", "(v/ev(-1))^(1/psi - gamma)"
        )
        .replace("ev = v^(1 - gamma)", "ev = v")
    )
    shocks = model.draw_shocks(20, seed=1)
    ours, theirs = (
        each.solve(order=3).simulate(shocks)[["c", "k", "v"]] for each in (model, scaled)
    )
    np.testing.assert_allclose(ours, theirs, rtol=1e-9)
