"""Values from the results file of a Dynare run. The stored ones are from Dynare 5.3 on Octave."""

import io
import random
import re
import shutil
import struct
import warnings
import zlib

import numpy as np
import pytest
from scipy.io import savemat
from support.small_models import DATA, autoregression

import dsge_widgets as dw
from dsge_widgets.dynare import bounds
from dsge_widgets.dynare.results import read_results, trimmed
from dsge_widgets.errors import LimitError

FAULTS, RESULTS = DATA / "faults", DATA / "results"
HELPER = (RESULTS / "helper_function_results.mat").read_bytes()
pytestmark = pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning")


def with_results(name):
    return dw.load(FAULTS / f"{name}.mod", results=RESULTS / f"{name}_results.mat")


def run(x=2.0, variance=0.01, compress=False, oo=None, options=None, **parameters):
    """A results file for `autoregression`, with names as Dynare 4.5 stores them."""
    parameters = {"a": 1.0, "b": 0.5} | parameters
    model = {
        "param_names": np.array(list(parameters)),
        "params": np.array(list(parameters.values()), float),
        "endo_names": "x",
        "exo_names": "e",
        "Sigma_e": variance,
    }
    content = io.BytesIO()
    variables = {"M_": model, "oo_": {"steady_state": x, **(oo or {})}, "options_": options or 0}
    savemat(content, variables, do_compression=compress)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "disc", "cap", "cons"),
    [
        ("helper_function", 0.9902427, 27.01534, 2.148027),
        ("ssfile_sets_parameter", 0.990099, 26.82696, 2.146157),
        ("ssfile_overrides_parameter", 0.990099, 26.82696, 2.146157),
    ],
)
def test_files_that_need_matlab_get_dynares_values(name, disc, cap, cons):
    model = with_results(name)
    found = model.parameters["disc"], model.steady_state["cap"], model.steady_state["cons"]
    assert found == pytest.approx((disc, cap, cons), rel=3e-7)
    assert len(model.warnings) == ("overrides" in name)


def test_the_runs_steady_state_is_chosen_among_several_and_followed():
    model = with_results("ssfile_other_root")
    assert model.steady_state["stock"] == pytest.approx(3)
    assert model.calibrate(pull=0.4).steady_state["stock"] == pytest.approx(3)
    assert model.warnings == ()


def test_each_value_that_differs_from_the_files_gets_a_warning():
    with pytest.warns(dw.ModelWarning) as raised:
        model = dw.load(RESULTS / "two_runs.mod", results=RESULTS / "two_runs_results.mat")
    assert [str(warning.message) for warning in raised] == list(model.warnings)
    told = "\n".join(model.warnings)
    assert "line 4: `level` is 2 in this file but 3 in two_runs_results.mat" in told
    assert "variance of `u` is 0.0004 in this file but 0.0016" in told
    assert "covariance of `e` and `u` is 0 in this file but 0.001" in told
    assert len(model.warnings) == 3
    assert np.exp(model.steady_state).tolist() == pytest.approx([3, 1])
    np.testing.assert_allclose(model.covariance, [[0.0025, 0.001], [0.001, 0.0016]])
    assert model.calibrate(rho=0.8).shock_std["e"] == pytest.approx(0.08)


def test_a_slider_says_what_stays_put_and_gives_the_steady_state_of_the_values_shown():
    model = with_results("ssfile_sets_parameter")
    assert model.frozen_by("share") == ["disc"]
    assert model.frozen_by("disc") == []
    moved = model.calibrate(share=0.35)
    with pytest.warns(dw.ModelWarning, match="`disc` cannot follow the change.* from `share`"):
        capital = moved.steady_state["cap"]
    assert capital == pytest.approx((0.35 / 0.03) ** (1 / 0.65), rel=1e-10)
    assert len(moved.warnings) == 1
    assert model.calibrate(share=0.3).warnings == ()
    assert model.calibrate(share=0.35, disc=0.98).warnings == ()


def test_formulas_of_a_matlab_value_follow_it_and_later_parameters_do_not_freeze_it():
    text = autoregression("parameters c d;\nc = helper(b);\na = 2*c;\nd = 1;")
    model = dw.parse(text, results=run(x=6, a=3, c=1.5, d=1))
    assert model.warnings == ()
    assert model.calibrate(c=2).steady_state["x"] == pytest.approx(8)
    assert [model.frozen_by(name) for name in "bcd"] == [["c"], [], []]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("my_script;\nset_param_value('a', from_script);", ""),
        ("if exist('file')\na = 3;\nend", ""),
        ("load saved\na = saved_a;", "shocks; var e; stderr saved_std; end;"),
        ("", "steady_state_model; x = fzero(b); a = x*(1 - b); end;"),
        ("a = 3;", "steady_state_model; [x, y] = helper(b); end;"),
        ("a = 3; load_params_and_steady_state('saved.txt');", ""),
    ],
)
def test_matlab_code_of_any_kind_gives_way_without_a_warning(before, after):
    model = dw.parse(autoregression(before, after=after), results=run(x=6, a=3))
    assert (model.parameters["a"], model.steady_state["x"]) == (3, 6)
    assert model.shock_std["e"] == pytest.approx(0.1)
    assert model.warnings == ()


