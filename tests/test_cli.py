"""`dsge-widgets solve`, and how every command reports what is wrong."""

import os
import re
import subprocess
import warnings
from pathlib import Path

import pytest
from support.servers import COMMAND

import dsge_widgets as dw
from dsge_widgets import cli
from dsge_widgets.api.methods import METHODS
from dsge_widgets.cli import solve as solve_command

DATA = Path(__file__).parent / "data"

MACROS = """
@#ifndef rho
@#define rho = 0.5
@#endif
@#ifndef names
@#define names = ["x"]
@#endif
var
@#for name in names
y_@{name}
@#endfor
;
varexo e;
model;
@#for name in names
y_@{name} = @{rho}*y_@{name}(-1) + e;
@#endfor
end;
shocks; var e = 1; end;
"""


@pytest.fixture
def solve(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")

    def run(*arguments):
        assert cli.main(["solve", *map(str, arguments)]) == 0
        return capsys.readouterr()

    return run


def row(printed, section, label):
    """The numbers in a row of a printed table."""
    table = printed.out.partition(f"\n{section}")[2]
    return [float(x) for x in re.search(rf"^{re.escape(label)} +(.+)$", table, re.M)[1].split()]


def test_prints_brock_mirmans_closed_form(solve):
    printed = solve("brock_mirman", "--order", 1, "--set", "alpha=1/3", "--set", "beta=.9")
    capital = 0.3**1.5
    assert printed.out.startswith("brock_mirman: order 1\n")
    assert row(printed, "Steady states", "K") == pytest.approx([capital, capital], rel=1e-5)
    assert row(printed, "Rule", "K(-1)")[1] == pytest.approx(1 / 3, rel=1e-5)
    assert row(printed, "Moments", "K")[0] == pytest.approx(capital, rel=1e-5)
    assert not printed.err


def test_every_method_is_offered_and_one_without_a_rule_says_so(solve):
    assert sorted(solve_command.METHODS) == sorted(METHODS)
    printed = solve("long_run_risk", "--method", "lognormal")
    expected = dw.load("long_run_risk").solve(method="lognormal").stochastic_steady_state["rf"]
    assert row(printed, "Steady states", "rf")[1] == pytest.approx(expected, rel=1e-5)
    assert "no Taylor terms" in solve("brock_mirman", "--method", "exact").out


@pytest.mark.parametrize(
    ("defines", "variable", "rho"),
    [
        ([], "y_x", 0.5),
        (["-Drho=.8"], "y_x", 0.8),
        (["-D", "rho=-6e-1", "-D", 'names=["a","b"]'], "y_b", -0.6),
        (["--define", "names=1:3"], "y_3", 0.5),
    ],
)
def test_macro_variables(solve, tmp_path, defines, variable, rho):
    (tmp_path / "ar.mod").write_text(MACROS, encoding="utf-8")
    moments = row(solve(tmp_path / "ar.mod", *defines), "Moments", variable)
    assert moments == pytest.approx([0, (1 - rho**2) ** -0.5, rho], rel=1e-5)


def test_warnings_are_printed_once_and_what_was_passed_over_on_request(solve):
    path = DATA / "as_written" / "windows_course.mod"
    brief = solve(path)
    assert brief.err.count("`hp_filter`") == 1
    assert "--passed-over" in brief.err and "close all" not in brief.out
    assert "line 3: close all" in solve(path, "--passed-over").out


def test_results_give_the_values_that_matlab_computed(solve):
    results = DATA / "results" / "helper_function_results.mat"
    printed = solve(DATA / "faults" / "helper_function.mod", "--results", results)
    assert row(printed, "Steady states", "cap")[0] == pytest.approx(27.01534, rel=1e-5)


def test_a_warning_that_arises_from_a_setting_is_printed_once(solve):
    path = DATA / "faults" / "ssfile_sets_parameter.mod"
    results = DATA / "results" / "ssfile_sets_parameter_results.mat"
    with warnings.catch_warnings(action="ignore"):
        model = dw.load(path, results=results)
        name = next(filter(model.frozen_by, model.parameters.keys()))
        value = model.parameters[name] * 0.99
        expected = model.calibrate({name: value}).warnings
        assert set(expected) - set(model.warnings)
    printed = solve(path, "--results", results, "--set", f"{name}={value}")
    assert [printed.err.count(f"Warning: {line}\n") for line in expected] == [1] * len(expected)
    assert printed.err.count("Warning") == len(expected)


def test_accuracy_is_printed_on_request(solve):
    assert "Accuracy" not in solve("brock_mirman").out
    assert "benchmark" in solve("brock_mirman", "--accuracy").out.partition("\nAccuracy")[2]


def test_a_model_too_large_for_sliders_is_refused_before_it_is_solved(capsys):
    assert cli.main(["serve", str(DATA / "faults" / "many_variables.mod")]) == 1
    assert "too slow for sliders" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["solve", "serve"])
@pytest.mark.parametrize("path", sorted((DATA / "mistakes").glob("*.mod")), ids=lambda p: p.stem)
def test_a_mistake_is_printed_as_its_message_and_fails(capsys, command, path):
    with pytest.raises(dw.ModelError) as raised:
        dw.load(path).solve(order=1)
    assert cli.main([command, str(path)]) == 1
    printed = capsys.readouterr()
    assert printed.err.endswith(f"{raised.value}\n")
    assert not printed.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve growht", "Did you mean `growth`?"),
        ("solve missing.mod", "missing.mod"),
        ("solve growth --set gama=2", "Did you mean `gamma`?"),
        ("solve growth --set gamma", "NAME=NUMBER"),
        ("solve growth --set gamma=1/0", "NAME=NUMBER"),
        ("solve growth --order 0", "whole number"),
        ("solve growth --order 9", "from 1 to 8"),
        ("solve growth -D N=[a", "is not a number"),
        ("serve --port 70000", "from 0 to 65535"),
        ("serve -D N=2", "needs a .mod file"),
        ("serve --results a.mat", "needs a .mod file"),
        ("solve growth --results missing.mat", "missing.mat"),
        ("serve --frame-origin *", "is not an origin"),
        ("serve --frame-origin https://a.edu/course", "is not an origin"),
        ("serve --frame-origin https://a.edu;sandbox", "is not an origin"),
        ("serve .", "holds no notebook"),
        ("lab --for-hub", "is for JupyterHub"),
    ],
)
def test_bad_arguments_are_explained(capsys, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("JUPYTERHUB_SERVICE_URL", raising=False)
    try:
        status = cli.main(arguments.split())
    except SystemExit as stop:
        status = stop.code
    assert status in (1, 2)
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("encoding", "title", "risk"),
    [("ascii", "Brock-Mirman", "sigma^2"), ("cp1252", "Brock–Mirman", "sigma²")],
)
def test_prints_in_any_encoding(encoding, title, risk):
    script = (
        "from dsge_widgets.cli import main; main(['links', 'https://github.com/a/b']); "
        r"print('\u03c3\u00b2 \u03bb\u0393 \u4e2d')"
    )
    env = {**os.environ, "PYTHONIOENCODING": encoding, "LC_ALL": "C", "PYTHONUTF8": "0"}
    printed = subprocess.check_output([COMMAND[0], "-c", script], env=env).decode(encoding)
    assert title in printed
    assert printed.splitlines()[-1] == rf"{risk} lambdaGamma \u4e2d"
