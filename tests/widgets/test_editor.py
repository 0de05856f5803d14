"""The editor without a browser, and the claims of the lesson around it."""

import json
import math
import re
from pathlib import Path

import ipywidgets
import pytest
from support.small_models import DATA
from support.views import control

import dsge_widgets as dw
from dsge_widgets.widgets import timed_run
from dsge_widgets.widgets.editor import EXAMPLE

LESSON = Path(__file__).parents[2] / "lessons" / "10_your_own_model.ipynb"


@pytest.fixture
def editor():
    made = dw.views.editor()
    yield made
    made.close()


def ask(editor, request, *buffers):
    """Send what the page's script would, and return the reply."""
    replies = []
    editor._pane.send = replies.append
    editor._pane._handle_custom_msg({"id": "1", **request}, list(map(memoryview, buffers)))
    return replies[0]


def test_the_example_is_solved_and_explored(editor):
    assert editor.error is None
    assert editor.model.warnings == editor.model.passed_over == ()
    before = editor.explorer.data
    editor.explorer.set(h=0.9)
    assert not editor.explorer.data.equals(before)


def test_an_error_keeps_the_text_and_the_last_explorer(editor):
    explorer, wrong = editor.explorer, EXAMPLE.replace("(1 - alpha)*n", "(1 - alhpa)*n")
    ask(editor, {"ask": "run", "text": wrong, "name": "mine.mod"})
    assert (editor.text, editor.explorer) == (wrong, explorer)
    line, column, width = editor._pane.fault
    assert wrong.splitlines()[line - 1][column - 1 :][:width] == "alhpa"
    assert "mine.mod" in editor._pane.report and "<mark>alhpa</mark>" in editor._pane.report
    editor.run(EXAMPLE)
    assert (editor.error, editor._pane.fault) == (None, [])


def test_a_model_without_a_solution_can_be_mended_with_a_slider(editor):
    editor.run(EXAMPLE.replace("rho = 0.95", "rho = 1.05"))
    assert "no stable solution" in str(editor.error)
    editor.explorer.set(rho=0.9)
    assert editor.explorer.error is None


def test_a_first_text_that_cannot_be_read():
    made = dw.views.editor("model; x = ; end;")
    assert (made.model, made.explorer, made.text) == (None, None, "model; x = ; end;")
    assert "line 1" in made._pane.report
    made.close()


def test_running_again_leaves_no_widgets_behind(editor):
    def count():
        return len(ipywidgets.widgets.widget._instances)

    before = count()
    editor.run()
    editor.run()
    assert count() == before


def test_an_upload_is_decoded(editor):
    content = (DATA / "as_written" / "windows_course.mod").read_bytes()
    reply = ask(editor, {"ask": "decode", "name": "C:\\models\\cours.mod"}, content)
    assert reply["name"] == "cours.mod"
    assert reply["text"] == content.decode("cp1252").replace("\r\n", "\n")


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "empty"), (b"%PDF-1.7 \0 binary data", "not a text file"), (b"x" * 1_000_001, "limit")],
    ids=["empty", "binary", "long"],
)
def test_a_failed_upload_changes_nothing(editor, content, words):
    reply = ask(editor, {"ask": "decode", "name": "paper.pdf"}, content)
    assert words in reply["refusal"] and "text" not in reply
    assert editor.text == EXAMPLE


def test_no_file_of_the_server_is_read(editor, tmp_path):
    (tmp_path / "other.mod").write_text(EXAMPLE, encoding="utf-8")
    path = (tmp_path / "other.mod").as_posix()
    for text in f'@#include "{path}"', path:
        editor.run(text)
        assert isinstance(editor.error, dw.ModelError)


def test_the_users_text_stays_text_in_the_report(editor):
    for text in EXAMPLE.replace("'output'", "'<img src=x>'"), "model; <img src=x>; end;":
        editor.run(text)
        assert "<img" not in editor._pane.report and "img src=x&gt;" in editor._pane.report


