"""What every lesson must have, and the tie between its text and the tests of its claims."""

import ast
import re
from functools import cache
from pathlib import Path

import nbformat
import pytest
from support.lessons import FOLDER, NAMES, Lesson, links, plain, teaching_order
from support.views import assert_draws_or_explains, inside

import dsge_widgets as dw
from dsge_widgets.teaching.predictions import Prediction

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


def local(markdown):
    """The files that a text links to."""
    return {link.partition("#")[0] for link in links(markdown) if ":" not in link} - {""}


def test_the_released_lessons_are_there_and_the_contents_list_every_page():
    assert {f"{number:02}" for number in range(1, 9)} <= {name[:2] for name in NAMES}
    assert sorted(teaching_order()) == sorted(path.name for path in FOLDER.glob("[0-9]*.ipynb"))
    assert all((FOLDER / link).is_file() for link in local(Lesson("index").markdown))


def test_has_the_parts_of_a_lesson(lesson):
    nbformat.validate(lesson.notebook)
    assert not any(cell.get("outputs") for cell in lesson.cells)
    parts = ["**Aims.**", "**Prerequisites.**", "**Time.**", "## Summary", "## Exercises"]
    places = [lesson.markdown.index(part) for part in [*parts, "## References"]]
    assert places == sorted(places)
    sections = re.findall(r"^## \d+\. .*\?$", lesson.markdown, re.MULTILINE)
    assert len(lesson.predictions) >= len(sections) >= 3
    assert len(lesson.tasks()) >= 3
    assert any(task.code for task in lesson.tasks())


def test_links_to_its_neighbours(lesson):
    pages = teaching_order()
    here = pages.index(f"{lesson.name}.ipynb")
    footer = links(lesson.markdown.splitlines()[-1])
    assert footer == [*pages[:here][-1:], "index.ipynb", *pages[here + 1 :][:1]]
    assert not [link for link in local(lesson.markdown) if not (FOLDER / link).is_file()]
    title = lesson.markdown.splitlines()[0].removeprefix("# ")
    assert f"[{title}]({lesson.name}.ipynb)" in Lesson("index").markdown


def test_equations_are_numbered_in_order(lesson):
    maths = " ".join(lesson.formulas())
    tags = re.findall(r"\\tag\{(.*?)\}", maths)
    assert tags == [str(number) for number in range(1, len(tags) + 1)]
    # JupyterLab numbers nothing by itself, and rejects a label when its cell is rendered again.
    assert not re.findall(r"\\(?:label|ref|eqref)\b", lesson.markdown)
    assert all("\\tag" in text for text in lesson.formulas() if "\\begin{equation}" in text)
    cited = re.findall(r"[Ee]quations? \((\d+)\)(?! of)", lesson.prose)
    assert set(cited) <= set(tags)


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


def test_if_one_wrong_prediction_has_a_reason_all_have(lesson):
    cards = [card for card in shown_by(lesson).values() if isinstance(card, Prediction)]
    assert len(cards) == len(lesson.predictions)
    wrong = [(card, o) for card in cards for o in card.options if o != card.options[card.answer]]
    bare = [option for card, option in wrong if not card.reasons.get(option)]
    assert len(bare) in (0, len(wrong)), bare


def test_every_view_draws(lesson):
    views = [w for w in shown_by(lesson).values() if inside(w, dw.views.View)]
    assert len(views) >= 3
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
        foreseen = exercise._foreseen()
        assert foreseen, task
        for hint, wrong in foreseen:
            assert not exercise.check(wrong)
            assert exercise.feedback == f"Not yet. {hint}"
        others = len(getattr(exercise, "_options", ())) != len(foreseen) + 1
        assert exercise._hint or not others, f"Other wrong replies get no hint: {task}"
