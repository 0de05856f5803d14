"""A model with no unique stable solution says which condition fails, and where."""

from pathlib import Path

import pytest

import dsge_widgets as dw

MISTAKES = Path(__file__).parents[2] / "data" / "mistakes"


def refusal(model, order=1):
    with pytest.raises(dw.ModelError) as caught:
        model.solve(order)
    return str(caught.value)


def linear(equations):
    return dw.parse(f"var y x;\nvarexo e;\nmodel;\n{equations}\nend;")


def test_explosive_root_is_traced_to_its_variable():
    model = dw.load(MISTAKES / "explosive.mod")
    message = refusal(model)
    assert message.startswith("explosive.mod, line 10: The model has no stable solution")
    assert "root 1.05 lies outside the unit circle and belongs to `a`" in message
    assert model.roots()["stable"].tolist() == [True, False, False, False]


def test_indeterminacy_names_the_forward_looking_variables():
    message = refusal(dw.load(MISTAKES / "passive_policy.mod"))
    assert (
        "(indeterminacy): 1 explosive root for 2 forward-looking variables, `pi` and `x`" in message
    )
    assert "passive_policy.mod, line " in message and "^^^" in message


def test_a_process_dated_forward_gets_a_timing_hint():
    message = refusal(dw.load(MISTAKES / "shock_dated_forward.mod"))
    assert "line 10" in message and "indeterminacy" in message
    assert "`a` appears with a lead and no lag, so check its timing" in message


def test_rank_failure_is_told_apart():
    message = refusal(linear("y = 2*y(+1);\nx = 2*x(-1) + e;"))
    assert "rank condition fails" in message and "root 2 lies outside" in message


@pytest.mark.parametrize("second", ["2*y = 2*x(+1) + 2*e;", "y - e = x(+1);"])
def test_repeated_equations_are_named(second):
    assert "lines 4, 5 repeat one another" in refusal(linear(f"y = x(+1) + e;\n{second}"))


def test_an_equation_with_no_slope():
    assert "line 4: The linearised model is singular" in refusal(linear("y^2 = 0;\nx = e;"))


def test_missing_derivatives_name_the_equation():
    assert "line 4: The derivative" in refusal(linear("y = sqrt(x);\nx = e;"))
    model = linear("y = x^1.5;\nx = e;")
    assert model.solve(1).rule().loc["e", "y"] == 0
    assert "line 4: This equation has no derivatives of order 2" in refusal(model, 2)


def test_a_stock_without_its_lag_is_blamed_on_its_law_of_motion():
    text = (Path(dw.__file__).parent / "widgets" / "static" / "example.mod").read_text("utf-8")
    with pytest.raises(dw.ModelError) as caught:
        dw.parse(text.replace("k(-1)", "k")).solve(1)
    assert "(1 - delta)*exp(k)" in caught.value.place.text
