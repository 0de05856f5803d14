"""Calibration, the numerical steady state and the check of a given one."""

import re
import shutil

import numpy as np
import pytest
from support.small_models import DATA, autoregression, calibration, steady_state

from dsge_widgets.dynare.calibration import Calibration
from dsge_widgets.dynare.reader import read_file, read_text
from dsge_widgets.errors import ArgumentError, ModelError, ModelWarning, SteadyStateError

SOLVED = [
    *(path for path in sorted((DATA / "models").glob("*.mod")) if path.stem != "awkward_timing"),
    DATA / "written" / "levels.mod",
]
LEVELS = (DATA / "written" / "levels.mod").read_text(encoding="utf-8")


def guessing(text, guesses):
    """The model with `initval` in place of its formulas for the steady state."""
    block = "".join(f"{name} = {value!r};" for name, value in guesses.items())
    return re.sub(r"(?s)steady_state_model;.*?end;", f"initval; {block} end;", text)


def close_to(values):
    return pytest.approx(values, rel=1e-10, abs=1e-200)


def test_a_change_reaches_all_that_was_computed_from_it():
    text = autoregression(
        "parameters r; r = 0.25;\nplain = 1/(1 + r);\nb = plain;",
        after="steady_state_model; a = 1 - b; x = 1; end; shocks; var e; stderr r; end;",
    )
    first = calibration(text)
    second = first.changed({"r": 1})
    assert dict(second.parameters) == {"a": 0.5, "b": 0.5, "r": 1}
    assert second.economy.covariance.tolist() == [[1]]
    assert first.parameters["b"] == 0.8
    assert second.changed({"b": 0.25}).changed({"r": 3}).parameters["a"] == 0.75
    assert first.file.free_parameters == ("b", "r")


def test_setting_a_parameter_to_its_own_value_changes_nothing():
    first = calibration(autoregression("a = 4*b; b = b/2;"))
    assert first.changed({"b": 0.25}).parameters == first.parameters == {"a": 2, "b": 0.25}


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"bb": 1}, "Did you mean `b`?"),
        ({"b": float("nan")}, "finite number"),
        ({"b": "0.5"}, "finite number"),
        ({"b": 10**400}, "too large"),
        ({"a": 1}, "set by `steady_state_model`"),
    ],
)
def test_bad_changes(values, words):
    first = calibration(autoregression(after="steady_state_model; a = 1 - b; x = 1; end;"))
    with pytest.raises(ArgumentError, match=re.escape(words)):
        first.changed(values)


@pytest.mark.parametrize("path", SOLVED, ids=lambda path: path.stem)
def test_rough_guesses_lead_to_the_closed_form(path):
    text = path.read_text(encoding="utf-8")
    exact = steady_state(calibration(text))
    random = np.random.default_rng(1)
    for spread in 0.3, 1.0:
        guesses = {k: v * float(random.lognormal(0, spread)) for k, v in exact.items()}
        assert steady_state(calibration(guessing(text, guesses))) == close_to(exact)
    assert steady_state(calibration(guessing(text, {}))) == close_to(exact)


def test_a_model_of_over_150_variables_from_guesses_of_one():
    text = (DATA / "as_written" / "countries.mod").read_text(encoding="utf-8")
    text = text.replace("N = 10", "N = 38")
    exact = steady_state(calibration(text))
    assert len(exact) == 153
    assert steady_state(calibration(guessing(text, dict.fromkeys(exact, 1)))) == close_to(exact)


def test_the_way_along_a_slider_does_not_matter():
    first = Calibration(read_file(DATA / "models" / "awkward_timing.mod"))
    moved = first
    for alpha in 0.1, 0.9, 0.5, 0.8:
        moved = moved.changed({"alpha": alpha})
        capital = ((1 / 0.99 - 1 + 0.025) / alpha) ** (1 / (alpha - 1))
        assert steady_state(moved)["k"] == close_to(capital)
    assert steady_state(moved) == steady_state(first.changed({"alpha": 0.8}))


def test_a_slider_stays_on_the_branch_of_the_files_own_steady_state():
    """The roots are a and a + 1. From the guess alone, a = 4 would give the lower one."""
    first = calibration(autoregression("initval; x = 2.2; end;", "(x - a)*(x - a - 1) = e;"))
    assert steady_state(first.changed({"a": 4}))["x"] == pytest.approx(5)


def test_moving_back_from_a_failure_recovers():
    first = calibration(autoregression("initval; x = 3; end;", "x^2 = a + e;"))
    failed = first.changed({"a": -1})
    with pytest.raises(SteadyStateError, match="(?s)No steady state was found.*line 5"):
        steady_state(failed)
    assert steady_state(failed.changed({"a": 4}))["x"] == pytest.approx(2)