def lesson_code(start):
    """The fenced lines of the lesson that begin with `start`."""
    cells = json.loads(LESSON.read_text(encoding="utf-8"))["cells"]
    blocks = re.findall(r"(?s)```\n(.*?)```", "".join("".join(cell["source"]) for cell in cells))
    return next(block for block in blocks if block.startswith(start))


def test_habits_shrink_the_impact_and_delay_the_peak():
    model = dw.parse(EXAMPLE)
    paths = [model.calibrate(h=h).solve().irf("e")["c"] for h in (0, 0.5, 0.9)]
    assert paths[0][0] > paths[1][0] > paths[2][0] > 0
    assert paths[2].idxmax() > paths[0].idxmax()


def test_the_added_return_is_minus_log_beta():
    text = EXAMPLE.replace("model;", "var r;\nmodel;\n" + lesson_code("exp(r)"))
    assert dw.parse(text).steady_state["r"] == pytest.approx(-math.log(0.99))


def test_the_shifted_process_is_indeterminate():
    with pytest.raises(dw.ModelError, match="many stable solutions.*`a` appears with a lead"):
        dw.parse(EXAMPLE.replace("a = rho*a(-1)", "a(+1) = rho*a")).solve()


def test_a_volatility_shock_first_moves_output_at_order_three():
    model = dw.parse(
        EXAMPLE.replace("model;", "var s; varexo u;\nmodel;")
        .replace("a = rho*a(-1) + e;", lesson_code("a = rho"))
        .replace("shocks;", "shocks; var u; stderr 0.2;")
    )
    second, third = (model.solve(order).irf("u")["y"].abs().max() for order in (2, 3))
    assert second < 1e-14 and third > 1e-7


def test_a_model_too_large_for_a_slider_is_refused_before_it_is_solved(editor):
    text = (DATA / "faults" / "many_variables.mod").read_text("utf-8").replace("1990", "400")
    editor.run(text)
    assert "800 states and forward-looking" in editor._pane.report and editor.text == text


def test_slow_work_is_stopped_and_named(editor, monkeypatch):
    def endless(*_, **__):
        while True:
            pass

    explorer = editor.explorer
    monkeypatch.setattr(timed_run, "MOST_SECONDS", 0.5)
    with monkeypatch.context() as patch:
        patch.setattr(dw.Model, "solve", endless)
        editor.run("var y; varexo e; model; y = e; end;")
    assert "Solving the model was stopped" in editor._pane.report and editor.explorer is explorer
    explorer.set(h=0.9)
    assert explorer.error is None


def test_a_results_file_comes_in_parts_and_gives_the_values(editor):
    text = (DATA / "faults" / "helper_function.mod").read_text("utf-8")
    content = (DATA / "results" / "helper_function_results.mat").read_bytes()
    upload = {"ask": "results", "name": "helper_function_results.mat"}
    cut = ask(editor, {**upload, "start": 0, "last": True}, content[:300])
    assert "refusal" in cut
    ask(editor, {**upload, "start": 0, "last": False}, content[:300])
    whole = ask(editor, {**upload, "start": 300, "last": True}, content[300:])
    ask(editor, {"ask": "run", "text": text, "results": whole["data"]})
    assert editor.model.steady_state["cap"] == pytest.approx(27.01534)
    ask(editor, {"ask": "run", "text": text})
    assert "upload" in editor._pane.report


def test_a_slider_names_the_values_that_do_not_follow_it():
    file = DATA / "faults" / "ssfile_sets_parameter.mod"
    model = dw.load(file, results=DATA / "results" / "ssfile_sets_parameter_results.mat")
    name = next(name for name in model.free_parameters if model.frozen_by(name))
    label = control(dw.explore(model, sliders=[name]), name).description
    assert f"Does not move {model.frozen_by(name)[0]}" in label
