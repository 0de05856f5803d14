"""What every lesson must have, and the tie between its text and the tests of its claims."""

import ast
import re
from functools import cache
from pathlib import Path

import nbformat
import pytest
from support.lessons import FOLDER, NAMES, Lesson, plain
from support.views import assert_draws_or_explains, inside

import dsge_widgets as dw

FIGURE = re.compile(r"\d+\.\d+|\d+%")
COMPUTED = r"[-+\d.,|%e ]+"


@pytest.fixture(scope="module", params=NAMES)
def lesson(request):
    return Lesson(request.param)


@cache
def shown_by(lesson):
    return lesson.run()


def first_arguments(lesson, method):
    """The phrases that the lesson's own test module passes to `says` or `predicts`."""
    path = Path(__file__).with_name(f"test_{lesson.name}.py")
    calls = (n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Call))
    return [call.args[0] for call in calls if ast.unparse(call.func) == f"lesson.{method}"]


def pattern(phrase):
    """A regular expression for a string or f-string."""
    parts = phrase.values if isinstance(phrase, ast.JoinedStr) else [phrase]
    text = "".join(part.value if isinstance(part, ast.Constant) else "\0" for part in parts)
    return re.escape(plain(text)).replace("\0", COMPUTED)


def test_there_are_eight():
    assert [name[:2] for name in NAMES] == [f"{number:02}" for number in range(1, 9)]


def test_has_the_parts_of_a_lesson(lesson):
    nbformat.validate(lesson.notebook)
    assert not any(cell.get("outputs") for cell in lesson.cells)
    parts = ["**Aims.**", "**Prerequisites.**", "**Time.**", "## Summary", "## Exercises"]
    places = [lesson.markdown.index(part) for part in [*parts, "## References"]]
    assert places == sorted(places)
    sections = re.findall(r"^## \d\. .*\?$", lesson.markdown, re.MULTILINE)
    assert len(sections) == len(lesson.predictions) >= 4
    assert len(lesson.tasks()) >= 3
    assert any(task.code for task in lesson.tasks())


def test_links_to_its_neighbours(lesson):
    pages = sorted(path.name for path in FOLDER.glob("[0-9]*.ipynb"))
    here = pages.index(f"{lesson.name}.ipynb")
    footer = re.findall(r"\]\((.*?)\)", lesson.markdown.splitlines()[-1])
    assert footer == [*pages[:here][-1:], "index.ipynb", pages[here + 1]]
    assert set(re.findall(r"\]\((.*?)\)", lesson.markdown)) <= {*pages, "index.ipynb"}
    title = lesson.markdown.splitlines()[0].removeprefix("# ")
    assert f"[{title}]({lesson.name}.ipynb)" in Lesson("index").markdown


def test_every_figure_in_the_text_is_claimed_by_a_test(lesson):
    text = lesson.prose.partition("## Exercises")[0]
    claimed = set()
    for phrase in first_arguments(lesson, "says"):
        for match in re.finditer(pattern(phrase), text):
            claimed.update(range(*match.span()))
    loose = [m for m in FIGURE.finditer(text) if m.start() not in claimed]
    assert not [text[max(m.start() - 30, 0) : m.end() + 10] for m in loose]


def test_every_prediction_is_claimed_by_a_test(lesson):
    tested = [answer.value for answer in first_arguments(lesson, "predicts")]
    assert sorted(tested) == sorted(lesson.predicted())


def test_every_view_draws(lesson):
    views = [w for w in shown_by(lesson).values() if inside(w, dw.views.View)]
    assert len(views) >= 4
    for view in views:
        assert view.error is None
        assert_draws_or_explains(view)


def test_the_worked_solutions_are_accepted(lesson):
    for task in lesson.tasks():
        exercise = shown_by(lesson)[task.cell]
        assert exercise.check(task.answer), (task, exercise.feedback)
        if task.code:
            names = {}
            exec(task.code, names)
            assert exercise.check(names["answer"]), (task, names["answer"])


def test_each_usual_mistake_gets_its_own_hint(lesson):
    for task in lesson.tasks():
        exercise = shown_by(lesson)[task.cell]
        assert exercise._mistakes
        for hint, wrong in list(exercise._slips())[: len(exercise._mistakes)]:
            assert not exercise.check(wrong)
            assert exercise.feedback == f"Not yet. {hint}"
        assert not exercise.check(98765)
        assert exercise.feedback == f"Not yet. {exercise._hint}" != "Not yet. "
