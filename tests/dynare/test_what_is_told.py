"""Warnings, notes, options and printed equations: what the reader passes on besides the model."""

import pytest
from support.small_models import DATA, autoregression

import dsge_widgets as dw
from dsge_widgets.dynare.calibration import Calibration
from dsge_widgets.dynare.reader import read_file, read_text
from dsge_widgets.errors import ModelError


@pytest.mark.parametrize(
    ("term", "function"),
    [
        ("max(0, x(-1))", "max"),
        ("min(e, 1)", "min"),
        ("abs(x(+1))", "abs"),
        ("sign(1 + x)", "sign"),
        ("(x(-1) >= a)", ">="),
    ],
)
def test_a_kink_in_a_variable_gets_a_warning(term, function):
    for equation in f"x = {term} + e;", f"# m = {term}; x + e = m;":
        (warning,) = read_text(autoregression(equation=equation)).warnings
        assert f"line 5: Perturbation ignores the kink or jump in `{function}`" in warning


@pytest.mark.parametrize("term", ["max(a, b)", "abs(steady_state(x))", "(a > 0)*x(-1)"])
def test_a_kink_in_constants_gets_none(term):
    assert read_text(autoregression(equation=f"x = {term} + e;")).warnings == ()


def test_many_kinks_get_few_warnings():
    names = [f"y{i}" for i in range(9)]
    equations = "\n".join(f"{name} = abs(x);" for name in names)
    warnings = read_text(autoregression(f"var {' '.join(names)};", f"x = e;{equations}")).warnings
    assert len(warnings) == 5 and "4 more" in warnings[-1]


def test_the_steady_states_warning_is_raised_and_kept():
    calibrated = Calibration(read_file(DATA / "faults" / "unfixed_steady_state.mod"))
    with pytest.warns(dw.ModelWarning, match="do not fix the steady state") as raised:
        assert calibrated.warnings == tuple(str(warning.message) for warning in raised)


def test_an_error_in_a_note_has_the_notes_line():
    file = read_text(autoregression("// dsge-widgets: log_return = x(+1) + bb "))
    assert file.note_places["log_return"].line == 3
    assert file.note_place("log_return", "another text") is None
    with pytest.raises(ModelError, match="model.mod, line 3: `bb` is not declared") as caught:
        file.expression(file.notes["log_return"])
    assert caught.value.place.column == 39


def test_a_note_in_a_foreign_code_page_gets_a_warning():
    text = autoregression("// dsge-widgets: title = 增长模型")
    assert "not UTF-8" in read_text(text.encode("gbk")).warnings[0]
    assert read_text(text.encode()).warnings == ()


def test_colour_codes_from_a_terminal_do_not_hide_a_note():
    file = read_text(autoregression("\x1b[1;32m// dsge-widgets: show = x\x1b[0m"))
    assert file.notes == {"show": "x"}


@pytest.mark.parametrize(("option", "value"), [("1600", 1600), ("6.25", 6.25), ("0", None)])
def test_the_hp_filter_is_passed_on(option, value):
    file = read_text(autoregression(after=f"stoch_simul(order=1, hp_filter={option});"))
    assert (file.hp_filter, file.warnings, file.passed_over) == (value, (), ())


def test_a_horizon_past_the_limit_is_told_the_limit():
    with pytest.raises(ModelError, match="`irf` must be a whole number from 0 to 999,999"):
        read_file(DATA / "faults" / "irf_limit_message.mod")


def test_text_may_be_as_long_as_a_file():
    text = autoregression(after="stoch_simul;\n" + f"disp({'1,' * 1000}1)\n" * 41)
    assert read_text(text).parameters == ("a", "b")


@pytest.mark.parametrize(
    ("before", "right", "printed"),
    [
        ("", "b*x(+1) + e", "b E[x_{t+1}] + e_{t}"),
        ("", "b*x(+1)*x(+2)", "b E[x_{t+1} x_{t+2}]"),
        ("", "1/x(+1)", r"E[\frac{1}{x_{t+1}}]"),
        ("", "x(+1)/x(-1)", r"\frac{E[x_{t+1}]}{x_{t-1}}"),
        ("predetermined_variables x;", "x(+1) + x(+2)", "x_{t+1} + E[x_{t+2}]"),
        ("", "x(-1)*exprel(b*x(-1))", r"\frac{exp(b x_{t-1}) - 1}{b}"),
        ("", "a*(e + 1)*logrel((e + 1)*b)", r"a \frac{log(1 + (e_{t} + 1) b)}{b}"),
        ("", "a*exprel(e)", r"a \frac{exp(e_{t}) - 1}{e_{t}}"),
    ],
)
def test_equations_print_as_in_a_textbook(before, right, printed):
    (line,) = read_text(autoregression(before, f"x = {right};")).latex()
    for markup in r"\left", r"\right", r"\, ":
        line = line.replace(markup, "")
    for name in "exp", "log":
        line = line.replace(rf"\operatorname{{{name}}}", name)
    assert line.replace(r"\mathbb{E}_{t}", "E") == f"x_{{t}} = {printed}"


def test_equations_have_the_names_of_their_tags():
    file = read_text(autoregression("var y;", "# m = a; [name='The rule'] x = m; y = e;"))
    assert file.equation_names() == ["", "The rule", ""]
    assert len(file.latex()) == 3
