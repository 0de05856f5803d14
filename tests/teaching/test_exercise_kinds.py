"""Formulas, settings, faults and choices."""

import random

import pytest

import dsge_widgets as dw
from dsge_widgets.teaching import choose, derive, find_setting, predict, spot_fault

MODEL = """
    model;
    y = a + alpha*k;

    a = rho*a(-1) + e;
    end;
"""


def reply(card, typed):
    card.check(typed)
    return card.feedback


@pytest.fixture(scope="module")
def term():
    mistakes = {"Square σ.": "gamma^2*sigma/2"}
    return derive("gamma^2*sigma^2/2", ["γ", "sigma"], hint="Think.", mistakes=mistakes)


@pytest.mark.parametrize(
    "typed, feedback",
    [
        ("0.5*(sigma*gamma)**2", "Right."),
        ("½·γ²×σ²", "Right."),
        ("log(exp(gamma^2/2))*sqrt(sigma^4)", "Right."),
        ("sigma*gamma*gamma/2", "Not yet. Square σ."),
        ("(gamma*sigma)^2", "Not yet. It is twice the answer. Is a ½ missing?"),
        ("−(gamma*sigma)^2/2", "Not yet. Check the sign."),
        ("0.50001*(gamma*sigma)^2", "Not yet. Think."),
        ("1/0", "Not yet. Think."),
        ("9^(9^(9^9))", "Not yet. Think."),
        ("gama", "`gama` is not one of the symbols. Did you mean `gamma`?"),
        ("gamma(1 + sigma)", "A `*` is missing after `gamma`, before a bracket."),
        ("(gamma", "This bracket is never closed."),
        ("h = gamma", "Type only the right-hand side, with no `=`."),
    ],
)
def test_a_formula_gets_the_feedback_that_fits(term, typed, feedback):
    assert reply(term, typed) == feedback


def test_any_text_is_marked_and_none_is_run(term, tmp_path):
    assert not term.check(f"open({str(tmp_path / 'made')!r}, 'w')")
    assert not list(tmp_path.iterdir())
    draw, words = random.Random(1), [*"+-*/^(),.'<|[]$;#ς ", "gamma", "exp", "2", "1d3", "|e"]
    for _ in range(1500):
        assert not term.check("".join(draw.choices(words, k=draw.randrange(7))))


def test_a_tiny_term_is_not_taken_for_zero():
    card = derive("sigma^6", {"sigma": (0.001, 0.01)})
    assert card.check("(sigma^2)^3") and not card.check("0") and not card.check("sigma^7")
    assert derive("0", ["x"]).check("exp(log(x)) - x")


def test_a_setting_is_any_that_meets_the_condition():
    card = find_setting((2, 3), between=(0, 10), hint="Up.", mistakes={"Down.": lambda x: x > 3})
    assert [reply(card, x) for x in ("2,5", 1, 4, 11)] == [
        "Right.",
        "Not yet. Up.",
        "Not yet. Down.",
        "Look between 0 and 10.",
    ]
    assert card._foreseen() == [("Down.", 3.25)]


def test_a_setting_at_which_the_model_fails_says_so():
    growth = dw.load("growth")
    card = find_setting(lambda rho: bool(growth.calibrate(rho=rho).solve(1)), between=(0, 2))
    assert card.check(0.5)
    assert reply(card, 1.5).startswith("Not yet. The model cannot be solved there.")


def test_a_fault_is_named_by_number_or_by_text():
    card = spot_fault(MODEL, answer="alpha*k", reasons={2: "Lag k.", "rho": "Fine."}, hint="Time.")
    assert [reply(card, x) for x in ("line 2", 4, 1, 3)] == [
        "Right. Lag k.",
        "Not yet. Fine.",
        "Not yet. Time.",
        "Choose one first.",
    ]


def test_a_choice_keeps_its_answer_and_reasons_out_of_the_page():
    cards = [choose("?", ["up", "down"], answer=a, reasons={"up": "Why."}) for a in ("up", "down")]
    assert cards[0]._html == cards[1]._html and "Why." not in cards[0]._html
    assert [reply(card, "up") for card in cards] == ["Right. Why.", "Not yet. Why."]


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda: derive("a*b", ["a"]), r"In `a\*b`: `b` is not one of the symbols"),
        (lambda: derive("log(a - 1)", ["a"]), "Give `symbols` their ranges"),
        (lambda: derive("a", ["a"], mistakes={"!": "2*a/2"}), "equals the answer"),
        (lambda: derive("a", "ab"), "list of names"),
        (lambda: derive("a", ["a", "k*"]), "cannot be a symbol"),
        (lambda: find_setting(3, between=(0, 5)), r"pair \(low, high\)"),
        (lambda: find_setting((6, 7), between=(0, 5)), "outside `between`"),
        (lambda: spot_fault(MODEL, answer="a"), "not 2 lines"),
        (lambda: spot_fault(MODEL, answer=3), "not 0 lines"),
        (lambda: predict("?", ["up", "down"], answer="up", reasons={"dwon": ""}), "mean `down`"),
    ],
)
def test_an_author_s_slip_is_named(make, message):
    with pytest.raises(dw.ModelError, match=message):
        make()