def test_a_unit_root_keeps_its_guess():
    text = (
        "var p pi; varexo e; model; p = p(-1)*pi; log(pi) = 0.5*log(pi(-1)) + e; end;"
        "initval; p = 7; pi = 1; end;"
    )
    assert steady_state(calibration(text)) == {"p": 7, "pi": 1}
    assert steady_state(calibration(text.replace("pi = 1;", "pi = 1.3;"))) == close_to(
        {"p": 7, "pi": 1}
    )


def test_an_arbitrary_choice_among_steady_states_gets_a_warning():
    text = "var c b; varexo e; model; c = c(+1); b = 1.05*b(-1) + 1 - c + e; end;"
    with pytest.warns(ModelWarning, match="do not fix the steady state"):
        values = steady_state(calibration(text))
    assert values["c"] == pytest.approx(1 + 0.05 * values["b"])


def test_a_drift_has_no_steady_state():
    with pytest.raises(SteadyStateError, match="residual -1"):
        steady_state(calibration(autoregression(equation="x = a + x(-1) + e;")))


def test_an_undefined_equation_is_shown_with_its_numbers():
    text = autoregression(equation="[name='rule'] x = log(b - a) + e;")
    with pytest.raises(SteadyStateError, match=r"line 5 \('rule'\) .* needs log\(-0.5\)"):
        steady_state(calibration(text))


@pytest.mark.parametrize(
    ("equation", "given", "accepted"),
    [
        ("x = a + e;", "1.000009", True),
        ("x = a + e;", "1.00002", False),
        ("x = b*x(-1) + e;", "1e-17", True),
        ("1e-100*x = 1e-100*a;", "1 + 1e-13", True),
        ("1e-100*x = 1e-100*a;", "1.01", False),
        ("1e100*x = 1e100*a;", "1 + 1e-13", True),
        ("1e100*x = 1e100*a;", "1.0001", False),
    ],
)
def test_the_check_has_dynares_tolerance_at_every_scale(equation, given, accepted):
    text = autoregression(f"steady_state_model; x = {given}; end;", equation)
    try:
        steady_state(calibration(text))
    except SteadyStateError:
        assert not accepted
    else:
        assert accepted


def test_a_tiny_value_is_not_mistaken_for_zero():
    text = "var c u z; varexo e; model; c = 300*exp(z); u = c^-40; z = 0.9*z(-1) + e; end;"
    values = steady_state(calibration(text + "initval; c = 100; z = 0.3; end;"))
    assert values == close_to({"c": 300, "u": 300.0**-40, "z": 0})


def test_static_equations_are_checked_too():
    text = autoregression(
        "steady_state_model; x = 3; end;", "[dynamic] x = x(-1) + e; [static] x = a;"
    )
    with pytest.raises(SteadyStateError, match="residual 2"):
        steady_state(calibration(text))


def test_a_matlab_helper_gives_way_to_the_numerical_search():
    calibrated = calibration(LEVELS.replace("c = scale*k^alpha - delta*k;", "c = helper(k);"))
    assert "sought numerically" in calibrated.file.warnings[0]
    assert steady_state(calibrated) == close_to(steady_state(calibration(LEVELS)))


def test_a_steady_state_file_is_noticed(tmp_path):
    shutil.copy(DATA / "models" / "awkward_timing.mod", tmp_path / "m.mod")
    (tmp_path / "m_steadystate.m").write_text("function", encoding="utf-8")
    (warning,) = read_file(tmp_path / "m.mod").warnings
    assert "m_steadystate.m" in warning and "steady_state=" in warning


def test_a_python_function_may_set_parameters_and_leave_variables_out():
    file = read_text(autoregression("var y; parameters c;", "x = c + b*x(-1) + e; y = x^2;"))
    with pytest.raises(ModelError, match="`c` has no value"):
        Calibration(file)
    first = Calibration(file, lambda p: {"x": 3, "c": 3 * (1 - p["b"])})
    second = first.changed({"b": 0.75})
    assert (first.parameters["c"], second.parameters["c"]) == (1.5, 0.75)
    assert steady_state(second) == close_to({"x": 3, "y": 9})


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda p: {"x": 3}, "fails an equation"),
        (lambda p: {"xx": 2}, "Did you mean `x`"),
        (lambda p: {"x": 1j}, "gave 1j"),
        (lambda p: {"x": 1 / 0}, "raised ZeroDivisionError"),
        (lambda p: [2], "must return a dict"),
    ],
)
def test_a_wrong_python_function(function, words):
    with pytest.raises(ModelError, match=words):
        steady_state(Calibration(read_text(autoregression()), function))
