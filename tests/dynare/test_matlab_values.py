"""What Dynare gets from MATLAB itself: matrices, functions, stored values and complex logs."""

import math

import numpy as np
import pytest
from scipy import io, special, stats
from support.small_models import DATA, autoregression, calibration, steady_state

import dsge_widgets as dw
from dsge_widgets.errors import ModelError, SteadyStateError

FAULTS = DATA / "faults"
BY_OCTAVE = """\
2.5                w = [0.25; 0.75]; v = [1; 3]; u = w'*v;
19                 A = [1 2; 3 4]; B = A*A'; u = B(2, 1) + A(2) + A(end) + A(1, end - 1);
576                A = [1 2; 3 4]; u = sum(A(:, 2)) + 10*sum(A(2, :)) + 100*[1 0 2 0]*A(:);
6.8                A = [2 1; 1 3]; v = A\\[1; 2]; w = [1 2]/A; \
                   u = v(1) + w(2) + det(A) + trace(inv(A));
0.219              P = [0.9 0.1; 0.2 0.8]^3; u = P(1, 2);
179.898573727461   v = 2.^(0:3); u = dot(v, cumsum(v)) + norm(v) + std(v) + var(v) + median(v);
36                 A = zeros(2, 3); A(2, :) = [1 2 3]; A(3, 1) = 7; \
                   u = sum(sum(A, 2).*[1; 2; 3]) + size(A, 1);
15.1               v = linspace(1, 2, 5); v(end + 1) = 9; \
                   u = mean(v(2:end)) + length(v) + numel(v');
16                 A = [eye(2), ones(2, 1); [4 5 6]]; \
                   u = prod(diag(A)) + max(max(A)) + min(A(3, :));
3.82842712474619   C = chol([4 2; 2 3]); D = diag([1 2])*C; u = D(1, 2) + D(2, 2);
12                 A = reshape(1:6, 2, 3); B = repmat(A, 2, 1); \
                   u = B(3, 2) + sum(cumprod(sort([3 1 2])));
16.8738585231642   u = log1p(0.1) + expm1(0.2) + log2(8) + power(2, 3) \
                   + hypot(3, 4) + erfinv(0.3) + gammaln(2.5);
37.5               v = [1 2 3].*[4 5 6]./2 - [1 -1 +1]; u = v*[1 2 3]' + 2^-1;
34                 u = 0; for c = [1 2; 3 4], u = u*10 + c(2); end
-0.544907701811032 u = sum(round([1.5 -2.5 0.4])) + sum(mod([5 -1], 3)) + gamma(-0.5);
"""


def response(model, variable):
    return model.solve(order=1).irf("u", 4)[variable].tolist()


@pytest.mark.parametrize("line", BY_OCTAVE.splitlines())
def test_matrices_and_functions_agree_with_octave(line):
    value, code = line.split(maxsplit=1)
    calibrated = calibration(autoregression(f"{code}\na = u;"))
    assert calibrated.file.warnings == ()
    assert calibrated.parameters["a"] == pytest.approx(float(value), rel=1e-13)


@pytest.mark.parametrize(
    "code",
    [
        "u = [1 2]*[3 4];",
        "u = [1 2; 3];",
        "v = [1 2]; u = v(3);",
        "v = [1 2]; u = sum(v(v > 0));",
        "v = [1 2]; v(1) = []; u = v(1);",
        "u = sum(sum(zeros(1e9)));",
        "u = sum(sum(ones(1000, 1) + ones(1, 1000)));",
        "v(1e9) = 1; u = v(1);",
        "u = inv([1 1; 1 1]);",
        "u = floor(1, 2);",
    ],
)
def test_what_is_not_followed_is_never_guessed(code):
    calibrated = calibration(autoregression(f"{code}\na = u;"))
    assert "`a` keeps its earlier value" in calibrated.file.warnings[0]


def test_a_slider_reaches_through_a_matrix():
    calibrated = calibration(autoregression("w = [b, 1 - b]; v = [2; 4];\na = w*v;"))
    assert calibrated.changed({"b": 0.25}).parameters["a"] == 3.5


@pytest.mark.parametrize("name", ["load_mat_file", "matlab_builtins"])
def test_files_with_plain_matlab(name):
    model = dw.load(FAULTS / f"{name}.mod")
    assert model.warnings == ()
    assert model.parameters["disc"] == pytest.approx(0.99, rel=1e-15)
    assert model.steady_state["cap"] == pytest.approx((0.3 / (1 / 0.99 - 0.98)) ** (1 / 0.7))


