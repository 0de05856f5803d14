"""Encodings, comments, declarations, expressions and the computing command."""

import math

import numpy as np
import pytest
from support.small_models import DATA, autoregression, calibration, steady_state

import dsge_widgets as dw
from dsge_widgets.dynare.reader import read_file, read_text
from dsge_widgets.model.expressions import symbols

COURSE = (DATA / "as_written" / "windows_course.mod").read_bytes().decode("cp1252")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_gives_the_same_text(encoding, line_end):
    file = read_text(COURSE.replace("\r\n", line_end).encode(encoding))
    assert file.text == COURSE.replace("\r\n", "\n")
    assert file.structure.labels["Y"].long_name == "production (réelle)"


def test_latin_1_mixed_with_utf_8_and_pasted_spaces():
    text = b"// caf\xe9 \x81\n" + "parameters p (long_name='γ');\np\xa0=\u200b 2;\n".encode()
    file = read_text(text + autoregression().encode() + b"\x1a")
    assert file.text.startswith("// café")
    assert file.structure.labels["p"].long_name == "γ"


def test_labels_in_another_code_page_get_a_warning():
    text = autoregression("parameters p (long_name='消费'); // 参数")
    assert "save it as UTF-8" in read_text(text.encode("gbk")).warnings[0]
    assert read_text(text.encode()).warnings == ()


def test_comments_may_hold_anything():
    text = autoregression(
        before="/* a = 5; it's\n end; */ b = /* ; */ 0.75; % don't; a = 7;\n// a = 9; /*",
        equation="x = a // + 1; end;\n % 'quoted ;\n + b*x(-1) /* \" */ + e;",
    )
    assert steady_state(calibration(text)) == pytest.approx({"x": 4})


def test_declarations_give_labels():
    file = read_text(
        autoregression(
            "parameters gamma $\\gamma_{\\%}$ (long_name='risk; 5% // aversion', range='1, 50'),\n"
            "rho_a (unit='log') a;"
        )
    )
    gamma, rho = file.structure.labels["gamma"], file.structure.labels["rho_a"]
    assert (gamma.tex, gamma.long_name) == (r"\gamma_{\%}", "risk; 5% // aversion")
    assert (gamma.range, rho.unit, rho.tex) == ((1, 50), "log", r"\rho_{a}")
    assert file.parameters == ("a", "b", "gamma", "rho_a")
    assert file.free_parameters == ("a", "b")


@pytest.mark.parametrize(
    "name", ["lambda", "gamma", "pi", "I", "E", "in", "sigma_e", "diff", "data", "sign", "A"]
)
def test_a_declared_name_is_the_users(name):
    text = autoregression(f"parameters {name}; {name} = 3;", f"x = {name} + b*x(-1) + e;")
    assert steady_state(calibration(text)) == pytest.approx({"x": 6})


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-2^2", -4),
        ("2^-1*3", 1.5),
        ("2^-2^2", 1 / 16),
        ("8/2/2", 2),
        ("1 - 2 - 3", -4),
        ("1 + 1 < 3 == 1", 1),
        ("9.5D-1 + .5e1 + 2.", 7.95),
        ("LN(Exp(2)) + cbrt(-8)", 0),
        ("normpdf(1, 1, 2)", 0.5 / math.sqrt(2 * math.pi)),
        ("min(Inf, 3)", 3),
        ("exprel(0) + logrel(1)", 1 + math.log(2)),
    ],
)
def test_a_formula_means_the_same_in_and_out_of_the_model(formula, value):
    calibrated = calibration(autoregression(f"a = {formula};", f"x = ({formula}) + e;"))
    assert calibrated.parameters["a"] == pytest.approx(value)
    assert steady_state(calibrated)["x"] == pytest.approx(value)


def test_auxiliary_variables_are_named_for_what_they_hold():
    structure = read_file(DATA / "models" / "awkward_timing.mod").structure
    added = structure.variables[structure.declared :]
    assert set(added) == {"z(-1)", "e_news(0)", "e_news(-1)", "E[lam(+1)]"}
    assert structure.labels.keys() >= set(added)
    assert {lead for op, _, lead in structure.used if op == "variable"} == {-1, 0, 1}
    assert {lead for op, _, lead in structure.used if op == "shock"} == {0}


@pytest.mark.parametrize("lead", [1, 2, 3, 6])
def test_a_nonlinear_lead_keeps_its_jensen_term(lead):
    """E[1/m] is exp(variance/2) for a lognormal m. 1/E[m] would have the opposite sign."""
    model = dw.parse(
        f"var m q; varexo e; model; m = exp(e); q = 1/m(+{lead}); end;"
        "initval; m = 1; end; shocks; var e = 0.04; end;"
    )
    assert model.solve(order=2).stochastic_steady_state["q"] == pytest.approx(1.02)