def test_a_rough_steady_state_is_polished_and_an_outdated_one_passed_by():
    results = run(x=2.000004, oo={"dr": {"ys": 7.0}})
    assert dw.parse(autoregression(), results=results).steady_state["x"] == pytest.approx(2, 1e-13)


def test_the_steady_state_of_a_shock_is_taken_too():
    model = dw.parse(autoregression(), results=run(x=4, oo={"exo_steady_state": 1.0}))
    assert model.steady_state["x"] == 4
    assert "The steady state of `e` is 0 in this file but 1" in model.warnings[0]


def test_an_unchecked_steady_state_is_frozen():
    text = autoregression(equation="x = a + x(-1) + e;")
    model = dw.parse(text, results=run(x=100, options={"steadystate": {"nocheck": 1}}))
    assert model.steady_state["x"] == 100
    assert model.frozen_by("a") == ["x"]


@pytest.mark.parametrize("results", [RESULTS / "helper_function_results.mat", HELPER], ids=type)
def test_python_rebuilds_the_model(results):
    text = (FAULTS / "helper_function.mod").read_text(encoding="utf-8")
    model = dw.parse(text, results=results).calibrate(share=0.33)
    assert len(model.python()) < 3000
    assert eval(model.python()).steady_state.equals(model.steady_state)


@pytest.mark.parametrize("name", ["helper_function", "ssfile_sets_parameter"])
@pytest.mark.parametrize("folder", [".", "{}/Output"])
def test_a_refusal_names_the_results_beside_the_model(tmp_path, name, folder):
    for path in FAULTS.glob(f"{name}*"):
        shutil.copy(path, tmp_path)
    with pytest.raises(dw.ModelError, match=f"{name}/Output/{name}_results.mat.*results="):
        dw.load(tmp_path / f"{name}.mod")
    target = tmp_path / folder.format(name) / f"{name}_results.mat"
    target.parent.mkdir(parents=True, exist_ok=True)
    target.touch()
    with pytest.raises(dw.ModelError, match=re.escape(f"results={target.as_posix()!r}")):
        dw.load(tmp_path / f"{name}.mod")


@pytest.mark.parametrize("name", ["ssfile_other_root", "ssfile_overrides_parameter"])
def test_an_ignored_steady_state_file_says_what_may_differ(name):
    (warning,) = dw.load(FAULTS / f"{name}.mod").warnings
    assert "the steady state and the parameters may differ from Dynare's" in warning
    assert "results=" in warning


def _without_results():
    content = io.BytesIO()
    savemat(content, {"x": 1.0})
    return content.getvalue()


BAD = {
    "empty": (b"", "empty or cut short"),
    "header only": (HELPER[:100], "cut short"),
    "half": (HELPER[: len(HELPER) // 2], "cut short"),
    "last bytes": (HELPER[:-3], "cut short"),
    "7.3": (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(500), "7.3 format.*-v7"),
    "text": (b"# Created by Octave\n" * 20, "not a MATLAB .mat file"),
    "other data": (_without_results(), "not a results file of Dynare's"),
    "other names": (HELPER, "from another model: its variables lack `x`, and include `cons`"),
    "other values": (run(x=5), "(?s)line 5: .*fails this model's equations.*another model"),
    "no steady state": (run(x=[]), "has no steady state"),
    "wrong shape": (run(variance=[1, 2]), "`M_.Sigma_e` is not 1 real numbers"),
    "complex": (run(variance=1j), "`M_.Sigma_e` is not"),
    "wrong type": (3, "a path or the bytes"),
    "no such file": ("absent_results.mat", "cannot be read"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_results_file(name):
    results, words = BAD[name]
    with pytest.raises(dw.ModelError, match=words):
        dw.parse(autoregression(), results=results)


def test_a_parameter_that_neither_file_has():
    with pytest.raises(dw.ModelError, match="`c` has no value.*no value for it in the results"):
        dw.parse(autoregression("parameters c;", "x = c + e;"), results=run(c=np.nan))


def test_a_file_that_unpacks_past_the_limit_is_refused_before_it_is_unpacked():
    size = bounds.MAT_BYTES + 8
    packed = zlib.compress(struct.pack("<II", 14, size) + bytes(5000))
    with pytest.raises(LimitError, match="unpacks to more than 200 MB"):
        read_results(run() + struct.pack("<II", 15, len(packed)) + packed)


def test_a_variable_cannot_unpack_past_the_size_that_it_states():
    content = run()
    end = 136 + struct.unpack_from("<I", content, 132)[0]
    packed = zlib.compress(content[128:end] + bytes(1_000_000))
    with pytest.raises(dw.ModelError, match="damaged"):
        read_results(content[:128] + struct.pack("<II", 15, len(packed)) + packed + content[end:])


def test_damaged_bytes_give_values_or_a_model_error():
    content, chance, outcomes = run(oo={"dr": {"ys": 2.0}}), random.Random(0), set()
    for original in 120 * [content] + 15 * [trimmed(content)]:
        damaged = bytearray(original)
        for _ in range(chance.choice([1, 1, 4])):
            damaged[chance.randrange(120, len(damaged))] = chance.choice([0, 1, 2, 4, 14, 127, 255])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", RuntimeWarning)
                dw.parse(autoregression(), results=damaged).steady_state  # noqa: B018
            outcomes.add("read")
        except dw.ModelError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
