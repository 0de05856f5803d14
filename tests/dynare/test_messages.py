"""Each mistake is refused with its line, a caret under the fault and a way out."""

import pytest
from support.small_models import DATA, autoregression, calibration

import dsge_widgets as dw
from dsge_widgets.errors import LimitError, ModelError


def refusal(text):
    with pytest.raises(ModelError) as caught:
        calibration(text).economy  # noqa: B018
    return caught.value


def underlined(error):
    return error.place.text[error.place.column - 1 :][: error.place.width]


@pytest.mark.parametrize(
    ("name", "line", "words"),
    [
        ("missing_equation", 7, "3 variables but 2 equations"),
        ("missing_semicolon", 8, "equation that starts on line 8 has no closing semicolon"),
        ("misspelt_name", 9, "`alhpa` is not declared. Did you mean `alpha`?"),
        ("unset_parameter", 8, "`delta` has no value"),
        ("wrong_steady_state", 8, "line 8 has the residual 0.954018, at c = 1.31105"),
    ],
)
def test_reference_mistakes(name, line, words):
    with pytest.raises(ModelError) as caught:
        dw.load(DATA / "mistakes" / f"{name}.mod").solve()
    assert str(caught.value).startswith(f"{name}.mod, line {line}: ")
    assert words in str(caught.value)
    assert str(caught.value).endswith("^")


@pytest.mark.parametrize(
    ("equation", "at", "words"),
    [
        ("x = a b;", "b", "operator such as `*`"),
        ("x = a^b^2;", "^", "does not chain powers"),
        ("x = a**2;", "*", "power with `^`"),
        ("x = a − b;", "−", "plain -"),
        ("x = 0,5;", ",", "with a point"),
        ("x = β;", "β", "letters A to Z"),
        ("x = (a + e;", "(", "never closed"),
        ("x = a + e);", ")", "closes nothing"),
        ("x = a +;", "+", "stops short"),
        ("x = x[-1];", "[", "round brackets"),
        ("x = b(1 - a);", "b", "`b*(...)`"),
        ("x = x(-0.5);", "x", "whole number"),
        ("x = sqr(a);", "sqr", "Did you mean `sqrt`?"),
        ("x = max(a);", "max", "takes 2 arguments"),
        ("x = X(-1);", "X", "Did you mean `x`?"),
        ("# m = x; x = m(+1);", "m", "cannot have a lead"),
        ("# a = 2; x = a;", "a", "already a parameter"),
        ("x = a + e", "e", "no closing semicolon"),
        ("x = a\n-x = e;", "a", "no closing semicolon"),
        ("x = a /* open;", "/*", "no closing `*/`"),
        ("x = @{n};", "n", "`n` is not defined"),
        ("[bind='zlb'] x = a;", "[bind='zlb'] x = a", "Occasionally binding"),
    ],
)
def test_mistakes_in_an_equation(equation, at, words):
    error = refusal(autoregression(equation=equation))
    assert (error.place.line, underlined(error)) == (5, at)
    assert words in error.message


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("a = 2\nb = 0.3;", "no closing semicolon"),
        ("var y\nvarexo u;", "no closing semicolon"),
        ("parameters c\nc = 1;", "no closing semicolon"),
        ("varobs x\na = 2;", "no closing semicolon"),
        ("steady\ncheck;", "no closing semicolon"),
        ("shocks; var e stderr 1; end;", "no closing semicolon"),
        ("initval; x = 1; end", "`end` has no semicolon"),
        ("initval; x = 1;", "never closed"),
        ("var a;", "already a parameter"),
        ("x = 2;", "not a parameter"),
        ("var y;", "No equation has `y`"),
        ("set_param_value('aa', 1);", "Did you mean `a`?"),
        ("shocks; var ee = 1; end;", "Did you mean `e`?"),
        ("varexo u; shocks; var u = -1; end;", "cannot have -1 as its variance"),
        ("varexo u v; shocks; var u = 1; var v = 1; corr u, v = 1.1; end;", "semidefinite"),
        ("steady_state_model; x = u; u = 2; end;", "used before"),
        ("steady_state_model; x = 2*aa; end;", "Did you mean `a`?"),
        ("steady_state_model; x = log(-a); end;", "`x` is not a real number"),
        ("a = sqrt(-b);", "`a` is not a real number"),
        ("@#if 1", "has no `@#endif`"),
        ("@#endfor", "has no `@#for`"),
        ("@#defin n = 1", "Did you mean `define`?"),
        ("@#define n = 1;", "no semicolon"),
        ('@#define n = 1 + "a"', "does not apply to a number and a string"),
        ('@#error "set N"', "set N"),
        ("ramsey_model(planner_discount=b);", "Optimal policy (`ramsey_model`)"),
        ("discretionary_policy;", "Optimal policy"),
        ("osr;", "Optimal policy"),
        ("occbin_constraints; name 'zlb'; bind x < 0; end;", "Occasionally binding"),
        ("perfect_foresight_setup(periods=9);", "Perfect foresight"),
        ("simul(periods=9);", "Perfect foresight"),
        ("stoch_simul(partial_information);", "Partial information"),
        ("stoch_simul(order=0);", "whole number"),
    ],
)
def test_mistakes_and_unsupported_features_elsewhere(line, words):
    text = autoregression(line)
    error = refusal(text)
    assert error.place.line == (4 if line == "var y;" else 3)
    assert words in error.message