@pytest.mark.parametrize(
    "code",
    [
        "load saved\na = one;",
        "load('saved.mat', 'one');\na = one;",
        "load -mat saved.mat grid\na = grid(2, 1);",
        "load saved\na = set.inner;",
        "s = load('saved');\na = s.set.inner;",
        "load saved\nset_param_value('a', a);",
    ],
)
def test_load_reads_a_file_beside_the_model(tmp_path, code):
    saved = {"one": 3, "a": 3.0, "grid": [[1, 2], [3, 4]], "set": {"inner": 3}, "odd": [1j]}
    io.savemat(tmp_path / "saved.mat", saved, do_compression=True)
    (tmp_path / "m.mod").write_text(autoregression(code), encoding="utf-8")
    model = dw.load(tmp_path / "m.mod")
    assert (model.parameters["a"], model.warnings) == (3, ())


def test_typed_text_loads_no_file():
    text = autoregression(f"load('{FAULTS.as_posix()}/stored_values.mat');\na = stored_disc;")
    assert calibration(text).parameters["a"] == 1


def test_a_distribution_function_declared_as_external():
    model = dw.load(FAULTS / "external_cdf.mod")
    assert model.steady_state["failed"] == pytest.approx(0.06024119, rel=1e-7)
    assert response(model, "failed")[:2] == pytest.approx([0.003983257, 0.001991629], rel=1e-6)


@pytest.mark.parametrize(
    ("call", "function"),
    [
        ("logncdf(z, 0.1, 2)", stats.lognorm(2, scale=math.exp(0.1)).cdf),
        ("lognpdf(z, 0.1, 2)", stats.lognorm(2, scale=math.exp(0.1)).pdf),
        ("logninv(z, 0.1, 2)", stats.lognorm(2, scale=math.exp(0.1)).ppf),
        ("norminv(z, 1, 2)", stats.norm(1, 2).ppf),
        ("erfinv(z)", special.erfinv),
        ("gamma(z)", special.gamma),
        ("log1p(z)", np.log1p),
    ],
)
def test_external_functions_have_the_right_taylor_series(call, function):
    model = dw.parse(
        f"var x; varexo e; external_function(name={call.partition('(')[0]});"
        f"model; # z = 0.3 + e; x = {call}; end; shocks; var e; stderr 0.002; end;"
    )
    value = model.solve(order=5).irf("e", 1)["x"].item()
    assert value == pytest.approx(function(0.302) - function(0.3), rel=1e-9)


def test_the_users_own_function_is_not_taken_for_matlabs(tmp_path):
    (tmp_path / "m.mod").write_bytes((FAULTS / "external_cdf.mod").read_bytes())
    (tmp_path / "logncdf.m").touch()
    with pytest.raises(ModelError, match="external function"):
        dw.load(tmp_path / "m.mod")


@pytest.mark.parametrize(
    "switch", ["steady(nocheck);", "options_.steadystate.nocheck = 1;", "unit_root_vars stock;"]
)
def test_nocheck_accepts_a_trend_with_a_warning(switch):
    text = (FAULTS / "nocheck_trend.mod").read_text(encoding="utf-8")
    model = dw.parse(text.replace("steady(nocheck);", switch))
    with pytest.warns(dw.ModelWarning, match="line 8 has the residual -0.5.*nocheck"):
        assert response(model, "stock") == pytest.approx([1, 0.7, 0.49, 0.343])
    assert response(model, "rise") == pytest.approx([1, -0.3, -0.21, -0.147])
    with pytest.raises(SteadyStateError):
        dw.parse(text.replace("steady(nocheck);", "steady;")).solve()


def test_the_log_of_a_ratio_of_negative_numbers():
    model = dw.load(FAULTS / "log_of_negative_ratio.mod")
    assert model.steady_state.tolist() == pytest.approx([-0.2, 0, 0])
    assert response(model, "change") == pytest.approx([-0.05, -0.025, -0.0125, -0.00625])
    assert model.solve(order=2).irf("u", 1)["change"].item() == pytest.approx(-0.05 - 0.05**2 / 2)
    assert response(model.calibrate(usual=-0.5), "change")[0] == pytest.approx(-0.02)
    assert response(model.calibrate(usual=0.5), "change")[0] == pytest.approx(0.02)


def test_negative_logs_in_a_process_and_in_a_formula():
    text = autoregression(
        "a = -2; parameters c; c = log(a) - log(-1);",
        "log(x) = (1 - b)*log(a) + b*log(x(-1)) + e;",
        "initval; x = -1.5; end;",
    )
    calibrated = calibration(text)
    assert steady_state(calibrated)["x"] == pytest.approx(-2)
    assert calibrated.parameters["c"] == pytest.approx(math.log(2))


@pytest.mark.parametrize("right", ["log(a) + log(2*a)", "x(-1)*(log(a) + log(2*a))/9"])
def test_negative_logs_that_do_not_cancel_are_refused(right):
    with pytest.raises(SteadyStateError, match=r"needs log\(-"):
        steady_state(calibration(autoregression("a = -2;", f"x = {right} + e;")))
