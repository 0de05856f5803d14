"""Exercises and predictions, apart from any lesson."""

import json
import random

import pytest

import dsge_widgets as dw
from dsge_widgets.teaching.quantities import read_number

exercise, predict = dw.teaching.exercise, dw.teaching.predict


@pytest.mark.parametrize(
    "text, value",
    [
        ("0.25", 0.25),
        (" +3. ", 3),
        (".5", 0.5),
        ("0,25", 0.25),
        ("−1.5E-3", -0.0015),
        ("- 2", -2),
        ("1 / 4", 0.25),
        ("-3/1.5", -2),
    ],
)
def test_reads_numbers_as_people_type_them(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    "text",
    ["", "-", "nan", "inf", "1e999", "1/0", "1_0", "0x10", "2**3", "1 2", "1,000.5", "9" * 99],
)
def test_reads_nothing_else(text):
    assert read_number(text) is None


def test_any_text_gets_feedback_and_none_is_run(tmp_path):
    box, draw = exercise(1.0, unit="%"), random.Random(1)
    assert not box.check(f"open({str(tmp_path / 'made')!r}, 'w') and 1")
    assert not list(tmp_path.iterdir())
    for _ in range(2000):
        box.check("".join(draw.choices("0123456789.,eE+-−/% <²٣", k=draw.randrange(8))))
        assert box.feedback.startswith(("Right.", "Not yet.", "Type one number"))
    for _ in range(500):
        value = draw.uniform(-1, 1) * 10 ** draw.randrange(-20, 20)
        assert read_number(repr(value)) == value


def test_accepts_within_the_tolerance():
    box = exercise(-200, unit="%", tolerance=0.01)
    assert [box.check(x) for x in (-202.1, -201.9, "-198.1 %", -197.9)] == [
        False,
        True,
        True,
        False,
    ]
    assert box.check(-200) and box.feedback == "Right. The model gives −200%."
    assert not exercise(2).check("2%")
    assert exercise(1e-17).check(0) and not exercise(0).check(1e-6)


@pytest.mark.parametrize(
    "typed, feedback",
    [
        (7, "Not yet. Seven."),
        (4, "Not yet. Halve it."),
        (-2, "Not yet. The size is right. Check the sign."),
        (200, "Not yet. You are out by a factor of 100. Check whether a percentage is wanted."),
        (0.02, "Not yet. You are out by a factor of 100. Check whether a percentage is wanted."),
        (2.05, "Not yet. Close: keep more digits. Think."),
        (11, "Not yet. Think."),
    ],
)
def test_a_wrong_answer_gets_the_hint_that_fits(typed, feedback):
    box = exercise(2, hint="Think.", mistakes={"Seven.": 7, "Halve it.": lambda right: 2 * right})
    assert not box.check(typed)
    assert box.feedback == feedback


def test_the_answer_is_computed_once_when_needed_and_stays_out_of_the_page():
    calls = []
    box = exercise(lambda: calls.append(1) or 0.7531)
    box.check("no number")
    assert not calls
    box.check(1)
    box.check(2)
    assert calls == [1]
    assert "7531" not in json.dumps(box.get_state(["feedback", "_verdict", "_html"]))


@pytest.mark.parametrize("answer", [lambda: 1 / 0, lambda: float("nan"), lambda: [1, 2]])
def test_an_answer_that_cannot_be_computed_is_reported_in_the_page(answer):
    box = exercise(answer)
    box._handle_custom_msg("1", [])
    assert box.feedback.startswith("This could not be checked.")


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda: exercise("3"), "finite number or a function"),
        (lambda: exercise(1, mistakes={2: "The wrong way round."}), "finite number or a function"),
        (lambda: exercise(1, tolerance=5), "`tolerance`"),
        (lambda: predict("?", ["a"], answer="a"), "two or more"),
        (lambda: predict("?", "ab", answer="a"), "two or more"),
        (lambda: predict("?", ["a", "a"], answer="a"), "different"),
        (lambda: predict("?", ["rises", "falls"], answer="fall"), "Did you mean `falls`"),
    ],
)
def test_an_author_s_mistake_is_named(make, message):
    with pytest.raises(dw.ModelError, match=message):
        make()