def test_a_long_lag_delays_the_response():
    model = dw.parse(autoregression(equation="x = e(-120) + b*x(-40);"))
    response = model.solve(order=1).irf("e", periods=170)["x"].to_numpy()
    assert np.flatnonzero(np.abs(response) > 1e-12).tolist() == [120, 160]


def test_var_log_is_the_model_written_in_logs():
    rest = "varexo e; initval; x = 1; end; shocks; var e; stderr 0.1; end;"
    marked = dw.parse(f"var(log) x; {rest} model; x = 1 + 0.5*x(-1) + e; end;")
    by_hand = dw.parse(f"var x l; {rest} model; exp(l) = 1 + 0.5*exp(l(-1)) + e; x = exp(l); end;")
    first, second = (m.solve(order=2).simulate(periods=9, seed=1)["x"] for m in (marked, by_hand))
    np.testing.assert_allclose(first, second, rtol=1e-12)


def test_the_first_computing_command_decides():
    file = read_text(
        autoregression(after="stoch_simul(irf = 12, order=3, nograph) x;\na = 7;\nstoch_simul;")
    )
    assert (file.order, file.horizon, file.shown) == (3, 12, ("x",))
    assert calibration(file.text).parameters["a"] == 1
    assert file.passed_over == (
        "model.mod, line 8: options of stoch_simul: nograph",
        "model.mod, line 9: a = 7",
        "model.mod, line 10: stoch_simul",
    )
    assert file.warnings == ()


@pytest.mark.parametrize(
    ("command", "order"), [("", None), ("stoch_simul(irf=0);", 2), ("estimation(datafile=d);", 1)]
)
def test_default_order_is_dynares(command, order):
    file = read_text(autoregression(after=command))
    assert (file.order, file.horizon) == (order, None)


def test_a_steady_state_block_holds_wherever_it_stands():
    text = autoregression(after="stoch_simul;\nsteady_state_model; a = 3; x = 6; end;")
    assert calibration(text).parameters["a"] == 3


def test_nostrict_drops_a_variable_that_no_equation_has():
    file = read_text("// --+ options: nostrict +--\n" + autoregression("var y;"))
    assert file.structure.variables == ("x",)
    assert "`y` is in no equation" in file.warnings[0]


def test_a_shock_without_a_variance_has_none():
    economy = calibration(autoregression("varexo u;", "x = u + e;")).economy
    np.testing.assert_allclose(economy.covariance, [[0.01, 0], [0, 0]])


def test_estimated_parameters_fill_in_only_what_has_no_value():
    calibrated = calibration(
        autoregression(
            "parameters c d;",
            "x = a + c + d + e;",
            "estimated_params; a, 9; c, 2, 0, 5, NORMAL_PDF, 7, 1; d, beta_pdf, 0.25, 0.1; end;",
        )
    )
    assert dict(calibrated.parameters) == {"a": 1, "b": 0.5, "c": 2, "d": 0.25}
    assert len(calibrated.file.warnings) == 2


def test_saved_values_are_loaded_only_from_beside_a_file(tmp_path):
    text = autoregression(after="load_params_and_steady_state('saved.txt');")
    (tmp_path / "saved.txt").write_text("a 4\nx 7.5\n", encoding="utf-8")
    (tmp_path / "model.mod").write_text(text, encoding="utf-8")
    assert dw.load(tmp_path / "model.mod").steady_state["x"] == pytest.approx(8)
    with pytest.raises(dw.ModelError, match="typed or uploaded"):
        read_text(text.replace("saved.txt", (tmp_path / "saved.txt").as_posix()))


def test_notes_and_their_expressions():
    file = read_text(
        autoregression("// dsge-widgets: discount = m*b ", "# m = exp(x(+1)); x = a + e;")
    )
    assert file.notes == {"discount": "m*b"}
    assert symbols(file.expression("m*b")) == [("variable", "x", 1), ("parameter", "b", 0)]
    with pytest.raises(dw.ModelError, match="`n` is not declared"):
        file.expression("n")


def test_latex_keeps_the_authors_form():
    file = read_text(
        autoregression(
            "parameters beta $\\beta^*$; beta = 1;",
            "# m = -(a - b)/2; x - (m - 1e-8) = beta^2*(x(+1) + e)^-b*STEADY_STATE(x);",
        )
    )
    assert file.latex() == [
        r"m = \frac{-\left(a - b\right)}{2}",
        r"x_{t} - \left(m - 1 \cdot 10^{-8}\right) = {\beta^*}^{2} \, "
        r"\mathbb{E}_{t}\left[\left(x_{t+1} + e_{t}\right)^{-b}\right] \, \overline{x}",
    ]


@pytest.mark.parametrize(
    "tex",
    [r"\href{javascript:x}{y}", "<b>x</b>", r"\def\a{\a}\a", "{x", "x}{", "x^", "x^1^2", r"\hat"],
)
def test_tex_that_could_do_more_than_draw_is_replaced(tex):
    file = read_text(autoregression(f"parameters theta ${tex}$;"))
    assert file.structure.labels["theta"].tex == r"\theta"
