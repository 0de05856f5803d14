"""A search that fails names the right cause, after a bounded amount of work."""

import pytest
from support.small_models import DATA, autoregression, calibration, steady_state

from dsge_widgets.dynare.reader import read_text
from dsge_widgets.errors import SteadyStateError
from dsge_widgets.model.misdating import misdated_stock
from dsge_widgets.model.steady import newton, search

TREND = (DATA / "faults" / "trend_blames_formulas.mod").read_text(encoding="utf-8")
LEVELS = (DATA / "faults" / "ez_levels_underflow.mod").read_text(encoding="utf-8")


def ring(size, equation, guess):
    """Each variable's equation, with `x` for itself and `y` for the next."""
    names = [f"v{i}" for i in range(size)]
    pairs = zip(names, names[1:] + names[:1])
    equations = "".join(equation.format(x=x, y=y) for x, y in pairs)
    guesses = "".join(f"{name} = {guess(i)};" for i, name in enumerate(names))
    return f"var {' '.join(names)}; varexo e; model; {equations} end; initval; {guesses} end;"


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(search, "_MOST_EFFORT", 4e5)


@pytest.fixture
def factorisations(monkeypatch):
    """The size of each matrix that Newton's method inverts."""
    sizes, inverse = [], newton.inverse
    monkeypatch.setattr(newton, "inverse", lambda a, b: sizes.append(len(a)) or inverse(a, b))
    return sizes


@pytest.mark.parametrize("term", ["x^(-0.3)", "log(x)"])
def test_a_growing_variable_is_named(term):
    with pytest.raises(SteadyStateError, match="line 5: No steady state was found.*`x` to zero"):
        steady_state(calibration(TREND.replace("x^(-0.3)", term)))


def test_a_variable_may_go_to_zero_where_the_equations_allow():
    assert steady_state(calibration(TREND.replace("x^(-0.3)", "x^2"))) == {"x": 0, "y": 0}


@pytest.mark.parametrize(("g", "word"), [(80, "small"), (100, "small"), (-90, "large")])
def test_a_power_out_of_range_is_named(g, word):
    message = f"line 8: `EV` is too {word} for floating point.*Divide `V` by its steady state"
    with pytest.raises(SteadyStateError, match=message):
        steady_state(calibration(LEVELS).changed({"g": g}))


def test_a_power_out_of_range_is_named_after_a_search_too():
    text = LEVELS.replace("steady_state_model", "initval").replace("g = 60", "g = 100")
    with pytest.raises(SteadyStateError, match="`EV` is too small for floating point"):
        steady_state(calibration(text))


def test_a_large_model_with_no_steady_state_is_searched_briefly_and_once(factorisations):
    calibrated = calibration(ring(450, "{x} = {x}(-1) + 1 + e;", lambda i: 0))
    with pytest.raises(SteadyStateError, match="No steady state was found"):
        steady_state(calibrated)
    count = len(factorisations)
    assert 0 < factorisations.count(450) <= search._LEAST_STEPS
    with pytest.raises(SteadyStateError, match="No steady state was found"):
        steady_state(calibrated)
    assert len(factorisations) == count


@pytest.mark.filterwarnings("ignore:.*do not fix the steady state")
def test_a_large_model_with_a_unit_root_is_solved():
    calibrated = calibration(ring(450, "{x} = {y}(-1) + e;", lambda i: 1 + i % 3))
    values = list(steady_state(calibrated).values())
    assert max(values) == pytest.approx(min(values), rel=1e-11)
    assert "do not fix the steady state" in calibrated.warnings[0]


@pytest.mark.parametrize(
    ("equation", "words"),
    [
        ("x = (1 - b)*x + y;", "has no `x(-1)`"),
        ("exp(y) + exp(x) = a + (1 - b)*exp(x);", "has no `x(-1)`"),
        ("y = x(+1) - (1 - b)*x;", "predetermined_variables x;"),
        ("x = (1 - b)*x(-1) + y;", None),
        ("x = b*x(+1) + a*y;", None),
        ("x = x(+1) - a*y;", None),
        ("x(+1) = b*x + y(+1);", None),
    ],
)
def test_a_stock_without_its_lag_is_found(equation, words):
    structure = read_text(autoregression("var y;", f"y = e;\n{equation}")).structure
    found = misdated_stock(structure.equations)
    assert (words in found[0] and found[1].line == 6) if words else found is None