def test_an_external_function_is_refused_by_name():
    error = refusal(autoregression("external_function(name=f, nargs=1);", "x = f(a);"))
    assert "`f` is an external function" in error.message


@pytest.mark.parametrize(
    "content", ["", "Dear all,\nsee the attachment.", b"PK\x03\x04\x00abcdefghijkl"]
)
def test_what_is_not_a_model(content):
    assert any(words in str(refusal(content)) for words in ("has no model", "not a text file"))


def test_a_folder_or_a_missing_file(tmp_path):
    for path in tmp_path, tmp_path / "none.mod":
        with pytest.raises(ModelError, match="is not a file|cannot be read"):
            dw.load(path)


PAST_LIMITS = {
    "size": "// " + "x" * 1_000_000,
    "statement": autoregression("a = 1" + "+1" * 100_000 + ";"),
    "statements": autoregression("a = 1;" * 30_000),
    "brackets": autoregression(equation="x = " + "(" * 500 + "a" + ")" * 500 + ";"),
    "chain": autoregression(equation="x = " + "-" * 3000 + "e;"),
    "lead": autoregression(equation="x = x(-401);"),
    "nested leads": autoregression(equation="x = EXPECTATION(-400)(x(+400));"),
    "doubling": autoregression(equation="x = " + "diff(" * 40 + "e" + ")" * 40 + ";"),
    "variables": autoregression("@#for j in 1:2001\nvar y@{j};\n@#endfor"),
    "auxiliaries": autoregression(
        "varexo u v w y z;", "x = e(-400) + u(-400) + v(-400) + w(-400) + y(-400);"
    ),
    "range": "@#define v = 1:1e12",
    "product": "@#define v = (1:100)^9",
    "string": '@#define s = "ab"\n@#for j in 1:99\n@#define s = s + s\n@#endfor',
    "array": "@#define v = []\n@#for j in 1:99\n@#define v = [v]\n@#endfor",
    "loops": "@#for i in 1:999\n@#for j in 1:999\n@#endfor\n@#endfor",
    "output": "@#for i in 1:99999\n" + "x" * 100 + "\n@#endfor",
    "recursion": "@#define f(x) = f(x)\n@{f(1)}",
    "macro blocks": "@#if 1\n" * 500,
    "matlab blocks": autoregression("if 1\n" * 500),
    "matlab loops": autoregression("for i = 1:999\nfor j = 1:999\nu = 1;\nend\nend"),
    "vector": autoregression("u = 1;\nfor i = 1:99\nu = [u u];\nend"),
}


@pytest.mark.parametrize("name", PAST_LIMITS)
def test_limits(name):
    error = refusal(PAST_LIMITS[name])
    assert isinstance(error, LimitError)
    assert "limit" in error.message
    assert error.place or name == "size"
