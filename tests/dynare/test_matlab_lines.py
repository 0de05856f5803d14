"""MATLAB code is followed where it plainly sets a value, and otherwise reported."""

import math

import pytest
from support.small_models import autoregression, calibration

from dsge_widgets.dynare.reader import read_text
from dsge_widgets.errors import ArgumentError, ModelError


@pytest.mark.parametrize(
    ("code", "value"),
    [
        ("u = 2^3^2, w = u/...  so on\n 4;\na = w;", 16),
        ("u = [1 -2, 3 - 1 (4)];\na = u(2) + u(3) + u(4);", 4),
        ("u = [1; 2];\nu(3) = 5;\na = sum(u);", 8),
        ("s.t = 2*pi;\na = s.t;", 2 * math.pi),
        ("a = floor(7/2) + gamma(4);", 9),
        ("set_param_value('a', b*8)", 4),
        ("M_.params(strmatch('a', M_.param_names, 'exact')) = 7;", 7),
        ("M_.params(1) = M_.params(2) + 2;", 2.5),
        ("if b > 1\na = 2;\nelseif b ~= 0.5\na = 3;\nelse\na = 4;\nend", 4),
        ("if (b < 1) set_param_value('a', 6); end;", 6),
        ("kind = 'low';\nif strcmp(kind, 'low')\na = 2;\nend", 2),
        ("for j = 1:3\n for k = [1 j]\na = a + k;\n end\nend", 10),
        ("try\na = 2;\ncatch\na = 3;\nend", 2),
        ("verbatim;\nu = 5; % var\nend;\na = u;", 5),
        ("disp('a = 2; 100% /*'); u = b'; title(\"it's\")", 1),
        ("while rand > 0.5, disp(1), end", 1),
    ],
)
def test_code_that_is_followed(code, value):
    calibrated = calibration(autoregression(code))
    assert calibrated.parameters["a"] == pytest.approx(value)
    assert calibrated.file.warnings == ()


def test_a_loop_around_the_computing_command_stops_in_its_first_round():
    text = autoregression(
        after="grid = 3:5;\nfor i = 1:length(grid)\na = grid(i);\nstoch_simul;\nend"
    )
    assert calibration(text).parameters["a"] == 3


def test_a_plain_variable_may_share_the_name_of_a_local():
    text = autoregression("m = 4;\na = m;", "# m = 2*a; x = m + e;")
    assert calibration(text).economy.steady_state.tolist() == [8]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("set_param_value('a', fzero(@f, 1));", "`a` keeps its earlier value"),
        ("a = my_function(2);", "`a` keeps its earlier value"),
        ("if exist('file')\na = 2;\nend", "only MATLAB can decide"),
        ("switch 1\ncase 1\na = 2;\nend", "only MATLAB can decide"),
        ("u = 1; a = 2;", "does not set the parameter"),
        ("load calibration", "could change the results"),
        ("my_script;", "could change the results"),
        ("eval('M_.params(1) = 2');", "could change the results"),
        ("M_.params = [2 3];", "could matter"),
        ("M_.Sigma_e = eye(1);", "could matter"),
        ("options_.loglinear = 1;", "could matter"),
        ("histval; x(0) = 1; end;", "start from the steady state"),
        ("shocks; var e; periods 1:2; values 0.1; end;", "deterministic path of `e`"),
        ("shocks; var x; stderr 0.1; end;", "measurement error"),
        ("%{\n%}", "does not open a comment"),
    ],
)
def test_code_that_could_matter_gets_a_warning(code, words):
    calibrated = calibration(autoregression(code))
    assert calibrated.parameters["a"] == 1
    assert any(words in warning for warning in calibrated.file.warnings)


@pytest.mark.parametrize(
    "option", ["hp_filter=1600", "bandpass_filter", "relative_irf", "qz_criterium=1.1"]
)
def test_options_that_change_dynares_output_get_a_warning(option):
    (warning,) = read_text(autoregression(after=f"stoch_simul({option});")).warnings
    assert option.partition("=")[0] in warning


def test_harmless_statements_are_listed_without_a_warning():
    lines = ["close all", "varobs x", "write_latex_dynamic_model", "options_.nograph = 1"]
    file = read_text(autoregression(";\n".join([*lines, ""])))
    assert [line.partition(": ")[2] for line in file.passed_over] == lines
    assert file.warnings == ()


def test_a_needed_value_that_only_matlab_knows_is_an_error():
    with pytest.raises(ModelError, match=r"line 4: `c` has no value.*`fsolve\(...\)` needs MATLAB"):
        calibration(autoregression("parameters c;\nu = fsolve(1);\nc = u;", "x = c + e;"))


def test_a_parameter_cannot_be_moved_across_a_branch():
    calibrated = calibration(autoregression("if b < 0.9\na = 2*b;\nend"))
    assert calibrated.changed({"b": 0.8}).parameters["a"] == 1.6
    with pytest.raises(ArgumentError, match="line 3: This MATLAB code depends on `b`"):
        calibrated.changed({"b": 0.95}).parameters  # noqa: B018


def test_nothing_is_executed(tmp_path):
    target = (tmp_path / "made").as_posix()
    file = read_text(autoregression(f"system('touch {target}');\nu = open('{target}', 'w');"))
    assert len(file.passed_over) == 2
    assert not list(tmp_path.iterdir())
